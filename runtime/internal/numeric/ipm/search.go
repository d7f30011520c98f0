package ipm

import (
	"math"

	"github.com/irrgen/irrgen/runtime/internal/numeric/vector"
	"github.com/irrgen/irrgen/runtime/internal/rule"
)

// search is the state of the filter line search.
type search struct {
	filter     []filterEntry
	thetaScale float64 // the first infeasibility, or 1
	tiny       bool    // the last step was lost in rounding
	short      bool    // the bounds cut the last step short
	retreats   int     // times that μ was raised for that
	reach      float64 // the largest entry of Δx
	crawled    int     // very short steps in a row
	rescues    int     // by emptying the filter
}

// filterEntry forbids points that are no better in either measure.
type filterEntry struct{ theta, phi float64 }

// The constants of Wächter and Biegler's section 2.3.
const (
	gammaTheta, gammaPhi = 1e-5, 1e-8
	armijo               = 1e-8
	sTheta, sPhi         = 1.1, 2.3
	nearlyFeasible, lost = 1e-4, 1e4 // θ_min and θ_max over thetaScale
	maxCorrections       = 4
	maxFilter            = 64
	epsilon              = 0x1p-52
)

func (s *Solver) resetSearch() {
	size := max(1, s.now.theta)
	s.search = search{filter: s.filter[:0], thetaScale: size}
	s.errors.acceptable, s.errors.idle, s.errors.errorMark = 0, 0, math.Inf(1)
}

// lineSearch backtracks along the direction, and moves to the first acceptable point.
func (s *Solver) lineSearch() bool {
	p := &s.Last
	s.reach = vector.Largest(s.dv[:s.n])
	p.Step, p.Trials = max(s.reach, vector.Largest(s.dv[s.n:])), 1
	if s.tiny = p.Step < 10*epsilon*(1+s.errors.largest) && s.errors.primal < 1e-4; s.tiny && s.try(s.maxAlpha) {
		s.accept(s.maxAlpha, 't')
		return true
	}
	slope, least := s.slope, s.leastAlpha()
	for alpha := s.maxAlpha; alpha >= least || p.Trials == 1; alpha, p.Trials = alpha/2, p.Trials+1 {
		if p.Trials > 1 && s.stopped() {
			return false
		}
		if !s.try(alpha) {
			continue
		}
		kind, better := s.judge(alpha, slope)
		if better && s.passes(&s.trial) && s.admitted() {
			s.accept(alpha, kind)
			return true
		}
		if s.predicted { // the plain direction is the one that is sure to descend
			s.predicted = false
			s.centre()
			s.direction(s.now.c)
			return s.lineSearch()
		}
		if p.Trials == 1 && s.trial.theta >= s.now.theta && s.correct(alpha, slope) {
			return true
		}
	}
	return false
}

// leastAlpha returns the step below which neither measure can fall enough.
func (s *Solver) leastAlpha() float64 {
	least := gammaTheta
	if s.slope < 0 {
		least = min(least, gammaPhi*s.now.theta/-s.slope)
		if s.now.theta <= nearlyFeasible*s.thetaScale {
			least = min(least, math.Pow(s.now.theta, sTheta)/math.Pow(-s.slope, sPhi))
		}
	}
	return max(0.05*least, 1e-14)
}

// try evaluates the point a step α away, and reports whether it is finite.
func (s *Solver) try(alpha float64) bool {
	vector.AddScaledTo(s.trial.v, s.now.v, alpha, s.dv)
	vector.AddScaledTo(s.trial.gaps, s.now.gaps, alpha, s.bounds.DGap)
	return s.evaluate(&s.trial)
}

