// Package switches finds where the inputs of a solution jump and where its arcs on a limit begin and end,
// and gives a mesh a moving node on each jump. Where an input leaves its limit gradually the cost all but
// ignores the place of a node, so one that moved would only wander.
//
// An input is pinned on the limit that it jumps from or to, which makes the time of the jump well determined
// (Agamawi, Hager and Rao 2021). Where that is wrong its multiplier has the wrong sign, which refinement counts as a loss.
package switches

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/irrgen/irrgen/runtime/internal/model/sample"
	"github.com/irrgen/irrgen/runtime/internal/model/trajectory"
	"github.com/irrgen/irrgen/runtime/internal/numeric/quadrature"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Finder finds the switches of one phase.
type Finder struct {
	env   *kernel.Env
	phase int
	path  *sample.Path
	sides [][]state // by side of a limit, and by interval
	out   []kernel.Vec

	kinked bool // the lifted form of the phase has surfaces, whose crossings only its joints show
}

// state says how an interval lies to one side of a limit, in scaled units.
type state struct {
	room float64 // the mean distance from it
	push float64 // the mean multiplier, which is negative if the solution would leave it
	on   bool
}

// NewFinder returns a Finder for a phase, with the data that env holds at the time.
func NewFinder(p *kernel.Problem, env *kernel.Env, phase int) *Finder {
	path := sample.NewPath(p, env, phase, 1)
	f := &path.Phase.Path
	kinked := p.Lifted != nil && len(p.Lifted.Phases[phase].Surfaces) > 0
	return &Finder{kinked: kinked, env: env, phase: phase, path: path, sides: make([][]state, 2*(path.Signals()+len(f.Rows))), out: make([]kernel.Vec, f.Derived())}
}

var samples = quadrature.Gauss(kernel.Lanes)

// Find returns the structure of a solution. Given a Fault, an interval that is at fault, and would leave a limit, is taken to be off it.
func (f *Finder) Find(t *trajectory.Trajectory, fault Fault) Structure {
	const touching = 3e-4 // the room of an interval that is on a limit
	ph := &t.Phases[f.phase]
	if t.Tuning.Empty() || !(ph.TF > ph.T0) {
		return Structure{}
	}
	f.measure(t)
	var runs []run
	for side, states := range f.sides {
		for k := range states {
			if states[k].on = states[k].room < touching; states[k].on && states[k].push < 0 && fault != nil {
				excess, _ := fault(k, k)
				states[k].on = excess <= 1
			}
		}
		runs = append(runs, runsOf(ph, states, side)...)
	}
	var edges []*edge
	for n := range runs {
		runs[n].throttled = f.throttles(runs[n].side)
		for _, e := range runs[n].edges {
			if e != nil {
				e.jump, edges = f.jumps(t, e), append(edges, e)
			}
		}
	}
	courses := f.courses(t)
	for _, c := range courses {
		edges = append(edges, c.crossings...)
	}
	return Structure{Switches: merge(edges), runs: runs, courses: courses}
}

// throttles reports whether a side is a limit of zero on an input that multiplies another. That other one
// would be left undetermined if this were pinned, and the multiplier would then say nothing.
func (f *Finder) throttles(side int) bool {
	path, j := f.path, side/2
	if j >= path.Signals() || [...]float64{path.Lo[j], path.Hi[j]}[side%2] != 0 {
		return false
	}
	slot, _ := path.Slots(j)
	return slices.ContainsFunc(path.Phase.Path.Hessian, func(e kernel.Entry) bool {
		return e.I != e.J && (int(e.I) == slot || int(e.J) == slot) && int(e.J) >= path.U && int(e.I) < path.DU
	})
}

