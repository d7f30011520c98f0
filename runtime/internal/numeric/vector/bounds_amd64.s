//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "loop_amd64.h"

// Each function here is specified by the loop that finishes its work, in bounds.go.

#define AT(i) (4*i)(R8)(AX*4)
#define SIGN (R9)(AX*8)
#define WEIGHT (R10)(AX*8)
#define Z (R11)(AX*8)
#define DZ (R12)(AX*8)
#define DGAP (R13)(AX*8)

// COLUMNS finds those of the Bounds at AX, and then clears it.
#define COLUMNS \
	MOVQ Bounds_At(AX), R8 \
	MOVQ Bounds_Sign(AX), R9 \
	MOVQ Bounds_Weight(AX), R10 \
	MOVQ Bounds_Z(AX), R11 \
	MOVQ Bounds_DZ(AX), R12 \
	MOVQ Bounds_DGap(AX), R13 \
	XORQ AX, AX

#define UPDATE(OP, i, X) \
	MOVL   AT(i), BX \
	VMOVSD (DI)(BX*8), X13 \
	OP     X, X13, X13 \
	VMOVSD X13, (DI)(BX*8)

// SCATTER applies the lanes of Y0 to their variables in DI, one after the other, since two bounds may share one.
#define SCATTER(OP) \
	VEXTRACTF128 $1, Y0, X12 \
	VPERMILPD    $1, X0, X11 \
	VPERMILPD    $1, X12, X10 \
	UPDATE(OP, 0, X0) \
	UPDATE(OP, 1, X11) \
	UPDATE(OP, 2, X12) \
	UPDATE(OP, 3, X10)

// INCLUDE combines the lanes of Y with a field of the struct at DI.
#define INCLUDE(OP, Y, X, field) \
	FOLD(OP, Y, X) \
	VMOVSD field(DI), X14 \
	OP     X14, X, X \
	VMOVSD X, field(DI)

// func complementarityAVX2(b *Bounds, gaps, r []float64, p *Products)
TEXT ·complementarityAVX2(SB), NOSPLIT, $0-64
	MOVQ         b+0(FP), AX
	MOVQ         gaps_base+8(FP), SI
	MOVQ         gaps_len+16(FP), CX
	MOVQ         r_base+32(FP), DI
	MOVQ         p+56(FP), DX
	COLUMNS
	VBROADCASTSD Products_Least(DX), Y4
	VBROADCASTSD Products_Most(DX), Y5
	VXORPD       Y6, Y6, Y6
	VXORPD       Y7, Y7, Y7

loop:
	VMOVUPD     Z, Y1
	VMOVUPD     WEIGHT, Y2
	VMULPD      Y1, Y2, Y0
	VMULPD      (SI)(AX*8), Y1, Y1
	VMINPD      Y4, Y1, Y4
	VMAXPD      Y5, Y1, Y5
	VFMADD231PD Y1, Y2, Y6
	VADDPD      Y0, Y7, Y7
	VMULPD      SIGN, Y0, Y0
	SCATTER(VSUBSD)
	NEXT(loop)

	MOVQ DX, DI
	INCLUDE(VMINPD, Y4, X4, Products_Least)
	INCLUDE(VMAXPD, Y5, X5, Products_Most)
	INCLUDE(VADDPD, Y6, X6, Products_Weighted)
	INCLUDE(VADDPD, Y7, X7, Products_Multipliers)
	VZEROUPPER
	RET

// func stiffenAVX2(b *Bounds, gaps, diag []float64, first int)
TEXT ·stiffenAVX2(SB), NOSPLIT, $0-64
	MOVQ b+0(FP), AX
	MOVQ gaps_base+8(FP), SI
	MOVQ gaps_len+16(FP), CX
	MOVQ diag_base+32(FP), DI
	MOVQ first+56(FP), DX
	COLUMNS
	SHLQ $3, DX
	SUBQ DX, DI

loop:
	VMOVUPD WEIGHT, Y0
	VMULPD  Z, Y0, Y0
	VDIVPD  (SI)(AX*8), Y0, Y0
	SCATTER(VADDSD)
	NEXT(loop)
	VZEROUPPER
	RET

// func pullAVX2(b *Bounds, targets, r []float64)
TEXT ·pullAVX2(SB), NOSPLIT, $0-56
	MOVQ b+0(FP), AX
	MOVQ targets_base+8(FP), SI
	MOVQ targets_len+16(FP), CX
	MOVQ r_base+32(FP), DI
	COLUMNS

loop:
	VMOVUPD SIGN, Y0
	VMULPD  WEIGHT, Y0, Y0
	VMULPD  (SI)(AX*8), Y0, Y0
	SCATTER(VSUBSD)
	NEXT(loop)
	VZEROUPPER
	RET

