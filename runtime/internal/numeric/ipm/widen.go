package ipm

import "github.com/irrgen/irrgen/runtime/internal/numeric/vector"

// The rows may leave a bound no interior, as when an end condition puts a state on its limit. The
// barrier then drives z, and the multipliers of those rows, to infinity. So a bound whose z
// has grown large gives way by μ, which brings z back to about one and vanishes at the solution.
const (
	largeZ   = 1e4
	mostGive = 1e-4
	// leastGive is all that a bound gives away from the ends, or if the problem is not defined beyond it.
	leastGive = 1e-8
)

// widen moves the bounds that give way to where they belong for the current μ.
func (s *Solver) widen() {
	if !s.widened && vector.Largest(s.bounds.Z) <= largeZ {
		return
	}
	give, moved := max(min(s.mu, mostGive), leastGive), false
	for k, gap := range s.now.gaps {
		switch given := s.limits[k].give; {
		case given > give:
			s.setGive(k, give)
		case given > 0 || s.bounds.Z[k] <= largeZ || gap >= give:
			continue
		case s.mayGive(k, give):
			s.setGive(k, give)
		case gap < leastGive:
			s.setGive(k, leastGive)
		default:
			continue
		}
		moved = true
	}
	if moved {
		s.filter, s.widened = s.filter[:0], true
		s.evaluate(&s.now)
	}
}

// setGive moves a bound, and with it a variable that lies beyond the true limit.
func (s *Solver) setGive(k int, give float64) {
	l, sign, gap := &s.limits[k], s.bounds.Sign[k], &s.now.gaps[k]
	l.value -= sign * (give - l.give)
	if *gap < l.give {
		*gap *= give / l.give
		s.now.v[s.bounds.At[k]] = l.value + sign**gap
	} else {
		*gap += give - l.give
	}
	l.give = give
}

// mayGive reports whether the rows may be pinning a bound, and the problem is finite beyond it.
func (s *Solver) mayGive(k int, give float64) bool {
	l, at := &s.limits[k], int(s.bounds.At[k])
	if at >= s.n && !l.rigid {
		sl := &s.slacks[at-s.n]
		l.rigid = sl.linear != 0 || !s.problem.Pinned(s.n+int(sl.row))
		return !l.rigid
	}
	if l.rigid || !s.problem.Pinned(at) {
		l.rigid = true
		return false
	}
	copy(s.trial.v, s.now.v)
	copy(s.trial.gaps, s.now.gaps)
	s.trial.v[at] = l.value - s.bounds.Sign[k]*give
	l.rigid = !s.evaluate(&s.trial)
	return !l.rigid
}
