//go:build !amd64 || purego

package vecmath

const hasAVX2 = false

func vectorExp(_, _ []float64) (done int)       { return 0 }
func vectorLog(_, _ []float64) (done int)       { return 0 }
func vectorSincos(_, _, _ []float64) (done int) { return 0 }
