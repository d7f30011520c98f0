package ipm

import (
	"cmp"
	"math"
	"slices"
)

// start builds the first iterate from s.Point.
func (s *Solver) start() {
	s.list()
	s.best.reset()
	s.regularisation = regularisation{altered: !s.settings.Warm}
	copy(s.now.v, s.X)
	clear(s.now.v[s.n:])
	for _, i := range s.ignored {
		s.Y[i] = 0
	}
	if s.settings.Warm {
		s.startWarm()
	} else {
		s.startCold()
	}
	s.resetSearch()
}

// startCold moves the variables off their bounds and estimates the multipliers.
func (s *Solver) startCold() {
	s.mu = firstMu
	clear(s.Y)
	s.place(func(k int, gap float64) (float64, float64) {
		gap = max(gap, 0.01*min(1, s.width(k)))
		return gap, 1 / max(1, gap)
	})
	if s.status == running {
		s.estimateMultipliers()
		s.derive()
	}
}

// startWarm keeps the given point, but for raising each product gap·z to μ. It tries the
// least μ first, and chooses μ from the error that it finds there.
func (s *Solver) startWarm() {
	given := s.dv[:s.n] // derive overwrites Z
	copy(given, s.Z)
	centre := func(k int, gap float64) (float64, float64) {
		at, sign := int(s.bounds.At[k]), s.bounds.Sign[k]
		var z float64
		if at < s.n {
			z = -sign * given[at]
		} else if sl := &s.slacks[at-s.n]; sl.linear != 0 {
			z = (sl.linear + sl.coef*s.Y[sl.row]) / s.bounds.Weight[k]
		} else {
			z = -sign * s.Y[sl.row]
		}
		width := min(1, s.width(k))
		gap = max(gap, min(s.mu/max(z, 0), math.Sqrt(s.mu)*width, width/4))
		return gap, max(z, s.mu/gap)
	}
	s.mu = max(s.settings.Mu, s.leastMu())
	if s.place(centre); s.status != running {
		return
	}
	s.derive()
	s.measure()
	mu := min(min(s.now.theta+s.errors.sum, firstMu)/100, cmp.Or(s.settings.MostMu, 1))
	if !(mu > 10*s.mu) {
		return
	}
	s.mu = mu
	before := append(s.trial.v[:0], s.now.v...)
	if s.placeBounds(0, len(s.limits), centre); slices.Equal(before, s.now.v) { // only multipliers changed
		s.now.barrier = s.barrier(s.now.gaps)
	} else if s.place(centre); s.status == running {
		s.derive()
	}
}

// place sets the gaps and multipliers as adjust wants them, first for x and then for the
// slacks, which start from the rows' values.
func (s *Solver) place(adjust func(k int, gap float64) (newGap, z float64)) {
	v := s.now.v
	s.placeBounds(0, s.onX, adjust)
	s.now.f = s.problem.Eval(v[:s.n], s.now.c)
	for k := range s.slacks {
		sl := &s.slacks[k]
		switch r := s.problem.Row(int(sl.row)); {
		case sl.linear != 0 && sl.coef < 0:
			v[s.n+k] = -s.now.c[sl.row]/sl.coef - r.Hi
		case sl.linear != 0:
			v[s.n+k] = r.Lo - s.now.c[sl.row]/sl.coef
		case math.IsInf(r.Lo, 0) && math.IsInf(r.Hi, 0):
			// Starting from the multiplier, a residual counts as infeasibility and not yet as cost.
			value, stiffness := -s.now.c[sl.row]/sl.coef, s.omega*r.Penalty
			if v[s.n+k] = s.Y[sl.row] / stiffness; math.Abs(v[s.n+k]) > 2*math.Abs(value)+s.settings.Tol {
				v[s.n+k], s.Y[sl.row] = value, stiffness*value
			}
		default:
			v[s.n+k] = -s.now.c[sl.row] / sl.coef
		}
	}
	s.placeBounds(s.onX, len(s.limits), adjust)
	if !s.complete(&s.now) {
		s.status = NotFinite
	}
}

func (s *Solver) placeBounds(from, to int, adjust func(k int, gap float64) (newGap, z float64)) {
	v, gaps, b := s.now.v, s.now.gaps, &s.bounds
	for k := from; k < to; k++ {
		at, sign, limit := b.At[k], b.Sign[k], s.limits[k].value
		before := sign * (v[at] - limit)
		if gaps[k], b.Z[k] = adjust(k, before); gaps[k] != before {
			v[at] = limit + sign*gaps[k]
			if sign < 0 && k > 0 && b.At[k-1] == at {
				gaps[k-1], b.Z[k-1] = adjust(k-1, v[at]-s.limits[k-1].value)
			}
		}
	}
}

// estimateMultipliers sets y to the least-squares solution of ∇L = 0, unless that is large.
func (s *Solver) estimateMultipliers() {
	const largest = 1e3
	n := s.n
	clear(s.Y)
	s.derive()
	copy(s.dv, s.lagrangian)
	s.bounds.Pull(s.dv, s.bounds.Z)
	s.problem.Derive(s.now.v[:n], s.Y, 0, s.grad[:n], s.lagrangian[:n]) // H = 0
	copy(s.diag, s.weights[:n])
	for k := range s.slacks {
		s.slackInverse[k] = 1 / s.weight(n+k)
	}
	s.condenseDiagonal(0)
	if negative, zero, ok := s.problem.Factor(s.diag, false); !ok || negative+zero != s.m {
		return
	}
	clear(s.trial.c)
	s.condense(s.dv, s.trial.c)
	s.problem.Substitute(s.sol, s.rhs)
	for _, y := range s.sol[n:] {
		if !(math.Abs(y) <= largest) {
			return
		}
	}
	copy(s.Y, s.sol[n:])
}
