package engine

import (
	"math"

	"github.com/irrgen/irrgen/runtime/internal/ipm"
)

// rho converts between ρ, in the model's units, and ω, the weight of the scaled residual. It is its own inverse.
func (s *Solver) rho(omega float64) float64 {
	if s.options.Method == DC {
		return 0
	}
	return s.scales.Cost / (omega * s.scales.Time)
}

// budget returns η, the part of the cost that the penalty should amount to.
func (s *Solver) budget() float64 {
	if s.options.Refine {
		return ipm.Knob("etar", 0.3) * s.accuracy()
	}
	k := float64(s.options.Intervals)
	return min(max(ipm.Knob("eta", 0.5)/(k*k), 1e-7), 1e-3)
}

func (s *Solver) firstOmega() float64 {
	if s.options.Rho > 0 {
		return s.rho(s.options.Rho)
	}
	return max(ipm.Knob("om0", 1e2), s.leastOmega())
}

// leastOmega matters without collocation, where the cost falls by about 1/ω for free.
func (s *Solver) leastOmega() float64 {
	if s.collocates() {
		return 1e-3
	}
	return ipm.Knob("qpm", 10) / s.budget()
}

// Steer chooses ω so that the penalty ωR/2 is the part η of the cost J. A point where that holds
// minimises J + η·|J|·log R: halving the residual may cost about η, and no more. Where ringing
// gains the cost next to nothing, it goes; where the residual is dear to lower, ω stays small.
func (s *Solver) Steer(p *ipm.Progress, mu, omega float64) float64 {
	eta := s.budget()
	if !s.steering || p.Iteration == 0 || p.Mu < ipm.Knob("freeze", 0.01)*eta {
		return omega
	}
	cost := min(max(math.Abs(p.Cost), 0.01), 100)
	want := 2 * eta * cost / max(p.Residual, 1e-300)
	step := ipm.Knob("omstep", 100)
	want = min(max(want, omega/step, s.leastOmega()), omega*step, ipm.Knob("ommax", 1e10))
	s.omega = want
	return want
}
