package ipm

import (
	"math"

	"github.com/irrgen/irrgen/runtime/internal/numeric/vector"
	"github.com/irrgen/irrgen/runtime/internal/rule"
)

// regularisation is what one iteration's choice of δ and δc passes to the next.
type regularisation struct {
	lastDelta  float64 // the latest δ that was not zero
	damping    float64 // the least δ
	undamped   float64 // the length of the step that led to it
	pause      int     // iterations until damping is tried again
	degenerate int     // iterations in a row that needed δc
	arrived    bool    // an iterate has nearly met the rows, so the multipliers mean something
	altered    bool    // the last step was not taken with the exact Hessian
}

// verdict is what the inertia says of a Newton system.
type verdict int

const (
	sound      verdict = iota
	indefinite         // on the null space of the rows
	singular
	notFinite
)

// nearRows is the infeasibility below which the curvature of the Lagrangian is taken at its word.
const nearRows = 0.1

// regulariser sets what δ adds to the diagonal of H. Beside δW, a variable in which H is concave gets a multiple of its
// own curvature, as in Marquardt's method. One sharp bend would otherwise demand a δ that freezes every other variable.
func (s *Solver) regulariser(diag []float64, delta float64) {
	const eagerness, mirrored = 100, 2
	if delta == 0 || !s.arrived || !s.uses(rule.Concavity) {
		vector.ScaleTo(diag, delta, s.weights)
		return
	}
	s.problem.Diagonal(diag)
	share := min(eagerness*delta, mirrored)
	for j, w := range s.weights[:len(diag)] {
		diag[j] = delta*w + share*max(-diag[j], 0)
	}
}

func (s *Solver) factor(delta, deltaC float64) verdict {
	s.setDiagonal(delta, deltaC)
	switch negative, zero, ok := s.problem.Factor(s.diag, deltaC > 0); {
	case !ok:
		return notFinite
	case negative+zero == s.m: // the zeros are rows that only fixed variables enter
		return sound
	case negative < s.m:
		return singular
	}
	return indefinite
}

// newtonStep finds the direction, and regularises until the inertia is right (Algorithm IC).
func (s *Solver) newtonStep() bool {
	delta, deltaC := s.damp(), 0.0
	s.arrived = s.arrived || s.now.theta < nearRows
	if s.plateau.since > 0 {
		delta = max(delta, s.plateau.damping)
	}
	if s.degenerate > 2 {
		deltaC = s.dualRegularisation()
	}
	reestimated, tried, simplified := s.Last.Iteration == 0, false, false
	for delta < 1e30 {
		v := s.factor(delta, deltaC)
		if v == sound {
			if s.step(delta) {
				s.remember(delta, deltaC, simplified)
				return true
			}
			if s.problem.Harden() {
				continue
			}
			v = singular
		}
		switch {
		case s.stopped():
			return false
		case v == notFinite && delta > 1:
			s.status = NotFinite
			return false
		case v != indefinite && deltaC == 0:
			deltaC = s.dualRegularisation()
		case v == singular && s.problem.Harden():
		case !tried && s.simplify():
			tried, simplified = true, true
		case simplified: // that was not the cause, and the other multipliers rely on it
			simplified, delta = false, s.raise(delta)
			s.derive()
		case !reestimated && delta > max(1, s.lastDelta) && s.uses(rule.FreshMultipliers) && s.errors.dual > 100:
			// So much curvature comes from wild multipliers, which a large δ would only feed.
			reestimated, tried, simplified, delta = true, false, false, 0
			s.estimateMultipliers()
			s.derive()
		default:
			delta = s.raise(delta)
		}
	}
	return false
}

// step solves for the direction, with the predictor while all goes well.
func (s *Solver) step(delta float64) bool {
	s.predicted = delta == 0 && len(s.limits) > 0 && s.Last.Trials <= 1 && s.uses(rule.Predictor)
	if s.predicted {
		s.predict()
	} else {
		s.centre()
	}
	if !s.direction(s.now.c) {
		return false
	}
	if s.uses(rule.Correctors) {
		s.lengthen()
	}
	return true
}

// damp returns the least δ for this step. After a step that had to be cut to a small part, it is
// about the δ that would have given a step of that length, as in a trust region.
func (s *Solver) damp() float64 {
	const short, long = 0.2, 10 // for α, and for a direction that only the bounds cut
	switch p := &s.Last; {
	case p.Iteration == 0 || p.Kind == 'R' || !s.uses(rule.Damping):
		s.damping = 0
	case s.damping > 0 && p.Alpha < short && p.Step > s.undamped/3:
		// The rows alone demand so long a step, and δ would only inflate their multipliers.
		s.damping, s.pause = 0, 5
	case s.pause > 0:
		s.pause--
	case p.Alpha < short && (p.Trials > 1 || p.Step > long):
		s.damping, s.undamped = min(0.1*s.errors.dual/(p.Alpha*p.Step), max(100*p.Regularisation, 1)), p.Step
	case p.Trials == 1 && s.damping > s.errors.dual:
		s.damping /= 10
	case p.Trials == 1:
		s.damping = 0
	}
	return s.damping
}

// simplify leaves the curvature of the penalised rows out of the Hessian, as Gauss and Newton
// do, and reports whether it did. Their squares then add only what is convex.
func (s *Solver) simplify() bool {
	if !s.settings.GaussNewton || !s.uses(rule.GaussNewton) || s.now.residual == 0 {
		return false
	}
	y := s.sol[s.n:]
	copy(y, s.Y)
	for k := range s.slacks {
		if sl := &s.slacks[k]; sl.quadratic != 0 {
			y[sl.row] = 0
		}
	}
	s.problem.Derive(s.now.v[:s.n], y, 1, s.sol[:s.n], s.rhs[:s.n])
	return true
}

func (s *Solver) dualRegularisation() float64 { return 1e-8 * math.Sqrt(math.Sqrt(s.mu)) }

func (s *Solver) raise(delta float64) float64 {
	switch {
	case delta == 0 && s.lastDelta == 0:
		return 1e-4
	case delta == 0:
		return max(1e-20, s.lastDelta/3)
	case s.lastDelta == 0 || delta > 1e5*s.lastDelta:
		return 100 * delta
	}
	return 8 * delta
}

func (s *Solver) remember(delta, deltaC float64, simplified bool) {
	s.Last.Indefinite = delta > max(s.damping, s.plateau.damping)
	if s.Last.Regularisation, s.altered = delta, delta > 0 || simplified; delta > 0 {
		s.lastDelta = delta
	}
	if s.degenerate++; deltaC == 0 || s.degenerate > 12 { // now and then, see whether it is still needed
		s.degenerate = 0
	}
}

// refactor factorises the Newton system at the current point, with δc only if its rows are dependent.
func (s *Solver) refactor(delta float64) verdict {
	if v := s.factor(delta, 0); (v == sound || v == indefinite) && s.degenerate == 0 {
		return v
	}
	return s.factor(delta, s.dualRegularisation())
}

// Saddle reports whether the solution is only a stationary point, as it may be when the problem
// and its start share a symmetry. A last step with the exact Hessian has already shown that it is not.
func (s *Solver) Saddle() bool {
	const flat = 1e-5 // curvature that is taken for none
	return s.status == Optimal && s.altered && s.plateau.since == 0 && s.refactor(flat) == indefinite
}
