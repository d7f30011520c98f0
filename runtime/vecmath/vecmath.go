// Package vecmath evaluates elementary functions on many numbers at once.
//
// On amd64 with AVX2 and FMA the results are within 1.5 ulp, and special cases are those of
// package math. On other processors, and under the build tag purego, package math does the work.
// No function allocates, and a result may overwrite its argument.
//
// Generated assembly calls the same routines with their arguments in registers;
// avx2_amd64.s gives the convention.
package vecmath

import "math"

// HasAVX2 reports whether this build and this processor can run AVX2 and FMA instructions.
func HasAVX2() bool { return hasAVX2 }

// Exp sets dst[i] = e^x[i]. It panics if the lengths differ.
func Exp(dst, x []float64) {
	sameLength(dst, x)
	for i := vectorExp(dst, x); i < len(x); i++ {
		dst[i] = math.Exp(x[i])
	}
}

// Log sets dst[i] = ln x[i]. It panics if the lengths differ.
func Log(dst, x []float64) {
	sameLength(dst, x)
	for i := vectorLog(dst, x); i < len(x); i++ {
		dst[i] = math.Log(x[i])
	}
}

// Sincos sets sin[i] = sin x[i] and cos[i] = cos x[i]. It panics if the lengths differ.
func Sincos(sin, cos, x []float64) {
	sameLength(sin, x)
	sameLength(cos, x)
	for i := vectorSincos(sin, cos, x); i < len(x); i++ {
		sin[i], cos[i] = math.Sincos(x[i])
	}
}

func sameLength(a, b []float64) {
	if len(a) != len(b) {
		panic("vecmath: slice lengths differ")
	}
}
