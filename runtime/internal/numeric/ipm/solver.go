package ipm

import (
	"math"

	"github.com/irrgen/irrgen/runtime/internal/numeric/vector"
	"github.com/irrgen/irrgen/runtime/internal/rule"
)

// Solver holds the memory for solving one Problem. Its variables v are x and then the slacks.
type Solver struct {
	// Point is the start of a solve, and then its result. After Infeasible, Y and Z are the multipliers of the least ‖c − w·s‖₁.
	Point
	// Last describes the result.
	Last Progress

	problem  Problem
	settings Settings
	n, m     int
	weights  []float64

	structure
	now, trial iterate
	grad       []float64 // of the objective, by v
	lagrangian []float64 // its gradient without the bounds' terms, by v
	mu, omega  float64
	discount   float64 // on the penalised rows, in θ and in δ
	errors     errors
	status     Status

	newton
	regularisation
	search
	best    best
	plateau plateau

	restorer *restoration
}

// iterate is a primal point with what the line search knows of it.
type iterate struct {
	v    []float64
	gaps []float64 // distances to the bounds; kept apart from v so that they never round to zero
	c    []float64 // c(x) − w·s

	f, excess, residual float64 // parts of the objective
	barrier             float64 // the factor of μ in the barrier function
	theta, penalised    float64 // ‖c‖₁ with the discount; the penalised rows' part without it
}

// New returns a solver for p.
func New(p Problem) *Solver {
	n, m := p.Size()
	s := &Solver{problem: p, n: n, m: m, weights: p.Weights(), discount: 1}
	s.Y = make([]float64, m)
	s.now.c, s.trial.c = make([]float64, m), make([]float64, m)
	s.diag, s.rhs, s.sol = make([]float64, n+m), make([]float64, n+m), make([]float64, n+m)
	s.X, s.Z = make([]float64, n), make([]float64, n)
	s.filter = make([]filterEntry, 0, maxFilter)
	return s
}

// Expect makes room for this many slacks and bounds.
func (s *Solver) Expect(slacks, bounds int) {
	b := &s.bounds
	b.At, b.Sign, b.Weight = sized(b.At, bounds)[:0], sized(b.Sign, bounds)[:0], sized(b.Weight, bounds)[:0]
	s.slacks, s.limits = sized(s.slacks, slacks)[:0], sized(s.limits, bounds)[:0]
}

// Reserve allocates for this many slacks and bounds, restoration included, so that no solve will.
func (s *Solver) Reserve(slacks, bounds int) {
	s.reserve(slacks, bounds)
	s.best.x = sized(s.best.x, s.n)
	r := s.restoration()
	r.reserve(slacks+2*s.m, bounds+2*s.m)
	r.best.x = sized(r.best.x, s.n)
}

// Current returns the x of the iterate that the observer is shown. It is only to be read.
func (s *Solver) Current() []float64 { return s.now.v[:s.n] }

// Omega returns the ω with which the last solve ended.
func (s *Solver) Omega() float64 { return s.omega }

// Solve runs Algorithm A of Wächter and Biegler from s.Point; the labels are its steps.
func (s *Solver) Solve(settings Settings) Status {
	s.settings, s.omega, s.discount, s.Last, s.status = settings, settings.Omega, 1, Progress{}, running
	s.start()
	s.run()
	s.finish()
	return s.status
}

// stopped ends the solve if the observer wants that, and reports whether it does.
func (s *Solver) stopped() bool {
	if s.settings.Observer.Stopped() {
		s.status = Interrupted
	}
	return s.status == Interrupted
}

// uses reports whether a rule is in force.
func (s *Solver) uses(r rule.Set) bool { return !s.settings.Off.Has(r) }

func (s *Solver) run() {
	for ; s.status == running && s.proceed(); s.Last.Iteration++ { // stop when optimal or out of budget
		s.lowerBarrier()
		if !s.crawling() && s.newtonStep() && s.lineSearch() {
			s.derive()
		} else if s.status == running {
			s.recover()
		}
	}
}

