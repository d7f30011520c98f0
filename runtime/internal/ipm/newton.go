package ipm

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// newton holds the Newton system, from which slacks and bound multipliers are eliminated:
//
//	┌ H + Σ + δW    Jᵀ ┐ ┌ Δx ┐     ┌ rₓ                ┐
//	└ J            −D  ┘ └ Δy ┘ = − └ c − Σ coef·rₛ/Σₛ ┘,   D = Σ coef²/Σₛ + δc·W.
type newton struct {
	diag, rhs, sol         []float64 // by variable, then row
	slackInverse, slackRHS []float64 // 1/Σₛ and rₛ
	dv                     []float64
	corrected              []float64 // the primal residual of a second-order correction
	targets                []float64 // by bound: the product gap·z to aim at, divided by the gap

	predicted       bool // the targets have a second-order term
	lastRegularised bool
	damping         float64
	lastDelta       float64 // the latest δ that was not zero
	degenerate      int     // iterations in a row that needed δc

	slope             float64 // of the barrier function along dv
	maxAlpha, dualMax float64 // the longest steps that keep gaps and z positive
}

// newtonStep finds the direction, and regularises until the inertia is right (Algorithm IC).
func (s *Solver) newtonStep() bool {
	s.lastRegularised, s.Last.Regularisation = s.Last.Regularisation > 0, 0
	delta, deltaC := s.damp(), 0.0
	fresh, simplified := s.Last.Iteration == 0, false
	if s.degenerate > 2 {
		deltaC = s.dualRegularisation()
	}
	for delta < 1e30 {
		s.setDiagonal(delta, deltaC)
		negative, zero, ok := s.problem.Factor(s.diag, deltaC > 0 || s.parent != nil)
		if negative+zero == s.m { // rows that only fixed variables enter
			negative, zero = s.m, 0
		}
		singular := !ok || zero > 0 || negative < s.m
		if !singular && negative == s.m {
			s.predicted = delta == 0 && s.parent == nil && len(s.bounds) > 0 && s.Last.Trials <= 1 && !s.settings.Cautious
			if s.predicted {
				s.predict()
			} else {
				s.centre()
			}
			if s.direction(s.now.c) {
				s.remember(delta, deltaC)
				return true
			}
			if s.problem.Harden() {
				continue
			}
			singular = true
		}
		switch {
		case !ok && delta > 1:
			s.status = NotFinite
			return false
		case singular && deltaC == 0 && negative <= s.m:
			deltaC = s.dualRegularisation()
		case negative < s.m && ok && s.problem.Harden():
		case !simplified && s.simplify():
			if simplified = true; s.lastRegularised {
				delta = s.raise(delta)
			}
		case !fresh && delta > knob("fresh", 1)*max(1, s.lastDelta) && s.parent == nil && s.errors.dual > knob("freshd", 100):
			// So much curvature comes from wild multipliers, which a large δ would only feed.
			fresh, simplified, delta = true, false, 0
			s.estimateMultipliers()
			s.derive()
		default:
			delta = s.raise(delta)
		}
	}
	return false
}

// damp returns the least δ for this step. After a step that had to be cut to a small part, it is
// about the δ that would have given a step of that length, as in a trust region.
func (s *Solver) damp() float64 {
	p := &s.Last
	switch {
	case p.Iteration == 0 || p.Kind == 'R':
		s.damping = 0
	case p.Alpha < knob("lma", 0.2) && (p.Trials > 1 || p.Step > knob("lms", 10)):
		s.damping = min(knob("lm", 0.1)*s.errors.dual/(p.Alpha*p.Step), knob("lmup", 100)*max(p.Regularisation, knob("lm0", 1e-2)))
	case p.Trials == 1 && s.damping > knob("lmz", 1)*s.errors.dual:
		s.damping /= knob("lmd", 10)
	case p.Trials == 1:
		s.damping = 0
	}
	return s.damping
}

// simplify leaves the curvature of the penalised rows out of the Hessian, as Gauss and Newton
// do, and reports whether there are any. Their squares then add only what is convex.
func (s *Solver) simplify() bool {
	if s.now.residual == 0 || s.parent != nil || knob("gn", 1) == 0 {
		return false
	}
	y := s.sol[s.n:]
	copy(y, s.Y)
	for k := range s.slacks {
		if sl := &s.slacks[k]; sl.quadratic != 0 {
			y[sl.row] = 0
		}
	}
	s.problem.Derive(s.now.v[:s.n], y, s.sigma, s.sol[:s.n], s.rhs[:s.n])
	return true
}

func (s *Solver) dualRegularisation() float64 { return knob("dc", 1e-8) * math.Sqrt(math.Sqrt(s.mu)) }

func (s *Solver) raise(delta float64) float64 {
	switch {
	case delta == 0 && s.lastDelta == 0:
		return knob("d0", 1e-4)
	case delta == 0:
		return max(1e-20, s.lastDelta/3)
	case s.lastDelta == 0 || delta > 1e5*s.lastDelta:
		return knob("du0", 100) * delta
	}
	return knob("du", 8) * delta
}

