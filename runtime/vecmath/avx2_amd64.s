//go:build !purego

#include "textflag.h"
#include "constants_amd64.h"

// exp4, log4 and sincos4 take four arguments in Y0 and return their results in Y0, with the
// cosines in Y1. They may overwrite Y0–Y7, AX, BX, CX, DX and R10–R12, and keep all other
// registers. Generated solvers rely on these names and this convention.

// HORNER sets p = p·z + c.
#define HORNER(c, z, p) VFMADD213PD c<>(SB), z, p

// e^x = 2^k·e^r, with k = round(x/ln 2) and r = x − k·ln 2.
TEXT ·exp4(SB), NOSPLIT, $0-0
	// Clamp to where the result is 0 or +Inf. This order of operands keeps a NaN.
	VMOVUPD expMin<>(SB), Y1
	VMAXPD  Y0, Y1, Y0
	VMOVUPD expMax<>(SB), Y1
	VMINPD  Y0, Y1, Y0

	VMULPD       log2e<>(SB), Y0, Y1
	VROUNDPD     $8, Y1, Y1          // k
	VFNMADD231PD ln2Hi<>(SB), Y1, Y0
	VFNMADD231PD ln2Lo<>(SB), Y1, Y0 // r
	VMULPD       Y0, Y0, Y2          // r²

	// e^r = 1 + r + r²·(even(r²) + r·odd(r²)), in two chains that run side by side.
	VMOVUPD exp13c<>(SB), Y3
	VMOVUPD exp12c<>(SB), Y4
	HORNER(exp11c, Y2, Y3)
	HORNER(exp10c, Y2, Y4)
	HORNER(exp9c, Y2, Y3)
	HORNER(exp8c, Y2, Y4)
	HORNER(exp7c, Y2, Y3)
	HORNER(exp6c, Y2, Y4)
	HORNER(exp5c, Y2, Y3)
	HORNER(exp4c, Y2, Y4)
	HORNER(exp3c, Y2, Y3)
	HORNER(half, Y2, Y4)
	VFMADD231PD Y0, Y3, Y4
	VFMADD231PD Y2, Y4, Y0
	VADDPD      one<>(SB), Y0, Y0

	// Scale by 2^k in two halves, so that overflow and subnormals round once.
	VCVTPD2DQY Y1, X1
	VPSRAD     $1, X1, X2
	VPSUBD     X2, X1, X1
	VPADDD     expBias<>(SB), X1, X1
	VPADDD     expBias<>(SB), X2, X2
	VPMOVZXDQ  X1, Y1
	VPMOVZXDQ  X2, Y2
	VPSLLQ     $52, Y1, Y1
	VPSLLQ     $52, Y2, Y2
	VMULPD     Y1, Y0, Y0
	VMULPD     Y2, Y0, Y0
	RET

// ln x = k·ln 2 + ln(1 + f), with 1 + f in [√½, √2). For s = f/(2 + f),
// ln(1 + f) = 2·atanh s = f − f²/2 + s·(f²/2 + R), where R = 2s²/3 + 2s⁴/5 + ….
TEXT ·log4(SB), NOSPLIT, $0-0
	// Scale subnormals by 2⁵⁴.
	VCMPPD    $0x11, minNormal<>(SB), Y0, Y2
	VMULPD    two54<>(SB), Y0, Y1
	VBLENDVPD Y2, Y1, Y0, Y1
	VANDPD    fiftyFour<>(SB), Y2, Y2

	VPADDQ toOne<>(SB), Y1, Y1
	VPSRLQ $52, Y1, Y3
	VPOR   two52<>(SB), Y3, Y3
	VSUBPD logBias<>(SB), Y3, Y3
	VSUBPD Y2, Y3, Y2             // k
	VPAND  fraction<>(SB), Y1, Y1
	VPADDQ rootHalf<>(SB), Y1, Y1
	VSUBPD one<>(SB), Y1, Y1      // f
	VADDPD two<>(SB), Y1, Y3
	VDIVPD Y3, Y1, Y3             // s
	VMULPD Y3, Y3, Y4             // s²
	VMULPD Y4, Y4, Y5             // s⁴

	VMOVUPD log21c<>(SB), Y6
	VMOVUPD log19c<>(SB), Y7
	HORNER(log17c, Y5, Y6)
	HORNER(log15c, Y5, Y7)
	HORNER(log13c, Y5, Y6)
	HORNER(log11c, Y5, Y7)
	HORNER(log9c, Y5, Y6)
	HORNER(log7c, Y5, Y7)
	HORNER(log5c, Y5, Y6)
	HORNER(log3c, Y5, Y7)
	VFMADD231PD Y4, Y6, Y7 // R/s²

	VMULPD      half<>(SB), Y1, Y5
	VMULPD      Y1, Y5, Y5          // f²/2
	VFMADD213PD Y5, Y4, Y7
	VFMSUB213PD Y5, Y3, Y7
	VFMADD231PD ln2Lo<>(SB), Y2, Y7
	VADDPD      Y1, Y7, Y7
	VFMADD231PD ln2Hi<>(SB), Y2, Y7

	// ln 0 = −Inf, ln +Inf = +Inf, and unless x ≥ 0 the result is NaN.
	VXORPD    Y1, Y1, Y1
	VCMPPD    $0x00, Y1, Y0, Y2
	VBLENDVPD Y2, minusInf<>(SB), Y7, Y7
	VCMPPD    $0x00, inf<>(SB), Y0, Y2
	VBLENDVPD Y2, Y0, Y7, Y7
	VCMPPD    $0x19, Y1, Y0, Y2
	VORPD     Y2, Y7, Y0
	RET

