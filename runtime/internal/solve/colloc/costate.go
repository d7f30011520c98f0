package colloc

import (
	"math"

	"github.com/irrgen/irrgen/runtime/internal/model/trajectory"
)

// smoothCostates replaces the highest Legendre mode of each costate on each interval by an
// estimate from its neighbours. The penalty acts on the highest mode of the states, so its
// gradient lands in that mode of the multipliers; the lower ones are those of plain collocation.
func smoothCostates(out *trajectory.Phase, ph *phase) {
	c := &out.Rows
	for k := range ph.where {
		n := c.Degree(k)
		if n == 0 {
			continue
		}
		for _, row := range ph.equation {
			if row < 0 {
				continue
			}
			var want float64 // the derivative of order n, in τ
			switch before, after := estimate(out, &ph.mesh, k, k-1, row), estimate(out, &ph.mesh, k, k+1, row); {
			case math.IsNaN(before) && math.IsNaN(after) && ph.mesh.Timed():
				continue
			case math.IsNaN(before) && !math.IsNaN(after):
				want = after
			case math.IsNaN(after) && !math.IsNaN(before):
				want = before
			case before*after > 0:
				want = 2 * before * after / (before + after)
			}
			// Legendre's Pₙ has the Bernstein coefficients (−1)ⁿ⁻ʲC(n, j), and the nth difference C(2n, n).
			change := (want/factorials[n] - difference(c, k, row, n, 0)) / binomial(2*n, n)
			for j, piece := 0, c.Piece(k); j <= n; j++ {
				piece[j*c.Dim+row] += change * alternating[n][j]
			}
		}
	}
}

// estimate returns the highest derivative of piece k, from how the mean of the
// one below it differs on a neighbour. It is NaN without a neighbour of the same degree, or across a break or an instant.
func estimate(out *trajectory.Phase, mesh *Mesh, k, other, row int) float64 {
	c := &out.Rows
	n := c.Degree(k)
	if other < 0 || other >= out.Intervals() || c.Degree(other) != n || mesh.Holds(max(k, other)) {
		return math.NaN()
	}
	mean := func(k int) float64 {
		return factorials[n] * (difference(c, k, row, n-1, 0) + difference(c, k, row, n-1, 1)) / 2
	}
	ratio := (out.Mesh[other+1] - out.Mesh[other]) / (out.Mesh[k+1] - out.Mesh[k])
	theirs := mean(other)
	for range n - 1 {
		theirs /= ratio
	}
	return (theirs - mean(k)) * float64(other-k) * 2 / (1 + ratio)
}

// difference returns a forward difference of the coefficients of a piece.
func difference(c *trajectory.Curve, k, row, order, from int) (sum float64) {
	piece := c.Piece(k)
	for j := range order + 1 {
		sum += alternating[order][j] * piece[(from+j)*c.Dim+row]
	}
	return sum
}

// alternating holds (−1)ⁿ⁻ʲC(n, j).
var alternating = func() (a [trajectory.MaxDegree + 1][trajectory.MaxDegree + 1]float64) {
	for n := range a {
		for j := range n + 1 {
			a[n][j] = float64(1-2*((n-j)&1)) * binomial(n, j)
		}
	}
	return a
}()

func binomial(n, j int) float64 { return factorials[n] / (factorials[j] * factorials[n-j]) }

var factorials = func() (f [2*trajectory.MaxDegree + 1]float64) {
	f[0] = 1
	for n := 1; n < len(f); n++ {
		f[n] = float64(n) * f[n-1]
	}
	return f
}()