func (s *Solver) remember(delta, deltaC float64) {
	if s.Last.Regularisation = delta; delta > 0 {
		s.lastDelta = delta
	}
	if s.degenerate++; deltaC == 0 || s.degenerate > 12 { // now and then, see whether it is still needed
		s.degenerate = 0
	}
}

func (s *Solver) setDiagonal(delta, deltaC float64) {
	n := s.n
	if s.parent != nil {
		delta += math.Sqrt(s.mu)
	}
	for j, w := range s.weights[:n] {
		s.diag[j] = delta * w
	}
	sigma := s.slackInverse[:len(s.slacks)]
	for k := range s.slacks {
		sl := &s.slacks[k]
		sigma[k] = s.omega*sl.quadratic + delta*math.Abs(sl.coef)
	}
	gaps := s.now.gaps[:len(s.bounds)]
	for k := range s.bounds {
		b := &s.bounds[k]
		if d := b.weight * b.z / gaps[k]; int(b.at) < n {
			s.diag[b.at] += d
		} else {
			sigma[int(b.at)-n] += d
		}
	}
	for k, d := range sigma {
		sigma[k] = 1 / d
	}
	s.condenseDiagonal(deltaC)
}

// condenseDiagonal completes diag from slackInverse, and takes out what is fixed or ignored.
func (s *Solver) condenseDiagonal(deltaC float64) {
	rows := s.diag[s.n:]
	for i, w := range s.weights[s.n:][:len(rows)] {
		rows[i] = -deltaC * w
	}
	for k, inverse := range s.slackInverse {
		sl := &s.slacks[k]
		rows[sl.row] -= sl.coef * sl.coef * inverse
	}
	for _, j := range s.fixed {
		s.diag[j] = math.Inf(1)
	}
	for _, i := range s.ignored {
		rows[i] = math.Inf(-1)
	}
}

// condense sets rhs from the dual residual r, by v, and the primal residual c.
func (s *Solver) condense(r, c []float64) {
	top, rows := s.rhs[:s.n], s.rhs[s.n:][:len(c)]
	for j, rj := range r[:len(top)] {
		top[j] = -rj
	}
	for i, ci := range c {
		rows[i] = -ci
	}
	copy(s.slackRHS, r[s.n:])
	for k, rk := range s.slackRHS {
		sl := &s.slacks[k]
		rows[sl.row] += sl.coef * rk * s.slackInverse[k]
	}
}

// expand sets dv from sol.
func (s *Solver) expand() {
	copy(s.dv, s.sol[:s.n])
	ds, dy := s.dv[s.n:][:len(s.slacks)], s.sol[s.n:]
	for k := range s.slacks {
		sl := &s.slacks[k]
		ds[k] = -(s.slackRHS[k] + sl.coef*dy[sl.row]) * s.slackInverse[k]
	}
}

// direction solves for the step that removes the primal residual c, and reports whether it is accurate.
func (s *Solver) direction(c []float64) bool {
	s.aim(c)
	ok := s.problem.Solve(s.sol, s.rhs)
	s.expand()
	s.boundSteps(max(0.99, 1-s.mu))
	return ok
}

// centre aims at the central path.
func (s *Solver) centre() {
	for k, gap := range s.now.gaps {
		s.targets[k] = s.mu / gap
	}
}

// aim sets rhs for the current targets.
func (s *Solver) aim(c []float64) {
	r := s.dv
	copy(r, s.lagrangian)
	for k, target := range s.targets {
		b := &s.bounds[k]
		r[b.at] -= b.sign * b.weight * target
	}
	for _, k := range s.damped {
		b := &s.bounds[k]
		r[b.at] += b.sign * b.weight * damping * s.mu
	}
	s.condense(r, c)
}

// boundSteps sets Δz, the slope, and the longest steps
//
//	α = max { a ∈ (0, 1] : gap + a·Δgap ≥ (1 − τ)·gap },
//
// and likewise for z, where τ is the share of a gap that one step may use up.
func (s *Solver) boundSteps(tau float64) {
	primal, dual, slope := tau, tau, 0.0 // the first two are the largest relative decreases
	gaps, targets := s.now.gaps[:len(s.bounds)], s.targets[:len(s.bounds)]
	for k := range s.bounds {
		b := &s.bounds[k]
		change := b.sign * s.dv[b.at] / gaps[k]
		b.dz = targets[k] - b.z - b.z*change
		slope -= b.weight * change
		if -change > primal {
			primal = -change
		}
		if -b.dz > dual*b.z {
			dual = -b.dz / b.z
		}
	}
	for _, k := range s.damped {
		b := &s.bounds[k]
		slope += damping * b.weight * b.sign * s.dv[b.at]
	}
	s.maxAlpha, s.dualMax, s.slope = tau/primal, tau/dual, s.mu*slope+floats.Dot(s.grad, s.dv)
}