// |x| = k·π/2 + r + lo, with |r| ≤ π/4. The last two bits of k say which of ±sin r and ±cos r is which.
TEXT ·sincos4(SB), NOSPLIT, $128-0
	VANDPD       signBit<>(SB), Y0, Y7
	VXORPD       Y7, Y0, Y0              // |x|
	VMOVUPD      shifter<>(SB), Y6
	VFMADD231PD  twoOverPi<>(SB), Y0, Y6 // k, in the low bits
	VSUBPD       shifter<>(SB), Y6, Y3   // k
	VMOVAPD      Y0, Y2
	VFNMADD231PD halfPi1<>(SB), Y3, Y2   // exact
	VMULPD       halfPi2<>(SB), Y3, Y1
	VSUBPD       Y1, Y2, Y1              // r
	VSUBPD       Y1, Y2, Y2              // exact
	VFNMADD231PD halfPi2<>(SB), Y3, Y2
	VFNMADD231PD halfPi3<>(SB), Y3, Y2   // lo

	VCMPPD    $0x1E, huge<>(SB), Y0, Y3
	VMOVMSKPD Y3, R12
	TESTL     R12, R12
	JNZ       large

reduced:
	VMULPD  Y1, Y1, Y0       // r²
	VMOVUPD sin17c<>(SB), Y3
	VMOVUPD cos16c<>(SB), Y4
	HORNER(sin15c, Y0, Y3)
	HORNER(cos14c, Y0, Y4)
	HORNER(sin13c, Y0, Y3)
	HORNER(cos12c, Y0, Y4)
	HORNER(sin11c, Y0, Y3)
	HORNER(cos10c, Y0, Y4)
	HORNER(sin9c, Y0, Y3)
	HORNER(cos8c, Y0, Y4)
	HORNER(sin7c, Y0, Y3)
	HORNER(cos6c, Y0, Y4)
	HORNER(sin5c, Y0, Y3)
	HORNER(cos4c, Y0, Y4)
	HORNER(sin3c, Y0, Y3)

	VMULPD       Y1, Y0, Y5
	VFMADD213PD  Y2, Y5, Y3
	VADDPD       Y1, Y3, Y3         // sin r = r + (r³·S + lo)
	VFMSUB213PD  half<>(SB), Y0, Y4
	VMULPD       Y1, Y2, Y2
	VFMSUB213PD  Y2, Y0, Y4
	VADDPD       one<>(SB), Y4, Y4  // cos r = 1 + (r²·(r²·C − ½) − r·lo)

	VPSLLQ    $63, Y6, Y5           // odd k swaps them
	VBLENDVPD Y5, Y4, Y3, Y0
	VBLENDVPD Y5, Y3, Y4, Y1
	VPSLLQ    $62, Y6, Y6
	VANDPD    signBit<>(SB), Y6, Y6 // the sine is negative for k = 2, 3
	VXORPD    Y6, Y5, Y5            // the cosine for k = 1, 2
	VXORPD    Y7, Y6, Y6
	VXORPD    Y6, Y0, Y0
	VXORPD    Y5, Y1, Y1
	RET

	// Payne and Hanek's reduction, a lane at a time. With |x| = m·2^e, the digits of 2/π before
	// number e − 1 add multiples of 4 to x·2/π, and the next 192 give all that is needed.
large:
	VCMPPD    $0x11, inf<>(SB), Y0, Y4 // an infinity has already become NaN
	VMOVMSKPD Y4, AX
	ANDL      AX, R12
	JZ        reduced
	VMOVUPD   Y0, 0(SP)
	VMOVUPD   Y1, 32(SP)
	VMOVUPD   Y2, 64(SP)
	VMOVUPD   Y6, 96(SP)