// func stepAVX2(b *Bounds, gaps, dv, targets []float64, s *Step)
// Y5 and Y6 are the least relative changes, and Y7 is the sum of the weighted ones.
TEXT ·stepAVX2(SB), NOSPLIT, $0-88
	MOVQ   b+0(FP), AX
	MOVQ   gaps_base+8(FP), SI
	MOVQ   gaps_len+16(FP), CX
	MOVQ   dv_base+32(FP), DI
	MOVQ   targets_base+56(FP), DX
	COLUMNS
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7

loop:
	MOVL        AT(0), BX
	VMOVSD      (DI)(BX*8), X0
	MOVL        AT(1), BX
	VMOVHPD     (DI)(BX*8), X0, X0
	MOVL        AT(2), BX
	VMOVSD      (DI)(BX*8), X1
	MOVL        AT(3), BX
	VMOVHPD     (DI)(BX*8), X1, X1
	VINSERTF128 $1, X1, Y0, Y0
	VMULPD      SIGN, Y0, Y0
	VMOVUPD     Y0, DGAP
	VDIVPD      (SI)(AX*8), Y0, Y0
	VMINPD      Y5, Y0, Y5
	VFMADD231PD WEIGHT, Y0, Y7
	VMOVUPD     Z, Y1
	VMOVUPD     (DX)(AX*8), Y2
	VSUBPD      Y1, Y2, Y2
	VMULPD      Y1, Y0, Y0
	VSUBPD      Y0, Y2, Y2
	VMOVUPD     Y2, DZ
	VDIVPD      Y1, Y2, Y2
	VMINPD      Y6, Y2, Y6
	NEXT(loop)

	VXORPD Y0, Y0, Y0
	VSUBPD Y5, Y0, Y5
	VSUBPD Y6, Y0, Y6
	VSUBPD Y7, Y0, Y7
	MOVQ   s+80(FP), DI
	INCLUDE(VMAXPD, Y5, X5, Step_Primal)
	INCLUDE(VMAXPD, Y6, X6, Step_Dual)
	INCLUDE(VADDPD, Y7, X7, Step_Slope)
	VZEROUPPER
	RET

// func predictAVX2(b *Bounds, gaps, second []float64, primal, dual float64) float64
TEXT ·predictAVX2(SB), NOSPLIT, $0-80
	MOVQ         b+0(FP), AX
	MOVQ         gaps_base+8(FP), SI
	MOVQ         gaps_len+16(FP), CX
	MOVQ         second_base+32(FP), DI
	VBROADCASTSD primal+56(FP), Y4
	VBROADCASTSD dual+64(FP), Y5
	COLUMNS
	VXORPD       Y0, Y0, Y0

loop:
	VMOVUPD     DGAP, Y1
	VMOVUPD     DZ, Y2
	VMULPD      Y1, Y2, Y3
	VMOVUPD     Y3, (DI)(AX*8)
	VFMADD213PD (SI)(AX*8), Y4, Y1
	VFMADD213PD Z, Y5, Y2
	VMULPD      WEIGHT, Y1, Y1
	VFMADD231PD Y1, Y2, Y0
	NEXT(loop)
	FOLD(VADDPD, Y0, X0)
	VZEROUPPER
	MOVSD       X0, ret+72(FP)
	RET

// func aimAVX2(gaps, targets []float64, mu float64)
TEXT ·aimAVX2(SB), NOSPLIT, $0-56
	MOVQ         gaps_base+0(FP), SI
	MOVQ         gaps_len+8(FP), CX
	MOVQ         targets_base+24(FP), DI
	VBROADCASTSD mu+48(FP), Y1
	XORQ         AX, AX

loop:
	VSUBPD  (DI)(AX*8), Y1, Y0
	VDIVPD  (SI)(AX*8), Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	NEXT(loop)
	VZEROUPPER
	RET

// func strayAVX2(b *Bounds, gaps []float64, least, most float64) int
TEXT ·strayAVX2(SB), NOSPLIT, $0-56
	MOVQ         b+0(FP), AX
	MOVQ         gaps_base+8(FP), SI
	MOVQ         gaps_len+16(FP), CX
	VBROADCASTSD least+32(FP), Y4
	VBROADCASTSD most+40(FP), Y5
	COLUMNS

loop:
	VMOVUPD Z, Y0
	VMULPD  (SI)(AX*8), Y0, Y0
	VCMPPD  $1, Y4, Y0, Y1
	VCMPPD  $1, Y0, Y5, Y2
	VORPD   Y1, Y2, Y1
	VTESTPD Y1, Y1
	JNZ     done
	NEXT(loop)

done:
	VZEROUPPER
	MOVQ AX, ret+48(FP)
	RET
