package ipm

import (
	"math"

	"github.com/irrgen/irrgen/runtime/internal/numeric/vector"
)

// errors measures the optimality conditions. The largest residuals are per unit of weight.
type errors struct {
	primal, dual float64
	least, most  float64 // of the products gap·z
	mean, gap    float64 // their mean, and their weighted sum
	dualScale    float64 // large multipliers excuse large residuals
	sum          float64 // ‖∇L‖₁
	largest      float64 // change in a variable since the start

	// The marks are the error and the cost when either last fell by much.
	errorMark, costMark float64
	idle                int // iterations since

	acceptable int // iterates in a row within Settings.Acceptable
}

// leastWeight bounds the weight by which a residual is divided, since rounding does not shrink with it.
const leastWeight = 1e-3

func (s *Solver) measure() {
	e := &s.errors
	r := s.trial.v
	copy(r, s.lagrangian)
	p := vector.Products{Least: math.Inf(1)}
	s.bounds.Complementarity(&p, r, s.now.gaps)
	e.least, e.most, e.gap, e.mean = p.Least, p.Most, p.Weighted, p.Weighted/max(s.boundWeight, 1e-300)

	e.dual, e.sum = vector.Density(r[:s.n], s.weights, leastWeight), vector.Norm1(r[:s.n])
	for k, rk := range r[s.n:] {
		sl := &s.slacks[k]
		size := math.Abs(rk)
		if unit := math.Abs(sl.coef); size > e.dual*unit {
			e.dual = max(e.dual, size/max(unit, leastWeight))
		}
		e.sum += size
	}
	e.primal = s.infeasibility(s.now.c)
	multipliers := p.Multipliers + vector.WeightedNorm1(s.Y, s.weights[s.n:])
	e.dualScale = max(1, multipliers/max(s.boundWeight+s.rowWeight, 1e-300)/100)
	e.largest = vector.Distance(s.X, s.now.v)
}

// infeasibility returns the largest of the rows c, per unit of weight.
func (s *Solver) infeasibility(c []float64) float64 {
	return vector.Density(c, s.weights[s.n:], leastWeight)
}

// of returns the error of the barrier problem for μ.
func (e *errors) of(mu float64) float64 {
	return max(e.primal, max(e.dual, e.most-mu, mu-e.least)/e.dualScale)
}

func (s *Solver) converged() bool {
	const patience = 8
	e := s.errors.of(0)
	if s.errors.acceptable++; e > s.settings.Acceptable || s.mu > s.leastMu() {
		s.errors.acceptable = 0
	}
	gap := s.matters() / 100
	if s.mu <= s.leastMu() { // with many bounds, or heavy ones, the least μ leaves more than that
		gap *= 30
	}
	if s.level() && s.errors.primal <= s.settings.Acceptable && s.errors.gap <= gap {
		return true
	}
	return e <= s.settings.Tol || s.errors.acceptable > patience
}

// stagnant reports whether many iterations have lowered neither the error nor the cost.
func (s *Solver) stagnant() bool {
	const patience = 80
	e, cost, gain := &s.errors, s.phi(&s.now), max(s.settings.Accuracy, s.settings.Tol)
	if e.idle++; s.Last.Error < e.errorMark/2 {
		e.errorMark, e.costMark, e.idle = s.Last.Error, cost, 0
	} else if cost < e.costMark-gain*math.Abs(e.costMark) {
		e.costMark, e.idle = cost, 0
	}
	return e.idle > patience
}
