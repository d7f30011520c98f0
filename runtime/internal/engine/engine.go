// Package engine drives a solve: it scales the problem, chooses ρ, and refines the mesh.
package engine

import (
	"context"
	"errors"

	"github.com/irrgen/irrgen/runtime/internal/trajectory"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Solver solves one Problem again and again, with the data that its Env holds at the time.
type Solver struct{}

// Start says where a solve begins.
type Start struct {
	// Guess has an entry for each phase, nil where the model has no Guess.
	Guess []kernel.Guess
	// From, if set, is used instead, on any mesh. It may be the last Result's own trajectory.
	From *trajectory.Trajectory
	// Shift is how far along From, in time, the new start lies.
	Shift float64
}

// New returns a solver. On a fixed mesh it allocates all that its solves need.
func New(p *kernel.Problem, env *kernel.Env, o Options) *Solver { return &Solver{} }

// Solve solves with the data in the Env, which must be prepared and have no crossed limits.
func (s *Solver) Solve(ctx context.Context, start Start) *Result { return &Result{Status: Stalled} }

// Sensitivity sets d to the derivative of the last solution along Env.DData, from the last
// factorisation, and returns that of the cost. Curves of d are on the solution's mesh, at fixed S.
func (s *Solver) Sensitivity(d *trajectory.Trajectory) (cost float64, err error) {
	return 0, errors.New("not written yet")
}
