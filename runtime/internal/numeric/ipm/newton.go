package ipm

import (
	"math"

	"github.com/irrgen/irrgen/runtime/internal/numeric/vector"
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

	predicted         bool    // the targets have a second-order term
	slope             float64 // of the barrier function along dv
	maxAlpha, dualMax float64 // the longest steps that keep gaps and z positive
}

func (s *Solver) setDiagonal(delta, deltaC float64) {
	n := s.n
	s.regulariser(s.diag[:n], delta)
	sigma := s.slackInverse[:len(s.slacks)]
	for k := range s.slacks {
		sl := &s.slacks[k]
		if sigma[k] = delta * math.Abs(sl.coef); sl.quadratic > 0 {
			sigma[k] = sigma[k]*s.discount*s.discount + s.omega*sl.quadratic
		}
	}
	onX, onSlacks := s.bounds.Part(0, s.onX), s.bounds.Part(s.onX, len(s.limits))
	onX.Stiffen(s.diag, s.now.gaps, 0)
	onSlacks.Stiffen(sigma, s.now.gaps[s.onX:], n)
	for k, d := range sigma {
		sigma[k] = 1 / d
	}
	s.condenseDiagonal(deltaC)
}

// condenseDiagonal completes diag from slackInverse, and takes out what is fixed or ignored.
func (s *Solver) condenseDiagonal(deltaC float64) {
	rows := s.diag[s.n:]
	vector.ScaleTo(rows, -deltaC, s.weights[s.n:])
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
	vector.ScaleTo(top, -1, r)
	vector.ScaleTo(rows, -1, c)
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

// aim sets rhs for the current targets.
func (s *Solver) aim(c []float64) {
	r := s.dv
	copy(r, s.lagrangian)
	b := &s.bounds
	b.Pull(r, s.targets)
	for _, k := range s.damped {
		r[b.At[k]] += b.Sign[k] * b.Weight[k] * damping * s.mu
	}
	s.condense(r, c)
}

// boundSteps sets Δz, the slope, and the longest steps
//
//	α = max { a ∈ (0, 1] : gap + a·Δgap ≥ (1 − τ)·gap },
//
// and likewise for z, where τ is the share of a gap that one step may use up.
func (s *Solver) boundSteps(tau float64) {
	b, step := &s.bounds, vector.Step{Primal: tau, Dual: tau}
	b.Follow(&step, s.dv, s.now.gaps, s.targets)
	for _, k := range s.damped {
		step.Slope += damping * b.Weight[k] * b.DGap[k]
	}
	s.maxAlpha, s.dualMax, s.slope = tau/step.Primal, tau/step.Dual, s.mu*step.Slope+vector.Dot(s.grad, s.dv)
}
