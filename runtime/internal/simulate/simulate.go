// Package simulate applies the inputs of a solution to its model, to find what they really achieve.
package simulate

import (
	"context"

	"github.com/irrgen/irrgen/runtime/internal/trajectory"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Result is the outcome of a simulation.
type Result struct {
	// Cost is the cost achieved, with the price of broken soft constraints.
	Cost float64
	// Drift is the largest distance between a simulated state and the solution's,
	// relative to 1 + the largest magnitude of that state.
	Drift  float64
	Phases []Phase
}

// Phase is the simulation of one phase.
type Phase struct {
	T     []float64   // equally spaced times, both ends included
	X, U  [][]float64 // X[i][n] is state i at T[n]; U holds the inputs as applied
	Drift []float64   // the largest distance of each state from the solution's, in its own units
}

// Reason says why a simulation would mislead.
type Reason int

// The reasons.
const (
	HighIndex Reason = iota + 1 // the equations do not give the slopes without being differentiated
	Unstable                    // the dynamics amplify even tiny errors into a large drift
	Failed                      // the integrator could not reach the end
)

// Error reports that a simulation has no meaningful result.
type Error struct {
	Reason Reason
	Detail string // a clause in the user's terms
}

// Error implements the error interface.
func (e *Error) Error() string { return "simulation is not meaningful: " + e.Detail }

// Run simulates t, and records each phase at the given number of times, which may be zero.
// The error is an *Error, or that of the context.
func Run(ctx context.Context, p *kernel.Problem, env *kernel.Env, t *trajectory.Trajectory, samples int) (*Result, error) {
	return nil, &Error{Failed, "not written yet"}
}
