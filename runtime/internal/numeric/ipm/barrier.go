package ipm

import (
	"cmp"
	"math"

	"github.com/irrgen/irrgen/runtime/internal/rule"
)

const firstMu = 0.1

func (s *Solver) leastMu() float64 { return s.settings.Tol / 10 }

// lowerBarrier shrinks μ for as long as its subproblem is solved, and lets the observer follow with ω.
func (s *Solver) lowerBarrier() {
	mu := s.mu
	for mu > s.leastMu() && (s.errors.of(mu) <= 10*mu || s.tiny && mu == s.mu) {
		if s.Last.Regularisation > 0 && s.Last.Iteration > 0 && s.uses(rule.GentleBarrier) { // the step was no Newton step
			mu = max(s.leastMu(), mu/5)
			break
		}
		mu = max(s.leastMu(), min(mu/5, mu*math.Sqrt(mu)))
	}
	if s.level() && s.errors.primal <= s.matters() {
		mu = min(mu, max(s.leastMu(), s.mu/30))
	}
	if s.jammed() && s.plateau.since == 0 {
		if mu = min(30*mu, firstMu); s.settings.Warm { // more would forget the start
			mu = max(s.mu, min(mu, firstMu/100, cmp.Or(s.settings.MostMu, 1)))
		}
	}
	s.setBarrier(mu)
	if omega := s.settings.Observer.Steer(&s.Last, mu, s.omega); omega != s.omega {
		s.omega, s.filter = omega, s.filter[:0]
		s.deriveSlacks()
	}
	if s.uses(rule.Discount) {
		s.setDiscount()
	}
}

// setDiscount measures the penalised rows against their own size, if that is large. With stiff
// equations they would otherwise swamp the other rows in the line search, and δ would freeze them.
func (s *Solver) setDiscount() {
	const usual = 1e-3
	want := min(1, usual/math.Sqrt(s.now.residual))
	if want < s.discount/10 || want > 10*s.discount || want == 1 && s.discount < 1 {
		s.now.theta = max(s.now.theta-s.discount*s.now.penalised, 0) + want*s.now.penalised
		s.discount, s.filter = want, s.filter[:0]
	}
}

// jammed reports whether the bounds keep cutting the steps short, which shows that μ fell too soon.
// It says so a few times at most, so that μ is monotone in the end.
func (s *Solver) jammed() bool {
	const mostRetreats = 5
	short := s.Last.Iteration > 0 && s.Last.Kind != 'R' && s.uses(rule.BarrierRetreat) && s.mu <= firstMu/10 && (s.maxAlpha <= 0.1 || s.dualMax <= 0.01)
	jammed := short && s.short && s.retreats < mostRetreats
	if s.short = short && !jammed; jammed {
		s.retreats++
	}
	return jammed
}

func (s *Solver) setBarrier(mu float64) {
	if mu != s.mu {
		s.mu, s.filter = mu, s.filter[:0]
	}
}

// centre aims at the central path.
func (s *Solver) centre() {
	clear(s.targets)
	s.bounds.Aim(s.targets, s.now.gaps, s.mu)
}

// lengthen applies Gondzio's (1996) centrality correctors while they let the step go further.
func (s *Solver) lengthen() {
	const most, long = 3, 0.5
	b := &s.bounds
	for range most {
		primal, dual := s.maxAlpha, s.dualMax
		if min(primal, dual) > long {
			return
		}
		aimP, aimD := min(1, 1.5*primal+0.1), min(1, 1.5*dual+0.1)
		before := append(s.logs[:0], s.targets...)
		least, greatest := s.mu/10, 10*s.mu
		for k, gap := range s.now.gaps {
			if product := (gap + aimP*b.DGap[k]) * (b.Z[k] + aimD*b.DZ[k]); product < least {
				s.targets[k] += (least - product) / gap
			} else if product > greatest {
				s.targets[k] += max(greatest-product, -greatest) / gap
			}
		}
		s.aim(s.now.c)
		s.problem.Substitute(s.sol, s.rhs)
		s.expand()
		s.boundSteps(max(0.99, 1-s.mu))
		if !(s.maxAlpha+s.dualMax > 1.02*(primal+dual) && s.maxAlpha >= primal) {
			copy(s.targets, before)
			s.direction(s.now.c)
			return
		}
		s.predicted = true
	}
}

// predict takes Mehrotra's (1992) affine step with the current factors, lowers μ by how far that would
// get, and sets targets that make up for the second-order term in gap·z.
func (s *Solver) predict() {
	const (
		fastest = 1e-3 // the least ratio of μ to the mean product, and to the error
		trusted = 0.3  // the affine step from which its second-order term means anything
	)
	clear(s.targets)
	s.aim(s.now.c)
	s.problem.Substitute(s.sol, s.rhs)
	s.expand()
	s.boundSteps(1)
	products := s.bounds.Predict(s.targets, s.now.gaps, s.maxAlpha, s.dualMax)
	mean := s.errors.mean
	ratio := min(max(products/s.boundWeight/mean, 0), 1)
	floor := max(s.leastMu(), fastest*max(mean, math.Pow(3, float64(s.retreats))*s.Last.Error))
	if mu := max(ratio*ratio*ratio*mean, floor); mu < s.mu {
		s.setBarrier(mu)
	}
	if !(min(s.maxAlpha, s.dualMax) >= trusted) {
		clear(s.targets)
	}
	s.bounds.Aim(s.targets, s.now.gaps, s.mu)
}
