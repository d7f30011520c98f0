package ipm

import (
	"math"

	"github.com/irrgen/irrgen/runtime/internal/rule"
)

// restoration solves the feasibility problem of a main solver, and observes itself to stop at a point that suits that one.
type restoration struct {
	*Solver
	main     *Solver
	posed    feasibility
	restored bool
	shown    Progress
}

func (s *Solver) restoration() *restoration {
	if s.restorer == nil {
		r := &restoration{main: s, posed: feasibility{Problem: s.problem, centre: make([]float64, s.n), weights: s.weights}}
		r.Solver, s.restorer = New(&r.posed), r
	}
	return s.restorer
}

// solve starts from the main solver's iterate, and leaves its result as that one's trial point.
func (r *restoration) solve(squares bool) {
	main := r.main
	r.settings = Settings{
		Tol: max(main.settings.Tol, 1e-8), Acceptable: main.settings.Acceptable, MaxIterations: main.settings.MaxIterations,
		Omega: 1, GaussNewton: true, Observer: r, elastic: true,
		Off: main.settings.Off | rule.Predictor | rule.Correctors | rule.BarrierRetreat | rule.Discount | rule.Crawl | rule.Widening | rule.FreshMultipliers,
	}
	r.Last = Progress{Iteration: min(main.Last.Iteration+1, main.settings.MaxIterations), Kind: 'R'}
	r.status, r.restored, r.omega, r.regularisation = running, false, 1, regularisation{}
	violation := main.errors.primal
	if r.posed.theta = 0; squares {
		r.posed.theta, violation = main.now.theta, main.now.theta
	}
	r.mu = max(main.mu, min(violation, 100))
	r.posed.zeta = math.Sqrt(r.mu)
	copy(r.posed.centre, main.now.v)
	r.start()
	r.run()
	main.Last.Iteration = r.Last.Iteration - 1
	r.hand()
}

// start takes over the main solver's variables, and gives each row the excess that is optimal for them.
func (r *restoration) start() {
	main := r.main
	copy(r.X, main.X) // growth is measured from there
	r.list()
	r.best.reset()
	copy(r.now.v, main.now.v[:r.n])
	r.pair(func(own, theirs int) { r.now.v[own] = main.now.v[theirs] }, func(own, theirs int) {
		r.now.gaps[own], r.limits[own].value = main.now.gaps[theirs], main.limits[theirs].value
		r.bounds.Z[own] = min(main.bounds.Z[theirs], restorationPrice)
	})
	for k, sl := range r.slacks {
		c, w := -main.now.c[sl.row]/sl.coef, math.Abs(sl.coef)
		if sl.quadratic > 0 {
			r.now.v[r.n+k] = c
		} else if sl.linear > 0 {
			half := r.mu * w / (2 * sl.linear)
			r.now.v[r.n+k] = half + half*half/(math.Hypot(half, c/2)+math.Abs(c)/2) + max(c, 0)
		}
	}
	for k, at := range r.bounds.At {
		if k >= r.onX && r.slacks[int(at)-r.n].linear > 0 {
			r.now.gaps[k], r.bounds.Z[k] = r.now.v[at], r.mu/r.now.v[at]
		}
	}
	clear(r.Y)
	if !r.evaluate(&r.now) {
		r.status = NotFinite
	}
	r.derive()
	r.resetSearch()
}

// pair calls back with each slack and each bound that both solvers have: the bounds on x,
// and the slack that holds a hard inequality within its limits, with its bounds.
func (r *restoration) pair(slack, bound func(own, theirs int)) {
	main, own, theirs := r.main, 0, 0
	bounds := func(at, theirAt int) {
		for own < len(r.limits) && int(r.bounds.At[own]) < at {
			own++
		}
		for theirs < len(main.limits) && int(main.bounds.At[theirs]) < theirAt {
			theirs++
		}
		for ; own < len(r.limits) && int(r.bounds.At[own]) == at; own, theirs = own+1, theirs+1 {
			bound(own, theirs)
		}
	}
	for j := range r.n {
		bounds(j, j)
	}
	their := 0
	for k, sl := range r.slacks {
		if sl.linear != 0 || sl.quadratic != 0 {
			continue
		}
		for main.slacks[their].row < sl.row {
			their++
		}
		slack(r.n+k, r.n+their)
		bounds(r.n+k, r.n+their)
	}
}

// hand makes the iterate the main solver's trial point, and reports whether that is finite.
func (r *restoration) hand() bool {
	main, trial := r.main, &r.main.trial
	copy(trial.v, main.now.v)
	copy(trial.gaps, main.now.gaps)
	copy(trial.v, r.now.v[:r.n])
	r.pair(func(own, theirs int) { trial.v[theirs] = r.now.v[own] }, func(own, theirs int) { trial.gaps[theirs] = r.now.gaps[own] })
	return main.evaluate(trial) && main.absorb(trial)
}

// absorb moves the slacks of the rows that only add to the cost until those rows hold, and reports whether all is finite.
func (s *Solver) absorb(it *iterate) bool {
	k := 0
	for n, sl := range s.slacks {
		at := s.n + n
		for k < len(s.limits) && int(s.bounds.At[k]) < at {
			k++
		}
		move := -it.c[sl.row] / sl.coef
		switch r := s.problem.Row(int(sl.row)); {
		case r.free():
		case r.Soft && sl.linear != 0 && move > 0:
			it.gaps[k] += move
		case r.Soft && sl.linear == 0 && (math.IsInf(r.Hi, 1) && move > 0 || math.IsInf(r.Lo, -1) && move < 0):
			it.gaps[k] += math.Abs(move)
		default:
			continue
		}
		it.v[at], it.c[sl.row] = it.v[at]+move, 0
	}
	return s.total(it)
}

// Iterate shows the main solver's observer its own cost and infeasibility, and stops at a point that it accepts.
func (r *restoration) Iterate(p *Progress) bool {
	main := r.main
	r.restored = r.hand() && p.Kind != 'R' && main.accepts()
	r.shown = *p
	r.shown.Restoring, r.shown.Cost = true, main.trial.f
	r.shown.Primal = main.infeasibility(main.trial.c)
	if !main.settings.Observer.Iterate(&r.shown) {
		r.restored = false
		return false
	}
	return !r.restored
}

// Admits asks the main solver's observer.
func (r *restoration) Admits(x []float64) bool { return r.main.settings.Observer.Admits(x) }

// Stopped asks the main solver's observer.
func (r *restoration) Stopped() bool { return r.main.settings.Observer.Stopped() }

// Steer lets ζ follow the barrier parameter.
func (r *restoration) Steer(_ *Progress, mu, omega float64) float64 {
	if zeta := math.Sqrt(mu); zeta != r.posed.zeta {
		r.now.f, r.posed.zeta = r.now.f*zeta/r.posed.zeta, zeta
		r.derive()
	}
	return omega
}

// stationary reports whether the phase ended where no step lowers the infeasibility.
func (r *restoration) stationary() bool {
	const flat = 1e-3 // of the price
	return r.status == Optimal || r.status == Stalled && r.errors.of(0) < flat*restorationPrice
}
