// Package vector has the passes over whole vectors that every iteration makes. The first slice of each gives the length.
//
// gonum's are at most two numbers wide, and the compiler's one. Those that write a vector round as the plain loop does.
package vector

import "math"

// ScaleTo sets dst to α·x.
func ScaleTo(dst []float64, alpha float64, x []float64) { scaleTo(dst, x[:len(dst)], alpha) }

func scaleToGo(dst, x []float64, alpha float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = alpha * v
	}
}

// AddScaledTo sets dst to x + α·y.
func AddScaledTo(dst, x []float64, alpha float64, y []float64) {
	addScaledTo(dst, x[:len(dst)], y[:len(dst)], alpha)
}

func addScaledToGo(dst, x, y []float64, alpha float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = x[i] + alpha*y[i]
	}
}

// Dot returns Σ x·y.
func Dot(x, y []float64) float64 { return dot(x, y[:len(x)]) }

func dotGo(x, y []float64) (sum float64) {
	for i, v := range y[:len(x)] {
		sum += x[i] * v
	}
	return sum
}

// Norm1 returns Σ |x|.
func Norm1(x []float64) float64 { return norm1(x) }

func norm1Go(x []float64) (sum float64) {
	for _, v := range x {
		sum += math.Abs(v)
	}
	return sum
}

// WeightedNorm1 returns Σ w·|x|.
func WeightedNorm1(x, w []float64) float64 { return weightedNorm1(x, w[:len(x)]) }

func weightedNorm1Go(x, w []float64) (sum float64) {
	for i, v := range w[:len(x)] {
		sum += v * math.Abs(x[i])
	}
	return sum
}

// Largest returns the largest |x|, ignoring NaN.
func Largest(x []float64) float64 { return largest(x) }

func largestGo(x []float64) (size float64) {
	for _, v := range x {
		if v = math.Abs(v); v > size {
			size = v
		}
	}
	return size
}

// Distance returns the largest |x − y|, ignoring NaN.
func Distance(x, y []float64) float64 { return distance(x, y[:len(x)]) }

func distanceGo(x, y []float64) (size float64) {
	for i, v := range y[:len(x)] {
		if v = math.Abs(x[i] - v); v > size {
			size = v
		}
	}
	return size
}

// Density returns the largest |x|/max(w, least), ignoring NaN.
func Density(x, w []float64, least float64) float64 { return density(x, w[:len(x)], least) }

func densityGo(x, w []float64, least float64) (size float64) {
	for i, v := range w[:len(x)] {
		if a := math.Abs(x[i]); a > size*v && a/max(v, least) > size {
			size = a / max(v, least)
		}
	}
	return size
}

// Misfit holds the 1-norms that judge a solution x of (K + diag)·x = b. The first two divide each row
// by a large diagonal, whose rounding would hide the rest.
type Misfit struct{ Residual, B, X float64 }

// Residual turns r from K·x into b − (K + diag)·x. Rows with an infinite diagonal become zero, and do not count.
func Residual(r, diag, x, b []float64) (m Misfit) {
	residual(&m, r, diag[:len(r)], x[:len(r)], b[:len(r)])
	return m
}

func residualGo(m *Misfit, r, diag, x, b []float64) {
	sum := *m
	diag, x, b = diag[:len(r)], x[:len(r)], b[:len(r)]
	for i, d := range diag {
		weight := 1.0
		if size := math.Abs(d); size > math.MaxFloat64 {
			r[i] = 0
			continue
		} else if size > 1 {
			weight = 1 / size
		}
		r[i] = b[i] - r[i] - d*x[i]
		sum.Residual += weight * math.Abs(r[i])
		sum.B += weight * math.Abs(b[i])
		sum.X += math.Abs(x[i])
	}
	*m = sum
}
