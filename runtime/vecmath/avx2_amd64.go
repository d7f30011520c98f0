//go:build !purego

package vecmath

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// The vector functions return how many elements they did: all or none, so that
// a result does not depend on its place in the slice.

func vectorExp(dst, x []float64) (done int) {
	if !hasAVX2 {
		return 0
	}
	expSlice(dst, x)
	return len(x)
}

func vectorLog(dst, x []float64) (done int) {
	if !hasAVX2 {
		return 0
	}
	logSlice(dst, x)
	return len(x)
}

func vectorSincos(sin, cos, x []float64) (done int) {
	if !hasAVX2 {
		return 0
	}
	sincosSlice(sin, cos, x)
	return len(x)
}

//go:noescape
func expSlice(dst, x []float64)

//go:noescape
func logSlice(dst, x []float64)

//go:noescape
func sincosSlice(sin, cos, x []float64)

// These take their arguments in registers, so only assembly can call them.
func exp4()    //nolint:unused // called from assembly
func log4()    //nolint:unused // called from assembly
func sincos4() //nolint:unused // called from assembly
