//go:build !purego

#include "textflag.h"

// Each function here is specified by its twin whose name ends in Go.

#define FACTORS(i, P, Q) \
	VBROADCASTSD (8*i)(R8)(BX*8), P \
	VBROADCASTSD (8*i)(R10)(BX*8), Q

#define UPDATE(at, P, Q) \
	VMOVUPD      at, Y10 \
	VFNMADD231PD Y8, P, Y10 \
	VFNMADD231PD Y9, Q, Y10 \
	VMOVUPD      Y10, at

// func downdateAVX2(a []float64, stride int, p, u, q, v []float64)
TEXT ·downdateAVX2(SB), NOSPLIT, $0-128
	MOVQ a_base+0(FP), DI
	MOVQ stride+24(FP), DX
	MOVQ p_base+32(FP), R8
	MOVQ p_len+40(FP), CX
	MOVQ u_base+56(FP), R9
	MOVQ q_base+80(FP), R10
	MOVQ v_base+104(FP), R11
	SHLQ $3, DX
	LEAQ (DX)(DX*2), R12
	XORQ BX, BX

rows:
	FACTORS(0, Y0, Y1)
	FACTORS(1, Y2, Y3)
	FACTORS(2, Y4, Y5)
	FACTORS(3, Y6, Y7)
	MOVQ DI, SI
	XORQ AX, AX

tile:
	VMOVUPD (R9)(AX*8), Y8
	VMOVUPD (R11)(AX*8), Y9
	UPDATE((SI), Y0, Y1)
	UPDATE((SI)(DX*1), Y2, Y3)
	UPDATE((SI)(DX*2), Y4, Y5)
	UPDATE((SI)(R12*1), Y6, Y7)
	ADDQ    $32, SI
	ADDQ    $4, AX
	CMPQ    AX, BX
	JLE     tile

	LEAQ (DI)(DX*4), DI
	ADDQ $4, BX
	CMPQ BX, CX
	JLT  rows
	VZEROUPPER
	RET

// Four words from word 4 − n on are a mask of the first n lanes.
DATA masks<>+0(SB)/8, $-1
DATA masks<>+8(SB)/8, $-1
DATA masks<>+16(SB)/8, $-1
DATA masks<>+24(SB)/8, $-1
GLOBL masks<>(SB), RODATA|NOPTR, $64

// REST rounds the length BX of a row down to a multiple of four in DX, and loads the mask of what is left into Y3.
#define REST \
	MOVQ    BX, DX \
	ANDQ    $-4, DX \
	MOVQ    DX, AX \
	SUBQ    BX, AX \
	VMOVUPD 32(R8)(AX*8), Y3

// func forwardAVX2(x, l []float64, first int)
// A row goes from its end, which the next one waits for.
TEXT ·forwardAVX2(SB), NOSPLIT, $0-56
	MOVQ x_base+0(FP), DI
	MOVQ x_len+8(FP), BX
	MOVQ l_base+24(FP), SI
	MOVQ l_len+32(FP), AX
	MOVQ first+48(FP), CX
	LEAQ (SI)(AX*8), SI
	LEAQ masks<>(SB), R8
	JMP  test

row:
	MOVQ         BX, AX
	SHLQ         $3, AX
	SUBQ         AX, SI
	VBROADCASTSD (DI)(BX*8), Y0
	REST
	VMASKMOVPD   (SI)(DX*8), Y3, Y1

column:
	VFNMADD213PD (DI)(DX*8), Y0, Y1
	VMOVUPD      Y1, (DI)(DX*8)
	SUBQ         $4, DX
	JLT          test
	VMOVUPD      (SI)(DX*8), Y1
	JMP          column

test:
	DECQ BX
	CMPQ BX, CX
	JGE  row
	VZEROUPPER
	RET

// func backwardAVX2(x, l []float64, first int)
// Each result is stored with its neighbours, since the next row could not read it from a narrower store at once.
TEXT ·backwardAVX2(SB), NOSPLIT, $0-56
	MOVQ x_base+0(FP), DI
	MOVQ x_len+8(FP), CX
	MOVQ l_base+24(FP), SI
	MOVQ first+48(FP), BX
	LEAQ masks<>(SB), R8
	JMP  test

row:
	REST
	VANDNPD 24(R8)(AX*8), Y3, Y4 // the lane of the result
	VXORPD  Y0, Y0, Y0
	XORQ    AX, AX
	JMP     more

column:
	VMOVUPD     (SI)(AX*8), Y1
	VFMADD231PD (DI)(AX*8), Y1, Y0
	ADDQ        $4, AX

more:
	CMPQ AX, DX
	JLT  column

	VMASKMOVPD  (SI)(DX*8), Y3, Y1
	VMOVUPD     (DI)(DX*8), Y2
	VFMADD231PD Y2, Y1, Y0
	VPERM2F128  $1, Y0, Y0, Y1
	VADDPD      Y1, Y0, Y0
	VPERMILPD   $5, Y0, Y1
	VADDPD      Y1, Y0, Y0
	VANDPD      Y4, Y0, Y0
	VSUBPD      Y0, Y2, Y2
	VMOVUPD     Y2, (DI)(DX*8)
	LEAQ        (SI)(BX*8), SI
	INCQ        BX

test:
	CMPQ BX, CX
	JLT  row
	VZEROUPPER
	RET