// judge compares the trial point with the current one. The kind is 'f' for a step that must lower
// the barrier function, and 'h' for one that may lower the infeasibility instead.
func (s *Solver) judge(alpha, slope float64) (kind byte, better bool) {
	theta, phi := s.now.theta, s.phi(&s.now)
	rise := s.phi(&s.trial) - phi - 100*epsilon*max(math.Abs(phi), 0.01)
	descends := slope < 0 && alpha*math.Pow(-slope, sPhi) > math.Pow(theta, sTheta)
	// A step of many times a variable's scale is taken only if it shows the rows to be nearly linear.
	// An angle would otherwise land on another branch at each node, with no residual to show for it.
	const trusted = 2
	switch {
	case s.settings.Cautious && alpha*s.reach > trusted*max(1, s.errors.largest/4) && s.trial.theta > max(theta/2, 0.1):
		return 'h', false
	case descends && rise <= armijo*alpha*slope:
		return 'f', true
	case descends && theta <= nearlyFeasible*s.thetaScale:
		return 'f', false
	case rise > 1e5*max(1, math.Abs(phi)):
		return 'h', false
	}
	return 'h', s.trial.theta <= (1-gammaTheta)*theta || rise <= -gammaPhi*theta
}

// passes reports whether the filter allows a point.
func (s *Solver) passes(it *iterate) bool {
	phi := s.phi(it)
	for _, e := range s.filter {
		if it.theta > e.theta && phi > e.phi {
			return false
		}
	}
	// As μ falls there is less cost to gain, and so less reason to trade feasibility for it.
	narrowed := max(2*s.now.theta, 10*math.Sqrt(s.mu)*s.thetaScale)
	return it.theta <= lost*s.thetaScale && (it.theta <= narrowed || !s.uses(rule.Narrowing))
}

// admitted asks the observer about the trial point, unless the step is too short to have gone anywhere new.
func (s *Solver) admitted() bool {
	const negligible = 1e-5
	return s.reach < negligible || s.settings.Observer.Admits(s.trial.v[:s.n])
}

// forbidCurrent adds the current point to the filter.
func (s *Solver) forbidCurrent() {
	entry := filterEntry{(1 - gammaTheta) * s.now.theta, s.phi(&s.now) - gammaPhi*s.now.theta}
	kept := s.filter[:0]
	for i, e := range s.filter {
		if oldest := i == 0 && len(s.filter) == maxFilter; !oldest && (e.theta < entry.theta || e.phi < entry.phi) {
			kept = append(kept, e)
		}
	}
	s.filter = append(kept, entry)
}

// correct tries second-order corrections to a refused first step. If they fail it puts the direction back.
func (s *Solver) correct(first, slope float64) bool {
	alpha, theta := first, math.Inf(1)
	s.corrected = append(s.corrected[:0], s.now.c...)
	for range maxCorrections {
		if !(s.trial.theta < 0.99*theta) {
			break
		}
		theta = s.trial.theta
		vector.AddScaledTo(s.corrected, s.trial.c, alpha, s.corrected)
		s.direction(s.corrected)
		if alpha = s.maxAlpha; !s.try(alpha) {
			break
		}
		if kind, better := s.judge(first, slope); better && s.passes(&s.trial) && s.admitted() {
			s.accept(alpha, kind-'a'+'A')
			return true
		}
	}
	s.direction(s.now.c)
	return false
}

// accept moves to the trial point.
func (s *Solver) accept(alpha float64, kind byte) {
	if kind == 'h' || kind == 'H' {
		s.forbidCurrent()
	}
	s.Last.Alpha, s.Last.DualAlpha, s.Last.Kind = alpha, s.dualMax, kind
	s.now, s.trial = s.trial, s.now
	vector.AddScaledTo(s.Y, s.Y, alpha, s.sol[s.n:])

	const spread = 1e10 // how far gap·z may stray from μ
	vector.AddScaledTo(s.bounds.Z, s.bounds.Z, s.dualMax, s.bounds.DZ)
	s.bounds.Confine(s.now.gaps, s.mu/spread, spread*s.mu)
	if s.uses(rule.Widening) {
		s.widen()
	}
}