lane:
	BSFL R12, AX
	MOVQ 0(SP)(AX*8), R11
	MOVQ R11, CX
	SHRQ $52, CX
	SUBQ $1013, CX            // e − 1, counted from the start of the table
	ANDQ fraction<>(SB), R11
	BTSQ $52, R11             // m
	MOVQ CX, AX
	SHRQ $6, AX
	LEAQ digits<>(SB), DX
	LEAQ (DX)(AX*8), DX
	MOVQ 0(DX), BX
	MOVQ 8(DX), R10
	MOVQ 16(DX), AX
	MOVQ 24(DX), DX
	SHLQ CX, R10, BX
	SHLQ CX, AX, R10
	SHLQ CX, DX, AX           // BX:R10:AX are the 192 digits

	IMULQ R11, BX
	MULQ  R11
	MOVQ  DX, CX
	MOVQ  R10, AX
	MULQ  R11
	ADDQ  CX, AX
	ADCQ  DX, BX              // BX:AX = (x·2/π mod 4)·2¹²⁶

	MOVQ BX, CX
	SHRQ $61, CX
	INCQ CX
	SHRQ $1, CX               // k
	BSFL R12, R10
	MOVQ CX, 96(SP)(R10*8)
	SHLQ $2, AX, BX
	SHLQ $2, AX               // BX:AX = (x·2/π − k)·2¹²⁸, signed

	// Convert it exactly, in pieces of 53, 53 and 22 bits, to the sum X1 + X2.
	MOVQ        BX, CX
	ANDQ        $-2048, CX
	VCVTSI2SDQ  CX, X0, X3
	VMULSD      twoM64<>(SB), X3, X3
	ANDQ        $2047, BX
	SHLQ        $42, AX, BX
	VCVTSI2SDQ  BX, X0, X4
	VMULSD      twoM106<>(SB), X4, X4
	ANDQ        $0x3FFFFF, AX
	VCVTSI2SDQ  AX, X0, X5
	VADDSD      X4, X3, X1
	VSUBSD      X1, X3, X2
	VADDSD      X4, X2, X2
	VFMADD231SD twoM128<>(SB), X5, X2

	VMULSD      halfPi1<>(SB), X1, X3 // r
	VMOVAPD     X3, X4
	VFMSUB231SD halfPi1<>(SB), X1, X4
	VFMADD231SD halfPi2<>(SB), X1, X4
	VFMADD231SD halfPi1<>(SB), X2, X4 // lo
	VMOVSD      X3, 32(SP)(R10*8)
	VMOVSD      X4, 64(SP)(R10*8)

	BTRL  R10, R12
	TESTL R12, R12
	JNZ   lane

	VMOVUPD 32(SP), Y1
	VMOVUPD 64(SP), Y2
	VMOVUPD 96(SP), Y6
	JMP     reduced

// TAIL loads the last R13 arguments, fewer than four, and leaves their mask in Y8.
#define TAIL \
	LEAQ       firstLanes<>+32(SB), AX; \
	NEGQ       R13;                     \
	VMOVUPD    (AX)(R13*8), Y8;         \
	VMASKMOVPD (SI), Y8, Y0

// MAP applies f to the R13 numbers at SI, and stores the results at DI.
#define MAP(f) \
loop:                      \
	CMPQ       R13, $4;    \
	JLT        tail;       \
	VMOVUPD    (SI), Y0;   \
	CALL       f(SB);      \
	VMOVUPD    Y0, (DI);   \
	ADDQ       $32, SI;    \
	ADDQ       $32, DI;    \
	SUBQ       $4, R13;    \
	JMP        loop;       \
tail:                      \
	TESTQ      R13, R13;   \
	JZ         done;       \
	TAIL;                  \
	CALL       f(SB);      \
	VMASKMOVPD Y0, Y8, (DI); \
done:                      \
	VZEROUPPER

// func expSlice(dst, x []float64)
TEXT ·expSlice(SB), 0, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), R13
	MAP(·exp4)
	RET

// func logSlice(dst, x []float64)
TEXT ·logSlice(SB), 0, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), R13
	MAP(·log4)
	RET

// func sincosSlice(sin, cos, x []float64)
TEXT ·sincosSlice(SB), 0, $0-72
	MOVQ sin_base+0(FP), DI
	MOVQ cos_base+24(FP), R8
	MOVQ x_base+48(FP), SI
	MOVQ x_len+56(FP), R13

loop:
	CMPQ    R13, $4
	JLT     tail
	VMOVUPD (SI), Y0
	CALL    ·sincos4(SB)
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, (R8)
	ADDQ    $32, SI
	ADDQ    $32, DI
	ADDQ    $32, R8
	SUBQ    $4, R13
	JMP     loop

tail:
	TESTQ      R13, R13
	JZ         done
	TAIL
	CALL       ·sincos4(SB)
	VMASKMOVPD Y0, Y8, (DI)
	VMASKMOVPD Y1, Y8, (R8)

done:
	VZEROUPPER
	RET
