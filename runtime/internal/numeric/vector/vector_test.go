package vector

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	_ "github.com/irrgen/irrgen/internal/testkit/seeded"
)

// source draws vectors of one length, which is often no multiple of the registers'.
type source struct {
	*rand.Rand
	n int
}

func newSource(t *rapid.T) source {
	return source{rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), rapid.IntRange(0, 30).Draw(t, "length")}
}

func (s source) of(f func(int) float64) []float64 {
	v := make([]float64, s.n)
	for i := range v {
		v[i] = f(i)
	}
	return v
}

func (s source) signed() []float64 { return s.of(func(int) float64 { return 3 * s.NormFloat64() }) }

func (s source) positive() []float64 {
	return s.of(func(int) float64 { return math.Exp(s.NormFloat64()) })
}

func (s source) sum(f func(int) float64) float64 { return floats.Sum(s.of(f)) }

func (s source) most(from float64, f func(int) float64) float64 {
	return floats.Max(append(s.of(f), from))
}

func agree(t *rapid.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-11) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func TestPassesAgreeWithGonum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := newSource(t)
		x, y, w, inf := s.signed(), s.signed(), s.positive(), math.Inf(1)
		agree(t, "sums", []float64{Dot(x, y), Norm1(x), WeightedNorm1(x, w)},
			floats.Dot(x, y), floats.Norm(x, 1), floats.Norm(floats.MulTo(s.signed(), x, w), 1))
		agree(t, "maxima", []float64{Largest(x), Distance(x, y), Density(x, w, 0.5)},
			floats.Norm(x, inf), floats.Distance(x, y, inf), s.most(0, func(i int) float64 { return math.Abs(x[i]) / max(w[i], 0.5) }))

		const guard = 7
		dst := append(s.signed(), guard)
		ScaleTo(dst[:s.n], -2, x)
		agree(t, "ScaleTo", dst, append(floats.ScaleTo(s.signed(), -2, x), guard)...)
		AddScaledTo(dst[:s.n], x, -2, y)
		agree(t, "AddScaledTo", dst, append(floats.AddScaledTo(s.signed(), x, -2, y), guard)...)
	})
}

func TestMaximaIgnoreNaNAndSumsKeepIt(t *testing.T) {
	const n = 11
	zeros, ones := make([]float64, n), slices.Repeat([]float64{1}, n)
	for nan := range n {
		for large := range n {
			if nan == large {
				continue
			}
			x := slices.Clone(ones)
			x[nan], x[large] = math.NaN(), -5
			if got := [...]float64{Largest(x), Distance(x, zeros), Density(x, ones, 0.1)}; got != [...]float64{5, 5, 5} {
				t.Errorf("the maxima of %v are %v", x, got)
			}
			if m := Residual(slices.Clone(x), ones, ones, ones); !math.IsNaN(Norm1(x)) || !math.IsNaN(m.Residual) {
				t.Errorf("%v has the norm %v and the misfit %v", x, Norm1(x), m)
			}
		}
	}
}

func TestResidualLeavesOutHeldRows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := newSource(t)
		r, diag, x, b := s.signed(), s.signed(), s.signed(), s.signed()
		var sums Misfit
		want := s.of(func(i int) float64 {
			if s.IntN(4) == 0 {
				diag[i], r[i] = math.Copysign(math.Inf(1), diag[i]), math.NaN()
				return 0
			}
			miss, size := b[i]-r[i]-diag[i]*x[i], max(1, math.Abs(diag[i]))
			sums = Misfit{sums.Residual + math.Abs(miss)/size, sums.B + math.Abs(b[i])/size, sums.X + math.Abs(x[i])}
			return miss
		})
		m := Residual(r, diag, x, b)
		agree(t, "residual", r, want...)
		agree(t, "misfit", []float64{m.Residual, m.B, m.X}, sums.Residual, sums.B, sums.X)
	})
}

// bounds returns some on the variables from first on, of which neighbours often share one.
func (s source) bounds(first int) *Bounds {
	b := &Bounds{Weight: s.positive(), Z: s.positive(), DZ: s.signed(), DGap: s.signed()}
	b.Sign = s.of(func(int) float64 {
		b.At = append(b.At, int32(first))
		first += s.IntN(2)
		return float64(1 - 2*s.IntN(2))
	})
	return b
}

func TestBoundsAddTheirTermsToTheirVariables(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := newSource(t)
		b, gaps, targets, start := s.bounds(0), s.positive(), s.signed(), s.signed()
		after := func(term func(int) float64) []float64 {
			v := slices.Clone(start)
			for k, j := range b.At {
				v[j] += b.Weight[k] * term(k)
			}
			return v
		}
		r, p := slices.Clone(start), Products{Least: 0.3, Most: 2, Weighted: 1, Multipliers: 2}
		b.Complementarity(&p, r, gaps)
		agree(t, "Complementarity", r, after(func(k int) float64 { return -b.Sign[k] * b.Z[k] })...)
		products := floats.MulTo(s.signed(), gaps, b.Z)
		agree(t, "products", []float64{p.Least, p.Most, p.Weighted, p.Multipliers},
			floats.Min(append(products, 0.3)), floats.Max(append(products, 2)), 1+floats.Dot(products, b.Weight), 2+floats.Dot(b.Z, b.Weight))

		r = slices.Clone(start)
		b.Pull(r, targets)
		agree(t, "Pull", r, after(func(k int) float64 { return -b.Sign[k] * targets[k] })...)

		r, want := slices.Clone(start), after(func(k int) float64 { return b.Z[k] / gaps[k] })
		const first = 100
		for k := range b.At {
			b.At[k] += first
		}
		left, right := b.Part(0, s.n/3), b.Part(s.n/3, s.n)
		left.Stiffen(r, gaps, first)
		right.Stiffen(r, gaps[s.n/3:], first)
		agree(t, "Stiffen", r, want...)
	})
}

func TestBoundsFollowAStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := newSource(t)
		b, gaps, targets, dv := s.bounds(0), s.positive(), s.signed(), s.signed()
		step := Step{Primal: 0.9, Dual: 0.9}
		b.Follow(&step, dv, gaps, targets)
		agree(t, "Δgap", b.DGap, s.of(func(k int) float64 { return b.Sign[k] * dv[b.At[k]] })...)
		agree(t, "the linearised products", s.of(func(k int) float64 { return gaps[k]*(b.Z[k]+b.DZ[k]) + b.Z[k]*b.DGap[k] }), floats.MulTo(s.signed(), gaps, targets)...)
		agree(t, "step", []float64{step.Primal, step.Dual, step.Slope},
			s.most(0.9, func(k int) float64 { return -b.DGap[k] / gaps[k] }),
			s.most(0.9, func(k int) float64 { return -b.DZ[k] / b.Z[k] }),
			s.sum(func(k int) float64 { return -b.Weight[k] * b.DGap[k] / gaps[k] }))

		agree(t, "Predict", []float64{b.Predict(targets, gaps, 0.25, 0.5)},
			s.sum(func(k int) float64 { return b.Weight[k] * (gaps[k] + b.DGap[k]/4) * (b.Z[k] + b.DZ[k]/2) }))
		b.Aim(targets, gaps, 0.1)
		agree(t, "Aim", targets, s.of(func(k int) float64 { return (0.1 - b.DGap[k]*b.DZ[k]) / gaps[k] })...)

		want := s.of(func(k int) float64 { return min(max(b.Z[k], 0.1/gaps[k]), 10/gaps[k]) })
		b.Confine(gaps, 0.1, 10)
		agree(t, "Confine", b.Z, want...)
	})
}
