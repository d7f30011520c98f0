//go:build !purego

#include "textflag.h"

// Each function here is specified by its twin whose name ends in Go.

// SI walks the code up to R9; R8 is the table of left factors and DI the memory.
#define BEGIN \
	MOVQ code_base+0(FP), SI \
	MOVQ code_len+8(FP), R9 \
	LEAQ (SI)(R9*4), R9 \
	MOVQ left_base+24(FP), R8 \
	MOVQ mem_base+48(FP), DI \
	MOVQ $0xbff0000000000000, AX \
	VMOVQ AX, X15

// CX is the number of terms, DX the destination and AX the source.
#define DECODE \
	MOVL (SI), CX \
	MOVL 4(SI), DX \
	MOVL 8(SI), AX \
	ADDQ $12, SI

#define PAIR \
	MOVQ (SI), BX \
	MOVL BX, AX \
	SHRQ $32, BX \
	ADDQ $8, SI

// These are the steps of a fan. R10 is its list of destinations and sources, and the shared factor is in registers 12 and 13.
#define FAN(sums) \
	LEAQ -8(SI), R10 \
	ADDQ $(8*sums-8), SI \
	ANDL $0xffffff, CX

#define LOAD8(i, Z) \
	MOVL    (8*i+4)(R10), AX \
	VMOVUPD (DI)(AX*1), Z

#define SHARE8(sums) \
	MOVL    (4*sums)(SI), BX \
	VMOVUPD (DI)(BX*1), Z12

#define TERM8(i, Z) \
	MOVL        (4*i)(SI), AX \
	VFMADD231PD (R8)(AX*1), Z12, Z

#define STORE8(i, Z) \
	MOVL    (8*i)(R10), AX \
	VMOVUPD Z, (DI)(AX*1)

#define LOAD4(i, LO, HI) \
	MOVL    (8*i+4)(R10), AX \
	VMOVUPD (DI)(AX*1), LO \
	VMOVUPD 32(DI)(AX*1), HI

#define SHARE4(sums) \
	MOVL    (4*sums)(SI), BX \
	VMOVUPD (DI)(BX*1), Y12 \
	VMOVUPD 32(DI)(BX*1), Y13

#define TERM4(i, LO, HI) \
	MOVL        (4*i)(SI), AX \
	VFMADD231PD (R8)(AX*1), Y12, LO \
	VFMADD231PD 32(R8)(AX*1), Y13, HI

#define STORE4(i, LO, HI) \
	MOVL    (8*i)(R10), AX \
	VMOVUPD LO, (DI)(AX*1) \
	VMOVUPD HI, 32(DI)(AX*1)

#define NEXT(sums, loop) \
	ADDQ $(4*sums+4), SI \
	DECL CX \
	JNZ  loop

// func runAVX512(code []uint32, left, mem []Vec)
TEXT ·runAVX512(SB), NOSPLIT, $0-72
	BEGIN
	VBROADCASTSD X15, Z14
	PCALIGN $64

next:
	DECODE
	VMOVUPD (DI)(AX*1), Z0
	TESTL   CX, CX
	JLE     other

term:
	PAIR
	VMOVUPD     (R8)(AX*1), Z1
	VFMADD231PD (DI)(BX*1), Z1, Z0
	DECL        CX
	JNZ         term

store:
	VMOVUPD Z0, (DI)(DX*1)

more:
	CMPQ SI, R9
	JB   next
	VZEROUPPER
	RET

other:
	JEQ  store
	CMPL CX, $0x83000000
	JB   fan2
	CMPL CX, $0x84000000
	JB   fan3
	CMPL CX, $-1
	JB   fan4

	VDIVPD Z0, Z14, Z0
	JMP    store

fan4:
	FAN(4)
	LOAD8(0, Z0)
	LOAD8(1, Z1)
	LOAD8(2, Z2)
	LOAD8(3, Z3)

term4:
	SHARE8(4)
	TERM8(0, Z0)
	TERM8(1, Z1)
	TERM8(2, Z2)
	TERM8(3, Z3)
	NEXT(4, term4)
	STORE8(0, Z0)
	STORE8(1, Z1)
	STORE8(2, Z2)
	STORE8(3, Z3)
	JMP more

fan3:
	FAN(3)
	LOAD8(0, Z0)
	LOAD8(1, Z1)
	LOAD8(2, Z2)

