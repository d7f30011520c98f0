package ipm

import (
	"math"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/numeric/kkt"
)

// Test problems are written on complex numbers, so that a complex step gives their gradients.
type vec = []complex128

type small struct {
	name   string
	start  []float64
	lo, hi []float64 // nil for no limits
	// f returns the cost, the equalities, and the inequalities g ≥ 0.
	f    func(x vec) (cost complex128, equal, atLeast vec)
	want float64
}

// dense makes a small problem a Problem.
type dense struct {
	small
	*kkt.System
	n, m, equalities int
}

func newDense(p small) *dense {
	_, equal, atLeast := p.f(complexOf(p.start))
	d := &dense{small: p, n: len(p.start), m: len(equal) + len(atLeast), equalities: len(equal)}
	var entries []kkt.Entry
	for j := range d.n {
		for i := j; i < d.n+d.m; i++ {
			entries = append(entries, kkt.Entry{I: int32(i), J: int32(j)})
		}
	}
	d.System = kkt.NewSystem(d.n+d.m, nil, entries)
	return d
}

func complexOf(x []float64) vec {
	z := make(vec, len(x))
	for i, v := range x {
		z[i] = complex(v, 0)
	}
	return z
}

func (d *dense) Size() (n, m int)   { return d.n, d.m }
func (d *dense) Weights() []float64 { return slices.Repeat([]float64{1}, d.n+d.m) }

func (d *dense) Pinned(int) bool { return true }

func (d *dense) Limits(j int) (lo, hi float64) {
	lo, hi = math.Inf(-1), math.Inf(1)
	if d.lo != nil {
		lo = d.lo[j]
	}
	if d.hi != nil {
		hi = d.hi[j]
	}
	return lo, hi
}

func (d *dense) Row(i int) Row {
	if i < d.equalities {
		return Row{}
	}
	return Row{Hi: math.Inf(1)}
}

func (d *dense) Eval(x, c []float64) float64 {
	cost, equal, atLeast := d.f(complexOf(x))
	for i, v := range append(equal, atLeast...) {
		c[i] = real(v)
	}
	return real(cost)
}

// partials returns the derivatives in x[j] of σf, of σf + y·c, and of each row.
func (d *dense) partials(x, y []float64, sigma float64, j int) (cost, lagrangian float64, rows []float64) {
	const step = 1e-30
	z := complexOf(x)
	z[j] += complex(0, step)
	f, equal, atLeast := d.f(z)
	cost = sigma * imag(f) / step
	lagrangian = cost
	for i, v := range append(equal, atLeast...) {
		rows = append(rows, imag(v)/step)
		lagrangian += y[i] * rows[i]
	}
	return cost, lagrangian, rows
}

func (d *dense) Derive(x, y []float64, sigma float64, grad, lagrangian []float64) {
	values := d.Loose[:0]
	for j := range d.n {
		var rows []float64
		grad[j], lagrangian[j], rows = d.partials(x, y, sigma, j)
		h := 1e-5 * (1 + math.Abs(x[j]))
		up, down := slices.Clone(x), slices.Clone(x)
		up[j], down[j] = x[j]+h, x[j]-h
		for i := j; i < d.n; i++ {
			_, above, _ := d.partials(up, y, sigma, i)
			_, below, _ := d.partials(down, y, sigma, i)
			values = append(values, (above-below)/(2*h))
		}
		values = append(values, rows...)
	}
}

func (d *dense) Factor(diag []float64, elastic bool) (negative, zero int, ok bool) {
	in, ok := d.System.Factor(diag, elastic)
	return in.Negative, in.Zero, ok
}

type silent struct{}

func (silent) Stopped() bool                               { return false }
func (silent) Admits([]float64) bool                       { return true }
func (silent) Iterate(*Progress) bool                      { return true }
func (silent) Steer(_ *Progress, _, omega float64) float64 { return omega }

func (p small) solve() (*Solver, Status) {
	s := New(newDense(p))
	copy(s.X, p.start)
	return s, s.Solve(Settings{Tol: 1e-8, Acceptable: 1e-6, MaxIterations: 500, Omega: 1, Observer: silent{}})
}
