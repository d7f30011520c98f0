package ipm

import "gonum.org/v1/gonum/floats"

// Change is a small change in a Problem, at its solution.
type Change interface {
	// Limits and Row give the changes in the limits and the price.
	Limits(j int) (lo, hi float64)
	Row(i int) Row
	// Residuals sets the changes in ∇L and in c, and returns that in f, when the
	// variables move by dx, which is zero but for the fixed ones.
	Residuals(x, y, dx, lagrangian, c []float64) float64
}

// Respond sets d to the first-order change in the solution that follows from a change in the problem,
// and returns that in the cost. It fails if the Newton system at the solution is singular.
func (s *Solver) Respond(change Change, d *Point) (cost float64, ok bool) {
	n := s.n
	clear(d.X)
	clear(d.Z)
	for _, j := range s.fixed {
		d.X[j], _ = change.Limits(int(j))
	}
	r, c := s.trial.v, s.trial.c
	clear(r)
	cost = change.Residuals(s.now.v[:n], s.Y, d.X, r[:n], c)
	for i, w := range s.weights[n:] {
		if row := s.problem.Row(i); row.Lo == row.Hi {
			c[i] -= w * change.Row(i).Lo
		}
	}
	for k := range s.slacks {
		if sl := &s.slacks[k]; sl.linear != 0 {
			r[n+k] = s.weight(n+k) * change.Row(int(sl.row)).Price
			cost += r[n+k] * s.now.v[n+k]
		}
	}
	b := &s.bounds
	for k, at := range b.At {
		r[at] -= s.stiffness(k) * s.shift(k, change)
	}
	for _, j := range s.fixed {
		r[j] = 0
	}
	for _, i := range s.ignored {
		c[i] = 0
	}

	// The factors of the last step belong to the iterate before. Where the optimum is not unique,
	// a trace of δ picks the least change.
	if s.refactor(0) != sound && s.refactor(1e-9) != sound {
		return 0, false
	}
	s.condense(r, c)
	if !s.problem.Solve(s.sol, s.rhs) {
		return 0, false
	}
	s.expand()
	floats.Add(d.X, s.dv[:n])
	copy(d.Y, s.sol[n:])
	for k, j := range b.At[:s.onX] {
		d.Z[j] += b.Z[k] / s.now.gaps[k] * (s.dv[j] - s.shift(k, change))
	}
	cost += floats.Dot(s.grad[:n], s.dv[:n])
	for k := range s.slacks {
		cost += s.slacks[k].linear * s.dv[n+k]
	}
	return cost, true
}

// shift returns the change in a bound's limit.
func (s *Solver) shift(k int, change Change) float64 {
	var lo, hi float64
	if at := int(s.bounds.At[k]); at < s.n {
		lo, hi = change.Limits(at)
	} else if sl := &s.slacks[at-s.n]; sl.linear == 0 {
		row := change.Row(int(sl.row))
		lo, hi = row.Lo, row.Hi
	}
	if s.bounds.Sign[k] > 0 {
		return lo
	}
	return hi
}

// Unpenalised returns the solution with its multipliers carried, to first order, to ω = 0.
// They are valid until the next call of any method.
func (s *Solver) Unpenalised() Point {
	p := s.Point
	if s.status != Optimal || s.now.residual == 0 || s.Last.Iteration == 0 && s.refactor(0) != sound {
		return p
	}
	r := s.trial.v
	clear(r)
	clear(s.trial.c)
	for k := range s.slacks {
		r[s.n+k] = s.omega * s.slacks[k].quadratic * s.now.v[s.n+k]
	}
	s.condense(r, s.trial.c)
	s.problem.Substitute(s.sol, s.rhs) // the derivative in log ω
	if floats.SubTo(s.trial.c, s.Y, s.sol[s.n:]); !floats.HasNaN(s.trial.c) {
		p.Y = s.trial.c
	}
	return p
}

// Scratch returns room for the rows, until the next call of any other method.
func (s *Solver) Scratch() []float64 { return s.trial.c }