term3:
	SHARE8(3)
	TERM8(0, Z0)
	TERM8(1, Z1)
	TERM8(2, Z2)
	NEXT(3, term3)
	STORE8(0, Z0)
	STORE8(1, Z1)
	STORE8(2, Z2)
	JMP more

fan2:
	FAN(2)
	LOAD8(0, Z0)
	LOAD8(1, Z1)

term2:
	SHARE8(2)
	TERM8(0, Z0)
	TERM8(1, Z1)
	NEXT(2, term2)
	STORE8(0, Z0)
	STORE8(1, Z1)
	JMP more

// func runAVX2(code []uint32, left, mem []Vec)
TEXT ·runAVX2(SB), NOSPLIT, $0-72
	BEGIN
	VBROADCASTSD X15, Y14
	PCALIGN $64

next:
	DECODE
	VMOVUPD (DI)(AX*1), Y0
	VMOVUPD 32(DI)(AX*1), Y2
	TESTL   CX, CX
	JLE     other

term:
	PAIR
	VMOVUPD     (R8)(AX*1), Y1
	VMOVUPD     32(R8)(AX*1), Y3
	VFMADD231PD (DI)(BX*1), Y1, Y0
	VFMADD231PD 32(DI)(BX*1), Y3, Y2
	DECL        CX
	JNZ         term

store:
	VMOVUPD Y0, (DI)(DX*1)
	VMOVUPD Y2, 32(DI)(DX*1)

more:
	CMPQ SI, R9
	JB   next
	VZEROUPPER
	RET

other:
	JEQ  store
	CMPL CX, $0x83000000
	JB   fan2
	CMPL CX, $0x84000000
	JB   fan3
	CMPL CX, $-1
	JB   fan4

	VDIVPD Y0, Y14, Y0
	VDIVPD Y2, Y14, Y2
	JMP    store

fan4:
	FAN(4)
	LOAD4(0, Y0, Y1)
	LOAD4(1, Y2, Y3)
	LOAD4(2, Y4, Y5)
	LOAD4(3, Y6, Y7)

term4:
	SHARE4(4)
	TERM4(0, Y0, Y1)
	TERM4(1, Y2, Y3)
	TERM4(2, Y4, Y5)
	TERM4(3, Y6, Y7)
	NEXT(4, term4)
	STORE4(0, Y0, Y1)
	STORE4(1, Y2, Y3)
	STORE4(2, Y4, Y5)
	STORE4(3, Y6, Y7)
	JMP more

fan3:
	FAN(3)
	LOAD4(0, Y0, Y1)
	LOAD4(1, Y2, Y3)
	LOAD4(2, Y4, Y5)

term3:
	SHARE4(3)
	TERM4(0, Y0, Y1)
	TERM4(1, Y2, Y3)
	TERM4(2, Y4, Y5)
	NEXT(3, term3)
	STORE4(0, Y0, Y1)
	STORE4(1, Y2, Y3)
	STORE4(2, Y4, Y5)
	JMP more

fan2:
	FAN(2)
	LOAD4(0, Y0, Y1)
	LOAD4(1, Y2, Y3)

term2:
	SHARE4(2)
	TERM4(0, Y0, Y1)
	TERM4(1, Y2, Y3)
	NEXT(2, term2)
	STORE4(0, Y0, Y1)
	STORE4(1, Y2, Y3)
	JMP more

// func scaleAVX2(dst, v []Vec, by []float64)
TEXT ·scaleAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ v_base+24(FP), BX
	MOVQ by_base+48(FP), SI
	MOVQ by_len+56(FP), CX
	JMP  test

loop:
	VBROADCASTSD (SI), Y0
	VMULPD       (BX), Y0, Y1
	VMULPD       32(BX), Y0, Y2
	VMOVUPD      Y1, (DI)
	VMOVUPD      Y2, 32(DI)
	ADDQ         $8, SI
	ADDQ         $64, BX
	ADDQ         $64, DI

test:
	DECQ CX
	JGE  loop
	VZEROUPPER
	RET

// func moveAVX512(dst, v []Vec)
TEXT ·moveAVX512(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ v_base+24(FP), SI
	MOVQ v_len+32(FP), CX
	SHLQ $6, CX
	XORQ AX, AX
	JMP  test

loop:
	VMOVUPD (SI)(AX*1), Z0
	VMOVUPD Z0, (DI)(AX*1)
	ADDQ    $64, AX

test:
	CMPQ AX, CX
	JLT  loop
	VZEROUPPER
	RET
