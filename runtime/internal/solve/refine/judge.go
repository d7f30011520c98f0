// Package refine judges a solution's mesh, and makes a better one.
package refine

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/irrgen/irrgen/runtime/internal/check/accuracy"
	"github.com/irrgen/irrgen/runtime/internal/model/sample"
	"github.com/irrgen/irrgen/runtime/internal/model/trajectory"
	"github.com/irrgen/irrgen/runtime/internal/solve/colloc"
	"github.com/irrgen/irrgen/runtime/internal/solve/lift"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Goal says when a mesh is fine enough. A zero tolerance does not apply.
type Goal struct {
	// Accuracy bounds the local errors, the violation and the estimated error of the cost,
	// each relative to its own scale.
	Accuracy float64
	// Relative bounds the relative local error as it is reported, which depends on the units.
	Relative float64
	// Local and Violation are in the model's units.
	Local, Violation float64

	MaxIntervals func(marks int) int // of a phase with so many breaks and instants on nodes
	// The number of points of a Radau interval may vary within these.
	LeastPoints, MostPoints int
	// Spill looks ahead of a fault that a split has pushed on.
	Spill bool
}

// Noise is how far an iterate is from a solution on its own mesh, in scaled units. No finer mesh would lower that.
type Noise struct {
	Primal float64 // the largest residual at a collocation point
	Cost   float64 // what the barrier and the residuals may add to the cost
}

// doubt is the multiple of the Noise that is taken off each error.
const doubt = 3

// Verdict describes a solution.
type Verdict struct {
	Cost                                    float64 // by the model's own functions
	AbsoluteLocal, RelativeLocal, Violation float64
	CostError                               float64 // an estimate, relative to the cost
	// Excess is the largest ratio of an error to its tolerance.
	Excess float64

	// CostSize is what the cost's errors are relative to, and Falsified the part of CostError by which the cost may be too low.
	CostSize, Falsified float64
	// Feasible says that only the cost may fall short of the goal.
	Feasible   bool
	Shortfalls []accuracy.Shortfall // the worst first
}

// Refiner refines the meshes of one problem.
type Refiner struct {
	p    *kernel.Problem
	env  *kernel.Env
	goal Goal
	own
	paths    []*sample.Path
	instants []*sample.Instants

	needs   [][]need    // by phase and interval, from the last Judge
	sizes   [][]float64 // by phase and signal; see noteSizes
	history []history   // by phase
	round   int
	radau   bool                                       // the number of points may vary
	worst   [accuracy.CostError + 1]accuracy.Shortfall // by criterion
}

// own measures the errors of a solution in the model's own terms, also where the problem is a lifted one.
type own struct {
	lift  *lift.Map // or nil
	meter *accuracy.Meter
	rows  []*sample.Path
	view  trajectory.Trajectory
}

// measure returns those errors, with the scales that they are relative to.
func (o *own) measure(t *trajectory.Trajectory, shown, used *trajectory.Scales) (*accuracy.Report, *trajectory.Scales, *trajectory.Scales) {
	if o.lift == nil {
		return o.meter.Measure(t), shown, used
	}
	o.lift.Down(&o.view, t)
	return o.meter.Measure(&o.view), new(o.lift.Scales(shown)), new(o.lift.Scales(used))
}

// need holds the ratios of an interval's errors to their tolerances.
type need struct {
	local     float64 // falls with the order of the scheme, if the solution is smooth
	violation float64
	cost      float64
}

// New returns a Refiner for p with the data in env. If p is a lifted problem, lifted is its Map.
func New(p *kernel.Problem, env *kernel.Env, goal Goal, lifted *lift.Map) *Refiner {
	model := p
	if lifted != nil {
		model = lifted.Own
	}
	r := &Refiner{p: p, env: env, goal: goal, own: own{lift: lifted, meter: accuracy.New(model, env, 0)}, needs: make([][]need, len(p.Phases))}
	r.history = make([]history, len(p.Phases))
	for i := range p.Phases {
		r.rows = append(r.rows, sample.NewPath(model, env, i, 0))
		r.paths, r.instants = append(r.paths, sample.NewPath(p, env, i, 1)), append(r.instants, sample.NewInstants(p, env, i))
		r.sizes = append(r.sizes, make([]float64, r.paths[i].Signals()))
	}
	return r
}

