//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "loop_amd64.h"

// Each function here is specified by its twin whose name ends in Go.
// VMAXPD gives its first operand if either is NaN, so that one is always the maximum so far.

// BEGIN clears the count and the result Y0, and makes Y15 the mask of a magnitude.
#define BEGIN \
	XORQ     AX, AX \
	VXORPD   Y0, Y0, Y0 \
	VPCMPEQQ Y15, Y15, Y15 \
	VPSRLQ   $1, Y15, Y15

// func scaleToAVX2(dst, x []float64, alpha float64)
TEXT ·scaleToAVX2(SB), NOSPLIT, $0-56
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         x_base+24(FP), SI
	VBROADCASTSD alpha+48(FP), Y1
	XORQ         AX, AX

loop:
	VMULPD  (SI)(AX*8), Y1, Y0
	VMOVUPD Y0, (DI)(AX*8)
	NEXT(loop)
	VZEROUPPER
	RET

// func addScaledToAVX2(dst, x, y []float64, alpha float64)
TEXT ·addScaledToAVX2(SB), NOSPLIT, $0-80
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         x_base+24(FP), SI
	MOVQ         y_base+48(FP), DX
	VBROADCASTSD alpha+72(FP), Y1
	XORQ         AX, AX

loop:
	VMULPD  (DX)(AX*8), Y1, Y0
	VADDPD  (SI)(AX*8), Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	NEXT(loop)
	VZEROUPPER
	RET

// func dotAVX2(x, y []float64) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), DX
	BEGIN

loop:
	VMOVUPD (SI)(AX*8), Y1
	VMULPD  (DX)(AX*8), Y1, Y1
	VADDPD  Y1, Y0, Y0
	NEXT(loop)
	FOLD(VADDPD, Y0, X0)
	VZEROUPPER
	MOVSD   X0, ret+48(FP)
	RET

// func norm1AVX2(x []float64) float64
TEXT ·norm1AVX2(SB), NOSPLIT, $0-32
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	BEGIN

loop:
	VANDPD (SI)(AX*8), Y15, Y1
	VADDPD Y1, Y0, Y0
	NEXT(loop)
	FOLD(VADDPD, Y0, X0)
	VZEROUPPER
	MOVSD  X0, ret+24(FP)
	RET

// func weightedNorm1AVX2(x, w []float64) float64
TEXT ·weightedNorm1AVX2(SB), NOSPLIT, $0-56
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ w_base+24(FP), DX
	BEGIN

loop:
	VANDPD (SI)(AX*8), Y15, Y1
	VMULPD (DX)(AX*8), Y1, Y1
	VADDPD Y1, Y0, Y0
	NEXT(loop)
	FOLD(VADDPD, Y0, X0)
	VZEROUPPER
	MOVSD  X0, ret+48(FP)
	RET

// func largestAVX2(x []float64) float64
// The last four entries go first, so that the loop may leave some out.
TEXT ·largestAVX2(SB), NOSPLIT, $0-32
	MOVQ   x_base+0(FP), SI
	MOVQ   x_len+8(FP), CX
	BEGIN
	SUBQ   $4, CX
	VANDPD (SI)(CX*8), Y15, Y1
	VMAXPD Y0, Y1, Y0

loop:
	VANDPD (SI)(AX*8), Y15, Y1
	VMAXPD Y0, Y1, Y0
	NEXT(loop)
	FOLD(VMAXPD, Y0, X0)
	VZEROUPPER
	MOVSD  X0, ret+24(FP)
	RET

// func distanceAVX2(x, y []float64) float64
TEXT ·distanceAVX2(SB), NOSPLIT, $0-56
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), DX
	BEGIN

loop:
	VMOVUPD (SI)(AX*8), Y1
	VSUBPD  (DX)(AX*8), Y1, Y1
	VANDPD  Y1, Y15, Y1
	VMAXPD  Y0, Y1, Y0
	NEXT(loop)
	FOLD(VMAXPD, Y0, X0)
	VZEROUPPER
	MOVSD   X0, ret+48(FP)
	RET

// func densityAVX2(x, w []float64, least float64) float64
TEXT ·densityAVX2(SB), NOSPLIT, $0-64
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	MOVQ         w_base+24(FP), DX
	VBROADCASTSD least+48(FP), Y3
	BEGIN

loop:
	VANDPD (SI)(AX*8), Y15, Y1
	VMAXPD (DX)(AX*8), Y3, Y2
	VDIVPD Y2, Y1, Y1
	VMAXPD Y0, Y1, Y0
	NEXT(loop)
	FOLD(VMAXPD, Y0, X0)
	VZEROUPPER
	MOVSD  X0, ret+56(FP)
	RET

// func residualAVX2(m *Misfit, r, diag, x, b []float64)
TEXT ·residualAVX2(SB), NOSPLIT, $0-104
	MOVQ         r_base+8(FP), DI
	MOVQ         r_len+16(FP), CX
	MOVQ         diag_base+32(FP), DX
	MOVQ         x_base+56(FP), SI
	MOVQ         b_base+80(FP), BX
	MOVQ         $0x3ff0000000000000, AX
	VMOVQ        AX, X13
	VBROADCASTSD X13, Y13                // 1
	MOVQ         $0x7ff0000000000000, AX
	VMOVQ        AX, X12
	VBROADCASTSD X12, Y12                // ∞
	BEGIN
	VXORPD       Y1, Y1, Y1
	VXORPD       Y2, Y2, Y2

loop:
	VMOVUPD (DX)(AX*8), Y3
	VANDPD  Y3, Y15, Y4
	VCMPPD  $4, Y12, Y4, Y5    // the diagonal is not infinite
	VMAXPD  Y13, Y4, Y4
	VDIVPD  Y4, Y13, Y4        // the weight
	VANDPD  (BX)(AX*8), Y5, Y6
	VANDPD  (SI)(AX*8), Y5, Y7
	VSUBPD  (DI)(AX*8), Y6, Y8
	VMULPD  Y7, Y3, Y3
	VSUBPD  Y3, Y8, Y8
	VANDPD  Y8, Y5, Y8
	VMOVUPD Y8, (DI)(AX*8)
	VANDPD  Y8, Y15, Y8
	VANDPD  Y6, Y15, Y6
	VANDPD  Y7, Y15, Y7
	VFMADD231PD Y8, Y4, Y0
	VFMADD231PD Y6, Y4, Y1
	VADDPD  Y7, Y2, Y2
	NEXT(loop)

	FOLD(VADDPD, Y0, X0)
	FOLD(VADDPD, Y1, X1)
	FOLD(VADDPD, Y2, X2)
	VZEROUPPER
	MOVQ  m+0(FP), DI
	MOVSD X0, Misfit_Residual(DI)
	MOVSD X1, Misfit_B(DI)
	MOVSD X2, Misfit_X(DI)
	RET
