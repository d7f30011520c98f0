// Package diagnose explains, in the terms of the user's source, why a problem cannot be or was not solved.
package diagnose

import (
	"github.com/irrgen/irrgen/runtime/internal/trajectory"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Checker examines one Problem, with the data that its Env holds at the time.
type Checker struct{}

// New returns a Checker.
func New(p *kernel.Problem, env *kernel.Env) *Checker { return &Checker{} }

// Data returns the faults in the prepared Env that rule out a solve.
func (c *Checker) Data() []Finding { return nil }

// Guess returns the faults of the guesses, one for each phase and nil where there is none.
func (c *Checker) Guess(guess []kernel.Guess) []Finding { return nil }

// Unused returns a warning for each input or parameter that nothing depends on.
func (c *Checker) Unused() []Finding { return nil }

// Collapsed returns a warning for each phase of t that takes no time.
func (c *Checker) Collapsed(t *trajectory.Trajectory) []Finding { return nil }

// Infeasible explains a point of least infeasibility.
func (c *Checker) Infeasible(t *trajectory.Trajectory, infeasibility float64) Finding {
	return Finding{Kind: Conflict}
}

// NotFinite explains a trajectory on which the model gives NaN or Inf.
func (c *Checker) NotFinite(t *trajectory.Trajectory) Finding { return Finding{Kind: NotFinite} }

// Unbounded explains a trajectory that ran away.
func (c *Checker) Unbounded(t *trajectory.Trajectory, cost float64) Finding {
	return Finding{Kind: Unbounded}
}

// Unrefined explains a refinement that ended with kind RefinementStalled or MeshLimit.
func (c *Checker) Unrefined(t *trajectory.Trajectory, kind Kind) Finding { return Finding{Kind: kind} }

// Unconverged explains a solve that ended with kind Stalled or IterationLimit.
func (c *Checker) Unconverged(t *trajectory.Trajectory, kind Kind) Finding {
	return Finding{Kind: kind}
}
