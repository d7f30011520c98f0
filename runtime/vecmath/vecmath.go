// Package vecmath evaluates elementary functions on many numbers at once.
//
// On amd64 with AVX2 and FMA the results are within 1.5 ulp, and special cases are those of
// package math. On other processors, and under the build tag purego, package math does the work.
// No function allocates, and a result may overwrite its argument.
//
// Generated assembly calls routines for exp, log, sin and cos with their arguments in registers;
// avx2_amd64.s gives the convention.
package vecmath

import "math"

// HasAVX2 reports whether this build and this processor can run AVX2 and FMA instructions.
func HasAVX2() bool { return hasAVX2 }

// Log sets dst[i] = ln x[i]. It panics if the lengths differ.
func Log(dst, x []float64) {
	sameLength(dst, x)
	for i := vectorLog(dst, x); i < len(x); i++ {
		dst[i] = math.Log(x[i])
	}
}

func sameLength(a, b []float64) {
	if len(a) != len(b) {
		panic("vecmath: slice lengths differ")
	}
}
