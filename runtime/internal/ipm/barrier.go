package ipm

import "math"

func (s *Solver) leastMu() float64 { return s.settings.Tol / 10 }

// jammed reports whether the bounds keep cutting the steps short, which shows that μ fell too soon.
func (s *Solver) jammed() bool {
	if s.short++; s.Last.Iteration == 0 || s.parent != nil || min(s.maxAlpha, knob("jamd", 10)*s.dualMax) > knob("jam", 0.1) || s.mu > firstMu/10 {
		s.short = 0
	}
	if s.short < int(knob("jamn", 2)) || s.retreats >= 5 {
		return false
	}
	s.short = 0
	s.retreats++
	return true
}

// lowerBarrier shrinks μ for as long as its subproblem is solved, and lets the observer follow with ω.
func (s *Solver) lowerBarrier() {
	mu := s.mu
	for mu > s.leastMu() && (s.errors.of(mu) <= 10*mu || s.tiny && mu == s.mu) {
		mu = max(s.leastMu(), min(mu/5, mu*math.Sqrt(mu)))
	}
	if s.jammed() {
		mu = min(knob("jamup", 30)*mu, firstMu)
	}
	s.setBarrier(mu)
	if s.parent == nil {
		if omega := s.settings.Observer.Steer(&s.Last, mu, s.omega); omega != s.omega {
			s.omega, s.filter = omega, s.filter[:0]
			s.deriveSlacks()
		}
	}
}

func (s *Solver) setBarrier(mu float64) {
	if mu == s.mu {
		return
	}
	if s.parent != nil {
		s.addProximity(math.Sqrt(mu)-math.Sqrt(s.mu), 0, len(s.grad))
	}
	s.mu, s.filter = mu, s.filter[:0]
}

// predict takes Mehrotra's affine step with the current factors, lowers μ by how far that would
// get, and sets targets that make up for the second-order term in gap·z.
func (s *Solver) predict() {
	clear(s.targets)
	s.aim(s.now.c)
	s.problem.Substitute(s.sol, s.rhs)
	s.expand()
	s.boundSteps(1)
	var products, total float64
	gaps, targets := s.now.gaps[:len(s.bounds)], s.targets[:len(s.bounds)]
	for k := range s.bounds {
		b := &s.bounds[k]
		change := b.sign * s.dv[b.at]
		products += b.weight * (gaps[k] + s.maxAlpha*change) * (b.z + s.dualMax*b.dz)
		total += b.weight
		targets[k] = change * b.dz
	}
	mean := s.errors.mean
	ratio := min(max(products/total/mean, 0), 1)
	floor := max(s.leastMu(), mean*knob("smin", 1e-3), knob("cinf", 1e-3)*math.Pow(knob("cret", 3), float64(s.retreats))*s.Last.Error)
	s.setBarrier(min(s.mu, max(math.Pow(ratio, knob("spow", 3))*mean, floor)))
	trust := math.Pow(min(s.maxAlpha, s.dualMax), knob("trust", 0))
	if min(s.maxAlpha, s.dualMax) < knob("amin", 0.3) {
		trust = 0
	}
	for k, gap := range gaps {
		targets[k] = (s.mu - trust*targets[k]) / gap
	}
}