// Reset starts a new solve.
func (r *Refiner) Reset() {
	r.round = 0
	clear(r.history)
	for _, sizes := range r.sizes {
		clear(sizes)
	}
}

// Judge measures t, a solution on the meshes whose scheme gave each interval the running cost in costs.
// Errors are relative to the scales that t shows, but no scale is taken below a small part of
// the one that it was solved with, since a variable that is all rounding has no relative accuracy.
func (r *Refiner) Judge(t *trajectory.Trajectory, meshes []colloc.Mesh, costs [][]colloc.IntervalCost, shown, used *trajectory.Scales, noise Noise) Verdict {
	report, ownShown, ownUsed := r.measure(t, shown, used)
	v := Verdict{Cost: report.Cost, AbsoluteLocal: report.AbsoluteLocal, RelativeLocal: report.RelativeLocal, Violation: report.Violation}
	cost := min(max(math.Abs(report.Cost), shown.Cost/1000), shown.Cost*100)
	v.CostSize, r.worst = cost, [len(r.worst)]accuracy.Shortfall{}
	var losses []float64
	dearest := accuracy.Shortfall{Criterion: accuracy.CostError}
	for i, mesh := range meshes {
		r.needs[i] = make([]need, len(mesh.Points))
		r.judgeErrors(i, mesh.Nodes, &report.Phases[i], &ownShown.Phases[i], &ownUsed.Phases[i], noise.Primal)
		r.noteSizes(i, &shown.Phases[i], &used.Phases[i])
		lost, falsified := r.losses(i, t, &mesh, &shown.Phases[i])
		falsified += r.addInstants(lost, i, t, &report.Phases[i], &ownShown.Phases[i])
		v.Falsified += falsified / cost
		for k, loss := range lost {
			quadrature := math.Abs(report.Phases[i].Cost[k] - costs[i][k].Running)
			loss = max(loss+quadrature+costs[i][k].Penalty-doubt*noise.Cost*used.Cost*(mesh.Nodes[k+1]-mesh.Nodes[k]), 0) / cost
			if losses, v.Falsified = append(losses, loss), v.Falsified+quadrature/cost; loss > dearest.Size {
				dearest.Size, dearest.Phase, dearest.Interval = loss, i, k
			}
		}
	}
	v.Feasible = !slices.ContainsFunc(r.worst[:], func(s accuracy.Shortfall) bool { return !(s.Ratio() <= 1) })
	if v.CostError = floats.Sum(losses); r.goal.Accuracy > 0 {
		dearest.Size, dearest.Allowed = v.CostError, r.goal.Accuracy
		r.worst[accuracy.CostError] = dearest
		r.shareCost(losses, v.CostError <= r.goal.Accuracy)
	}
	for _, s := range r.worst {
		if v.Excess = max(v.Excess, s.Ratio()); !(s.Ratio() <= 1) {
			v.Shortfalls = append(v.Shortfalls, s)
		}
	}
	slices.SortFunc(v.Shortfalls, func(a, b accuracy.Shortfall) int { return cmp.Compare(b.Ratio(), a.Ratio()) })
	if math.IsNaN(v.Excess) {
		v.Excess = math.Inf(1)
	}
	return v
}

// Excuse takes the blame for the cost's error off the intervals, if the barrier has left a gap that explains it.
func (r *Refiner) Excuse(v Verdict, gap float64) {
	for i := 0; doubt*gap > v.CostError*v.CostSize && i < len(r.needs); i++ {
		for k := range r.needs[i] {
			r.needs[i][k].cost = min(r.needs[i][k].cost, 1)
		}
	}
}

// Fault returns the largest ratio to its tolerance of an error of some intervals, and whether they overshoot a limit.
func (r *Refiner) Fault(phase, first, last int) (most float64, overshoot bool) {
	for _, n := range r.needs[phase][first : last+1] {
		most, overshoot = max(most, n.local, n.violation, n.cost), overshoot || n.violation > 1
	}
	return most, overshoot
}

