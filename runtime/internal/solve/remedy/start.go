package remedy

import (
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/model/trajectory"
	"github.com/irrgen/irrgen/runtime/internal/rule"
	"github.com/irrgen/irrgen/runtime/internal/solve/colloc"
	"github.com/irrgen/irrgen/runtime/internal/solve/guess"
	"github.com/irrgen/irrgen/runtime/internal/solve/meshsolve"
	"github.com/irrgen/irrgen/runtime/internal/solve/penalty"
	"github.com/irrgen/irrgen/runtime/internal/solve/refine"
	"github.com/irrgen/irrgen/runtime/internal/solve/scaling"
	"github.com/irrgen/irrgen/runtime/internal/solve/survey"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Cold returns the first request of a solve from the guess.
func (c *Case) Cold() meshsolve.Request {
	q := c.fromGuess(c.limits.Usual, c.guesses, guess.Variant{})
	c.cold, c.firstHorizon = true, c.horizon
	c.probation = c.limits.Refine && !c.limits.Off.Has(rule.EarlySimulation)
	c.watch(&q)
	return q
}

// fromGuess returns a request from a guess, on the layout that the guess asks for instead of the usual one.
func (c *Case) fromGuess(usual survey.Layout, guesses []kernel.Guess, v guess.Variant) meshsolve.Request {
	c.build(guesses, usual.Meshes, v)
	c.Planner.Forget()
	c.Planner.Set(&c.start, 0)
	c.Planner.Stamp(&c.start)
	c.estimator.Estimate(&c.guessed, &c.start, scaling.Guess)
	layout := c.surveyor.Choose(usual, c.limits.Freedom, &c.start, &c.guessed)
	layout.Meshes = c.Planner.Align(layout.Meshes)
	if !slices.EqualFunc(layout.Meshes, usual.Meshes, func(a, b colloc.Mesh) bool { return slices.Equal(a.Nodes, b.Nodes) }) {
		c.build(guesses, layout.Meshes, v)
		c.Planner.Stamp(&c.start)
	}
	c.Base, c.Plain, c.Near, c.probation, c.horizon = nil, nil, false, false, c.guessed.Time
	q := meshsolve.Request{Manner: c.manner(layout), Scales: &c.guessed, From: &c.start, Bump: meshsolve.Visible}
	// A start at zero is often one of symmetry, where whole rows of the Jacobian vanish.
	// Even a good guess gets a trace of that, or the iterates could never leave its plane of symmetry.
	if guess.Given(guesses) {
		q.Bump = meshsolve.Trace
	}
	return q
}

// build sets the start from a guess. A lifted problem's own guesses have their lifts already.
func (c *Case) build(guesses []kernel.Guess, meshes []colloc.Mesh, v guess.Variant) {
	c.builder.Build(&c.start, guesses, meshes, v)
	for i := 0; c.limits.Lift != nil && i < len(meshes); i++ {
		if i >= len(guesses) || guesses[i] == nil {
			c.limits.Lift.Complete(&c.start, i)
		}
	}
}

func (c *Case) aligned(l survey.Layout) survey.Layout {
	l.Meshes = c.Planner.Align(l.Meshes)
	return l
}

func (c *Case) manner(l survey.Layout) meshsolve.Manner {
	m := meshsolve.Manner{Stage: c.mesh.First(l.Config, l.Meshes), Alpha: c.limits.Alpha, Tightness: firstTightness}
	if slices.ContainsFunc(c.problem.Phases, func(ph kernel.Phase) bool { return len(ph.Surfaces) > 0 }) {
		m.Sharpness = firstSharpness
	}
	return m
}

// Primed returns the first request of a solve from the solution on a coarser mesh, or by another method.
func (c *Case) Primed(from *meshsolve.Outcome) meshsolve.Request {
	q := from.Resume(meshsolve.Interpolated)
	c.Planner.Set(&from.Trajectory, 0)
	q.Manner, q.Weight = c.manner(c.aligned(c.limits.Usual)), from.Weight.Primed(penalty.Pull(c.problem, &from.Trajectory, from.Objective))
	c.cold, c.primed = true, true
	c.watch(&q)
	return q
}

// Warm returns the first request of a solve from a trajectory, which keeps that one's tuning for as long as it suits.
func (c *Case) Warm(from *trajectory.Trajectory, shift float64) meshsolve.Request {
	const grown, dwarfed, firstMu = 30, 1e3, 0.1
	tuning := &from.Tuning
	q := meshsolve.Request{Scales: &c.scales, From: from, Shift: shift, Multipliers: meshsolve.Interpolated}
	if !tuning.Empty() {
		q.Weight, q.Mu = penalty.Stored(tuning, shift), min(tuning.Mu, firstMu)
	}
	var growth scaling.Growth
	if !tuning.Empty() {
		growth = c.estimator.Growth(from)
	}
	switch {
	case tuning.Empty():
		c.estimator.Estimate(&c.scales, from, scaling.Solution)
	case growth.Pull > grown*max(growth.Variables, 1) || growth.Pull > grown && tuning.Mu > 0:
		// The data, or an unfinished solve, have changed what is at stake. The trajectory still serves, but nothing that was tuned to it.
		c.estimator.Grow(&c.scales, from, growth.Pull)
		q.Weight, q.Mu, q.Multipliers = q.Weight.Anew(), firstMu, meshsolve.None
	case growth.Ends > grown:
		c.estimator.Estimate(&c.scales, from, scaling.Guess)
		if growth.Ends > dwarfed*max(growth.Variables, 1) && c.scales.Cost > dwarfed*tuning.Scales.Cost {
			return c.Cold() // beside the new data the whole trajectory is nothing
		}
		c.scales.Cover(&tuning.Scales)
	case shift == 0:
		q.Scales, q.Multipliers = &tuning.Scales, meshsolve.Exact
	default:
		q.Scales = &tuning.Scales
	}
	c.Planner.Set(from, shift)
	c.jolted = growth.Ends > dwarfed
	q.Manner, c.shifted = c.manner(c.aligned(c.layoutOf(from, shift))), shift != 0 && !c.jolted
	c.watch(&q)
	return q
}

// layoutOf returns the layout to start on. Refinement goes on from that of an earlier solution.
func (c *Case) layoutOf(from *trajectory.Trajectory, shift float64) survey.Layout {
	usual := c.limits.Usual
	if !c.limits.Refine {
		return usual
	}
	l := survey.Layout{Config: usual.Config}
	if c.limits.Scheme && from.Tuning.Radau {
		l.Config.Family = colloc.Radau
	}
	for i := range from.Phases {
		ph := &from.Phases[i]
		if ph.Intervals() > c.limits.Budget.For(len(ph.Breaks)+len(c.env.Instants[i])) {
			return usual
		}
		mesh := colloc.Mesh{Nodes: c.Planner.Carried(i, ph, shift)}
		mesh.Points = slices.Repeat(usual.Meshes[i].Points[:1], len(mesh.Nodes)-1)
		for k := 0; l.Config.Family == colloc.Radau && k < len(mesh.Points); k++ {
			before, _ := trajectory.Locate(ph.Mesh, (mesh.Nodes[k]+mesh.Nodes[k+1])/2)
			mesh.Points[k] = min(max(mesh.Points[k], ph.X.Degree(before)), colloc.MaxRadau)
		}
		l.Meshes = append(l.Meshes, mesh)
	}
	return l
}

// finer returns the usual layout with more intervals, if the mesh may change.
func (c *Case) finer() survey.Layout {
	l := c.limits.Usual
	if first := l.Meshes[0]; c.limits.Refine && 4*len(first.Points) <= c.limits.MaxIntervals/2 {
		l.Meshes = slices.Repeat([]colloc.Mesh{refine.Uniform(2*len(first.Points), first.Points[0])}, len(l.Meshes))
	}
	return l
}
