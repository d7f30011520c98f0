package remedy

import (
	"context"
	"math"

	"github.com/irrgen/irrgen/runtime/internal/check/accuracy"
	"github.com/irrgen/irrgen/runtime/internal/model/trajectory"
	"github.com/irrgen/irrgen/runtime/internal/solve/align"
	"github.com/irrgen/irrgen/runtime/internal/solve/angle"
	"github.com/irrgen/irrgen/runtime/internal/solve/colloc"
	"github.com/irrgen/irrgen/runtime/internal/solve/guess"
	"github.com/irrgen/irrgen/runtime/internal/solve/lift"
	"github.com/irrgen/irrgen/runtime/internal/solve/meshsolve"
	"github.com/irrgen/irrgen/runtime/internal/solve/scaling"
	"github.com/irrgen/irrgen/runtime/internal/solve/survey"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Limits are what the options allow the remedies.
type Limits struct {
	Spaced bool // the user has placed the nodes of the usual layout

	Usual survey.Layout // as the options give it
	survey.Freedom
	Refine   bool // the mesh may change
	Accuracy float64
	Budget   align.Budget
	Alpha    [][]float64 // as in meshsolve.Manner
	// Meter is set on a fixed mesh whose limits are to hold everywhere.
	Meter *accuracy.Meter
	// Lift is set if the problem is a lifted one.
	Lift *lift.Map
}

// Case is one solve as the remedies see it: what has been tried, and what came of it.
type Case struct {
	limits    Limits
	Planner   *align.Planner // or nil
	problem   *kernel.Problem
	env       *kernel.Env
	mesh      *meshsolve.Solver
	builder   *guess.Builder
	estimator *scaling.Estimator
	surveyor  *survey.Surveyor
	unwinders []*angle.Unwinder

	// A Request may point to these.
	start           trajectory.Trajectory
	scales, guessed trajectory.Scales // the second are those of the latest start from a guess

	record
}

// record is all that a Case remembers, and only for one solve.
type record struct {
	Last *meshsolve.Outcome // to go on from
	Base *meshsolve.Outcome // on the mesh before, or nil
	// Plain is the last before nodes began to move, or nil.
	Plain *meshsolve.Outcome

	// Near says that refinement has failed, but with errors too small for another start to mend.
	Near      bool
	Restarted bool
	// Still says that moving nodes have been given up.
	Still bool

	ctx     context.Context
	guesses []kernel.Guess

	cold, primed bool    // the solve began from the guess; through a primer
	shifted      bool    // it is a step of a control loop
	jolted       bool    // an end has moved so far that the scales of what it moves are those of noise, so growth is watched as from a guess
	probation    bool    // the start in progress is given up if it is slow to meet the equations
	horizon      float64 // of the latest start from a guess, or zero
	firstHorizon float64

	astray    bool    // Last is, whatever its status
	explained bool    // an infeasibility has been tried on a finer mesh, and that has ended the matter
	short     bool    // a failure has pointed to too short a horizon
	stretched float64 // the largest factor on the horizon so far

	counts [64]int // by rule
	trial  *Remedy // that made the request in progress, or nil
}

// New returns a Case for the solves of mesh.
func New(p *kernel.Problem, env *kernel.Env, mesh *meshsolve.Solver, limits Limits) *Case {
	c := &Case{
		limits: limits, problem: p, env: env, mesh: mesh, builder: guess.New(p, env), estimator: scaling.New(p, env),
		scales: scaling.NewScales(p), guessed: scaling.NewScales(p),
	}
	for i := range p.Phases {
		c.unwinders = append(c.unwinders, angle.New(p, env, i))
	}
	c.surveyor = survey.New(p, env)
	c.Planner = align.New(p, env, len(limits.Usual.Meshes[0].Points), align.Settings{
		Refine: limits.Refine, Even: limits.Usual.Config.Hold != colloc.SchemeHold, Spaced: limits.Spaced, Budget: limits.Budget, Off: limits.Off,
	})
	return c
}

// Reserve takes the memory for starts like t.
func (c *Case) Reserve(t *trajectory.Trajectory) {
	c.builder.Reserve(&c.start, c.limits.Usual.Meshes)
	c.start.CopyFrom(t)
}

// Open forgets the solve before.
func (c *Case) Open(ctx context.Context, guesses []kernel.Guess) {
	c.record = record{ctx: ctx, guesses: guesses, stretched: 1}
	c.Planner.Open()
}

// Close lets go of the context.
func (c *Case) Close() { c.ctx = nil }

// RanAway reports whether the scales have gone so far from the guess's that the solution only
// follows a cost with no minimum until rounding stops it.
func (c *Case) RanAway(now *trajectory.Scales) bool {
	const far = 1e12
	if c.horizon == 0 {
		return false
	}
	fading := now.Time > 1e3*c.horizon && math.Abs(c.Last.Objective) < c.guessed.Cost/far
	for i, ph := range now.Phases {
		for j, scale := range ph.Vars {
			if now.Time < 1e-6*c.horizon && scale > far*c.guessed.Phases[i].Vars[j] {
				return true
			}
		}
	}
	return fading || now.Time > far*c.horizon
}
