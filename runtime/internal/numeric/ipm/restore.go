package ipm

import "github.com/irrgen/irrgen/runtime/internal/rule"

const maxRescues, longCrawl = 10, 10

// recover deals with an iterate from which the line search found no step.
func (s *Solver) recover() {
	switch {
	case s.errors.of(0) <= s.settings.Acceptable:
		s.status = Optimal
	case !s.settings.elastic && s.errors.primal > s.settings.Tol:
		s.restore()
	default:
		s.status = Stalled
	}
}

// crawling reports whether step after step has done next to nothing for a large infeasibility.
// The line search would go on accepting them, but restoration is quicker.
func (s *Solver) crawling() bool {
	moving := s.Last.Alpha > 0.05 && s.Last.Regularisation < 1e4
	s.crawled++
	if !s.uses(rule.Crawl) || s.Last.Iteration == 0 || s.Last.Kind == 'R' || moving || s.now.theta < 1e-3 {
		s.crawled = 0
	}
	return s.crawled >= longCrawl
}

// restore looks for a less infeasible point that the filter allows. The sum of squared violations
// is smooth and quick to lower. Failing that, the plain sum singles out the rows that conflict.
func (s *Solver) restore() {
	s.forbidCurrent()
	r := s.restoration()
	squares := s.uses(rule.LeastSquares)
	if r.solve(squares); squares && !r.restored && r.status != Interrupted && r.status != IterationLimit {
		if s.Last.Iteration++; s.trial.theta < s.now.theta {
			s.now, s.trial = s.trial, s.now
		}
		r.solve(false)
	}
	s.now, s.trial = s.trial, s.now
	primal := s.infeasibility(s.now.c)
	switch feasible := primal <= max(s.settings.Acceptable, r.settings.Tol); {
	case r.restored:
		s.resume()
	case r.stationary() && !feasible:
		s.status = Infeasible
		s.Last.Cost, s.Last.Primal = s.now.f+s.now.excess, primal
		r.export(&s.Point, 1/restorationPrice)
	case r.status == Optimal || r.status == Stalled:
		if s.status = Stalled; feasible && s.rescues < maxRescues { // the filter is what stands in the way
			s.status, s.filter, s.rescues = running, s.filter[:0], s.rescues+1
			s.resume()
		}
	default:
		s.status = r.status
	}
}

// resume gives the restored point fresh multipliers.
func (s *Solver) resume() {
	for k, gap := range s.now.gaps {
		s.bounds.Z[k] = min(s.mu/gap, 1e3)
	}
	s.Last.Kind, s.short = 'R', false
	clear(s.Y)
	s.derive()
}

// accepts reports whether the trial point, which restoration found, is good enough to go on from.
func (s *Solver) accepts() bool {
	decrease := 0.9
	if s.crawled >= longCrawl { // a little would only start it again
		decrease = 0.05
	}
	return s.trial.theta <= decrease*s.now.theta && s.passes(&s.trial)
}
