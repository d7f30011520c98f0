//go:build !purego

package vector

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// whole returns how many of n entries the assembly takes.
func whole(n int) int {
	if hasAVX2 {
		return n &^ 3
	}
	return 0
}

func scaleTo(dst, x []float64, alpha float64) {
	n := whole(len(dst))
	if n > 0 {
		scaleToAVX2(dst[:n], x, alpha)
	}
	scaleToGo(dst[n:], x[n:], alpha)
}

func addScaledTo(dst, x, y []float64, alpha float64) {
	n := whole(len(dst))
	if n > 0 {
		addScaledToAVX2(dst[:n], x, y, alpha)
	}
	addScaledToGo(dst[n:], x[n:], y[n:], alpha)
}

func dot(x, y []float64) float64 {
	if n := whole(len(x)); n > 0 {
		return dotAVX2(x[:n], y) + dotGo(x[n:], y[n:])
	}
	return dotGo(x, y)
}

func norm1(x []float64) float64 {
	if n := whole(len(x)); n > 0 {
		return norm1AVX2(x[:n]) + norm1Go(x[n:])
	}
	return norm1Go(x)
}

func weightedNorm1(x, w []float64) float64 {
	if n := whole(len(x)); n > 0 {
		return weightedNorm1AVX2(x[:n], w) + weightedNorm1Go(x[n:], w[n:])
	}
	return weightedNorm1Go(x, w)
}

func largest(x []float64) float64 {
	if whole(len(x)) > 0 {
		return largestAVX2(x)
	}
	return largestGo(x)
}

func distance(x, y []float64) float64 {
	if n := whole(len(x)); n > 0 {
		return max(distanceAVX2(x[:n], y), distanceGo(x[n:], y[n:]))
	}
	return distanceGo(x, y)
}

func density(x, w []float64, least float64) float64 {
	if n := whole(len(x)); n > 0 {
		return max(densityAVX2(x[:n], w, least), densityGo(x[n:], w[n:], least))
	}
	return densityGo(x, w, least)
}

func residual(m *Misfit, r, diag, x, b []float64) {
	n := whole(len(r))
	if n > 0 {
		residualAVX2(m, r[:n], diag, x, b)
	}
	residualGo(m, r[n:], diag[n:], x[n:], b[n:])
}

// These take a positive multiple of four entries, but for largestAVX2, which takes four or more.

//go:noescape
func scaleToAVX2(dst, x []float64, alpha float64)

//go:noescape
func addScaledToAVX2(dst, x, y []float64, alpha float64)

//go:noescape
func dotAVX2(x, y []float64) float64

//go:noescape
func norm1AVX2(x []float64) float64

//go:noescape
func weightedNorm1AVX2(x, w []float64) float64

//go:noescape
func largestAVX2(x []float64) float64

//go:noescape
func distanceAVX2(x, y []float64) float64

//go:noescape
func densityAVX2(x, w []float64, least float64) float64

//go:noescape
func residualAVX2(m *Misfit, r, diag, x, b []float64)