// Spare keeps some intervals as they are in the next mesh, but for halving those whose residual is at fault.
func (r *Refiner) Spare(phase, first, last int) {
	for k := first; k <= last; k++ {
		n := &r.needs[phase][k]
		*n = need{min(n.local, 2), min(n.violation, 1), min(n.cost, 1)}
	}
}

// Allow sets the least and the most points of a Radau interval.
func (r *Refiner) Allow(least, most int) { r.goal.LeastPoints, r.goal.MostPoints = least, most }

// shareCost sets each interval's need from its loss. If the sum is within the goal, none is at fault.
func (r *Refiner) shareCost(losses []float64, met bool) {
	level := waterLevel(losses, r.goal.Accuracy/2)
	for _, needs := range r.needs {
		for k := range needs {
			if needs[k].cost, losses = losses[0]/level, losses[1:]; met {
				needs[k].cost = min(needs[k].cost, 1)
			}
		}
	}
}

// note records an error, and returns its ratio to what is allowed.
func (r *Refiner) note(s accuracy.Shortfall) float64 {
	if !(s.Ratio() <= r.worst[s.Criterion].Ratio()) {
		r.worst[s.Criterion] = s
	}
	return s.Ratio()
}

// waterLevel returns the level at which the values, each cut off there, sum to the budget.
func waterLevel(values []float64, budget float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	for i, v := range sorted {
		if level := budget / float64(len(sorted)-i); v > level {
			return level
		}
		budget -= v
	}
	return sorted[len(sorted)-1] + budget
}

// tolerance returns the stricter of a relative and an absolute tolerance.
func (g Goal) tolerance(scale, absolute float64) float64 {
	tol := math.Inf(1)
	if g.Accuracy > 0 {
		tol = g.Accuracy * scale
	}
	if absolute > 0 {
		tol = min(tol, absolute)
	}
	return tol
}

func (r *Refiner) judgeErrors(phase int, mesh []float64, errs *accuracy.Phase, shown, used *trajectory.PhaseScales, primal float64) {
	// Where an input jumps, a curved limit on it is overshot on any mesh. In an interval shorter
	// than an instant the excess therefore counts by its integral.
	const least, instant = 1e-3, 1e-5
	needs, goal := r.needs[phase], r.goal
	at := func(c accuracy.Criterion, k, index int, size, allowed, scale float64) accuracy.Shortfall {
		return accuracy.Shortfall{Criterion: c, Size: size, Allowed: allowed, Scale: scale, Phase: phase, Interval: k, Index: index}
	}
	if goal.Violation == 0 && goal.Accuracy == 0 {
		goal.Violation = goal.Local
	}
	for i, row := range r.rows[phase].Phase.Path.Rows {
		jumps := r.rows[phase].Steered(i)
		scale := max(shown.Rows[i], least*used.Rows[i])
		local := goal.tolerance(scale*shown.Duration, goal.Local)
		if goal.Relative > 0 {
			local = min(local, goal.Relative*errs.Divisor[i])
		}
		for k := range needs {
			if row.Kind.Equation() {
				size := max(errs.Local[k*errs.Rows+i]-doubt*primal*used.Rows[i]*used.Duration*(mesh[k+1]-mesh[k]), 0)
				needs[k].local = max(needs[k].local, r.note(at(accuracy.LocalError, k, i, size, local, scale)))
			}
			allowed := goal
			if share := mesh[k+1] - mesh[k]; jumps && share < instant {
				allowed.Accuracy *= instant / share
			}
			size := max(errs.Excess[k*errs.Rows+i]-doubt*primal*used.Rows[i], 0)
			needs[k].violation = max(needs[k].violation, r.note(at(accuracy.Violation, k, i, size, allowed.tolerance(scale, goal.Violation), scale)))
		}
	}
	for j := range errs.Vars {
		scale := max(shown.Vars[j], least*used.Vars[j])
		tol := goal.tolerance(scale, goal.Violation)
		for k := range needs {
			needs[k].violation = max(needs[k].violation, r.note(at(accuracy.BoundViolation, k, j, errs.BoundExcess[k*errs.Vars+j], tol, scale)))
		}
	}
}
