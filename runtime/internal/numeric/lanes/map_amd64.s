//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Each function here is specified by its twin whose name ends in Go.

// R8 is the map's spread, BX walks where up to CX, DI walks the slots, and SI is the vector.
#define BEGIN \
	MOVQ m+0(FP), R8 \
	MOVQ Map_spread(R8), R8 \
	MOVQ where_base+8(FP), BX \
	MOVQ where_len+16(FP), CX \
	LEAQ (BX)(CX*4), CX \
	MOVQ slots_base+32(FP), DI \
	MOVQ v_base+56(FP), SI \
	JMP  test

// FIND sets AX to the first entry of a whole slot, or else jumps.
#define FIND \
	MOVL  (BX), AX \
	TESTL AX, AX \
	JS    apart

// SPREAD points DX at the slot's spread.
#define SPREAD \
	NOTL   AX \
	IMUL3Q $spread__size, AX, DX \
	ADDQ   R8, DX

#define NEXT \
next: \
	ADDQ $4, BX \
	ADDQ $64, DI \
test: \
	CMPQ BX, CX \
	JB   loop \
	VZEROUPPER \
	RET

#define PAIR(i, X) \
	MOVL    (spread_at+4*i)(DX), AX \
	VMOVSD  (SI)(AX*8), X \
	MOVL    (spread_at+4*i+4)(DX), AX \
	VMOVHPD (SI)(AX*8), X, X

// func gatherAVX2(m *Map, where []int32, slots []Vec, v []float64)
TEXT ·gatherAVX2(SB), NOSPLIT, $0-80
	BEGIN

loop:
	FIND
	VMOVUPD (SI)(AX*8), Y0
	VMOVUPD 32(SI)(AX*8), Y1

store:
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	NEXT

apart:
	SPREAD
	PAIR(0, X0)
	PAIR(2, X2)
	PAIR(4, X1)
	PAIR(6, X3)
	VINSERTF128 $1, X2, Y0, Y0
	VINSERTF128 $1, X3, Y1, Y1
	JMP         store

// func setAVX2(m *Map, where []int32, slots []Vec, v []float64, live int)
TEXT ·setAVX2(SB), NOSPLIT, $0-88
	MOVQ live+80(FP), R9
	BEGIN

loop:
	FIND
	VMOVUPD (DI), Y0
	VMOVUPD 32(DI), Y1
	VMOVUPD Y0, (SI)(AX*8)
	VMOVUPD Y1, 32(SI)(AX*8)
	NEXT

apart:
	SPREAD
	XORQ R10, R10

lane:
	MOVL   spread_at(DX)(R10*4), AX
	VMOVSD (DI)(R10*8), X0
	VMOVSD X0, (SI)(AX*8)
	INCQ   R10
	CMPQ   R10, R9
	JLT    lane
	JMP    next

// func addAVX2(m *Map, where []int32, slots []Vec, v []float64, live int)
TEXT ·addAVX2(SB), NOSPLIT, $0-88
	MOVQ live+80(FP), R9
	BEGIN

loop:
	FIND
	VMOVUPD (DI), Y0
	VMOVUPD 32(DI), Y1
	VADDPD  (SI)(AX*8), Y0, Y0
	VADDPD  32(SI)(AX*8), Y1, Y1
	VMOVUPD Y0, (SI)(AX*8)
	VMOVUPD Y1, 32(SI)(AX*8)
	NEXT

apart:
	SPREAD
	CMPB spread_single(DX), $0
	JNE  single
	XORQ R10, R10

lane:
	MOVL   spread_at(DX)(R10*4), AX
	VMOVSD (DI)(R10*8), X0
	VADDSD (SI)(AX*8), X0, X0
	VMOVSD X0, (SI)(AX*8)
	INCQ   R10
	CMPQ   R10, R9
	JLT    lane
	JMP    next

single:
	MOVL         spread_at(DX), AX
	VMOVUPD      (DI), Y0
	VADDPD       32(DI), Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VHADDPD      X0, X0, X0
	VADDSD       (SI)(AX*8), X0, X0
	VMOVSD       X0, (SI)(AX*8)
	JMP          next