// jumps reports whether an input jumps at an edge. One in which the Hamiltonian is convex ramps
// instead, over a time that is its curvature times the distance, over the rate at which its multiplier grows.
func (f *Finder) jumps(t *trajectory.Trajectory, e *edge) bool {
	const steep = 0.02 // of an interval or two
	path, ph, j, states := f.path, &t.Phases[f.phase], e.side/2, f.sides[e.side]
	if j < ph.X.Dim || j >= path.Signals() {
		return false
	}
	if n := j - path.Signals() + len(path.Phase.Lifts); n >= 0 && path.Phase.Lifts[n].Directions == nil { // it only follows the others
		return false
	}
	fn := &path.Phase.Path
	slot, rate := path.Slots(j)
	if slices.ContainsFunc(fn.Jacobian, func(e kernel.Entry) bool { return int(e.J) == rate }) {
		return false
	}
	n := slices.Index(fn.Hessian, kernel.Entry{I: int32(slot), J: int32(slot)})
	if n < 0 {
		return true
	}
	taus := kernel.Vec(samples.Nodes)
	path.Place(0, t, e.off, &taus)
	path.Weigh(0, t, e.off, &taus)
	fn.Derive(f.env, path.In(0), f.out, kernel.Lanes)
	size := min(t.Tuning.Scales.Phases[f.phase].Vars[j], path.Hi[j]-path.Lo[j])
	bend := floats.Dot(f.out[len(fn.Rows)+len(fn.Jacobian)+n][:], samples.Weights) * size * size / (t.Tuning.Scales.Cost * (ph.Mesh[e.off+1] - ph.Mesh[e.off]))
	near := func(n int) state { return states[min(max(e.off+n*e.direction, 0), len(states)-1)] }
	return bend*max(near(0).room, near(1).room) <= steep*max(near(-1).push, near(-2).push)
}

// measure sets the states of every side that has a limit.
func (f *Finder) measure(t *trajectory.Trajectory) {
	path, ph, scales := f.path, &t.Phases[f.phase], &t.Tuning.Scales.Phases[f.phase]
	clear(f.sides)
	path.LoadBounds()
	taus, unit := kernel.Vec(samples.Nodes), (ph.TF-ph.T0)/t.Tuning.Scales.Cost
	// note takes the values of a quantity in interval k, with the mean of its multiplier.
	note := func(n, k int, values *kernel.Vec, l sample.Limits, size, multiplier float64) {
		if l.Hi > l.Lo {
			size = min(size, l.Hi-l.Lo)
		}
		for side, limit := range [...]float64{l.Lo, l.Hi} {
			if !sample.Finite(limit) {
				continue
			}
			if f.sides[2*n+side] == nil {
				f.sides[2*n+side] = slices.Repeat([]state{{room: 1}}, ph.Intervals())
			}
			s := state{push: float64(2*side-1) * multiplier * size * unit}
			if l.Soft { // on such a limit the multiplier may be anything up to the price
				s.push = math.Abs(s.push)
			}
			for lane, v := range values {
				s.room += samples.Weights[lane] * math.Abs(v-limit) / size
			}
			f.sides[2*n+side][k] = s
		}
	}
	rows := path.Phase.Path.Rows
	limited := slices.ContainsFunc(rows, func(r kernel.Row) bool { return r.Kind == kernel.Inequality })
	for k := range ph.Intervals() {
		path.Place(0, t, k, &taus)
		for j := range path.Signals() {
			if slot, _ := path.Slots(j); path.Lo[j] < path.Hi[j] {
				note(j, k, &path.In(0)[slot], sample.Limits{Lo: path.Lo[j], Hi: path.Hi[j]}, scales.Vars[j], ph.Bounds.Mean(k, j))
			}
		}
		if !limited {
			continue
		}
		path.Evaluate(1)
		for i, row := range rows {
			if row.Kind != kernel.Inequality {
				continue
			}
			values, size, multiplier := path.Rows(0)[i], scales.Rows[i], ph.Rows.Mean(k, i)
			for l := range values {
				values[l] /= path.In(0)[path.Share][l]
			}
			note(path.Signals()+i, k, &values, sample.LimitsOf(&rows[i], f.env), size, multiplier)
		}
	}
}