// proceed measures and reports the iterate, and says whether to take another step.
func (s *Solver) proceed() bool {
	s.measure()
	p := &s.Last
	p.Cost, p.Residual, p.Mu = s.now.f+s.now.excess, s.now.residual, s.mu
	p.Primal, p.Dual, p.Growth = s.errors.primal, s.errors.dual, s.errors.largest
	p.Gap = s.errors.gap
	p.Error = s.now.theta + s.errors.sum/s.errors.dualScale
	if math.IsNaN(s.errors.sum) || math.IsInf(s.errors.sum, 0) {
		s.status = NotFinite
		return false
	}
	wanted := s.settings.Observer.Iterate(p)
	s.best.consider(s)
	s.followPlateau()
	switch {
	case s.converged():
		s.status = Optimal
	case s.errors.largest > divergence || s.now.f < -divergence*divergence:
		s.status = Unbounded
	case !wanted:
		s.status = Interrupted
	case p.Iteration >= s.settings.MaxIterations:
		s.status = IterationLimit
	case s.stagnant():
		s.status = Stalled
	}
	return s.status == running
}

// divergence is the size of a scaled variable that is taken for infinite.
const divergence = 1e13

// evaluate completes an iterate from its v and gaps, and reports whether all is finite.
func (s *Solver) evaluate(it *iterate) bool {
	it.f = s.problem.Eval(it.v[:s.n], it.c)
	return s.complete(it)
}

// complete is evaluate once it.f and the problem's own rows are known.
func (s *Solver) complete(it *iterate) bool {
	c := it.c
	for _, i := range s.ignored {
		c[i] = 0
	}
	for _, r := range s.offsets {
		c[r.row] -= r.value
	}
	for k, v := range it.v[s.n:][:len(s.slacks)] {
		sl := &s.slacks[k]
		c[sl.row] += sl.coef * v
	}
	return s.total(it)
}

// total sets the measures of an iterate from its variables and rows, and reports whether all is finite.
func (s *Solver) total(it *iterate) bool {
	var excess, residual, penalised float64
	for k, v := range it.v[s.n:][:len(s.slacks)] {
		sl := &s.slacks[k]
		excess += sl.linear * v
		if sl.quadratic > 0 {
			residual, penalised = residual+sl.quadratic*v*v, penalised+math.Abs(it.c[sl.row])
		}
	}
	theta := vector.Norm1(it.c)
	it.theta, it.penalised = max(theta-penalised, 0)+s.discount*penalised, penalised
	it.excess, it.residual, it.barrier = excess, residual, s.barrier(it.gaps)
	sum := it.f + theta + s.phi(it)
	return sum-sum == 0
}

// phi returns the barrier function.
func (s *Solver) phi(it *iterate) float64 {
	return it.f + it.excess + s.omega*it.residual/2 + s.mu*it.barrier
}

// derive evaluates the derivatives at the current point.
func (s *Solver) derive() {
	n := s.n
	s.problem.Derive(s.now.v[:n], s.Y, 1, s.grad[:n], s.lagrangian[:n])
	for _, j := range s.fixed {
		s.Z[j], s.lagrangian[j], s.grad[j] = -s.lagrangian[j]/s.weights[j], 0, 0
	}
	s.deriveSlacks()
}

func (s *Solver) deriveSlacks() {
	n := len(s.slacks)
	v, grad, lagrangian := s.now.v[s.n:][:n], s.grad[s.n:][:n], s.lagrangian[s.n:][:n]
	for k := range s.slacks {
		sl := &s.slacks[k]
		grad[k] = sl.linear + s.omega*sl.quadratic*v[k]
		lagrangian[k] = grad[k] + sl.coef*s.Y[sl.row]
	}
}

// finish copies the result to s.Point.
func (s *Solver) finish() {
	if s.status != Infeasible {
		s.export(&s.Point, 1)
	}
	s.clip()
}

// clip undoes rounding and any widening.
func (s *Solver) clip() {
	for j, x := range s.X {
		if lo, hi := s.problem.Limits(j); x < lo || x > hi {
			s.X[j] = min(max(x, lo), hi)
		}
	}
}

// export writes the current point to p, with its multipliers times scale.
func (s *Solver) export(p *Point, scale float64) {
	copy(p.X, s.now.v)
	vector.ScaleTo(p.Y, scale, s.Y)
	fixed := s.fixed
	for j := range p.Z {
		if len(fixed) > 0 && int(fixed[0]) == j {
			p.Z[j], fixed = scale*s.Z[j], fixed[1:]
		} else {
			p.Z[j] = 0
		}
	}
	for k, j := range s.bounds.At[:s.onX] {
		p.Z[j] -= scale * s.bounds.Sign[k] * s.bounds.Z[k]
	}
}
