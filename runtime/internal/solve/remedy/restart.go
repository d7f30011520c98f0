package remedy

import (
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/rule"
	"github.com/irrgen/irrgen/runtime/internal/solve/colloc"
	"github.com/irrgen/irrgen/runtime/internal/solve/guess"
	"github.com/irrgen/irrgen/runtime/internal/solve/meshsolve"
	"github.com/irrgen/irrgen/runtime/internal/solve/penalty"
	"github.com/irrgen/irrgen/runtime/internal/solve/survey"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// The remedies of this file start again from the guess.

// failed reports whether a solve from the guess has come to nothing so far.
func (c *Case) failed() bool { return c.cold && !c.Last.Judgeable() && !c.Near }

func (c *Case) failedPrimed() bool { return c.primed && c.Base == nil && c.failed() }

func (c *Case) again() (meshsolve.Request, bool) {
	q := c.Cold()
	c.probation = false
	return q, true
}

// simulated starts from the states that the guessed inputs lead to.
func (c *Case) simulated() (meshsolve.Request, bool) { return c.simulate(c.guesses) }

func (c *Case) simulate(guesses []kernel.Guess) (q meshsolve.Request, ok bool) {
	guesses = c.builder.Simulated(c.ctx, guesses, c.limits.Usual.Meshes)
	if guesses == nil {
		return q, false
	}
	return c.fromGuess(c.finer(), guesses, guess.Variant{}), true
}

// failedFiner reports whether a solve has failed on a finer mesh than one that it had solved.
func (c *Case) failedFiner() bool { return c.failed() && c.Base != nil }

// replay starts that mesh from the states that the coarser one's inputs truly lead to. Its own may lie across a pole between its nodes.
func (c *Case) replay() (q meshsolve.Request, ok bool) {
	guesses := c.builder.Replayed(c.ctx, &c.Base.Trajectory)
	if guesses == nil {
		return q, false
	}
	layout := survey.Layout{Config: c.limits.Usual.Config}
	for i, m := range c.Last.Stage.Meshes {
		points := slices.Repeat(c.limits.Usual.Meshes[i].Points[:1], len(m.Points))
		layout.Meshes = append(layout.Meshes, colloc.Mesh{Nodes: slices.Clone(m.Nodes), Points: points})
	}
	return c.fromGuess(layout, guesses, guess.Variant{}), true
}

// unguessed is simulated as if the model had no Guess.
func (c *Case) unguessed() (meshsolve.Request, bool) {
	return c.simulate(nil)
}

// atPole reports whether a start has failed, and the model's own guess passes through a pole.
func (c *Case) atPole() bool {
	return c.Last.AtPole && guess.Given(c.guesses) && !c.Restarted && c.Base == nil && c.failed()
}

func (c *Case) cautious() (meshsolve.Request, bool) {
	q := c.fromGuess(c.limits.Usual, c.guesses, guess.Variant{})
	q.Off, q.Weight, q.Bump = rule.Bold, penalty.Firm(), meshsolve.Visible
	return q, true
}

func (c *Case) failedUnguided() bool { return c.failed() && !guess.Given(c.guesses) }

func (c *Case) awayFromZero() (meshsolve.Request, bool) {
	return c.fromGuess(c.limits.Usual, c.guesses, guess.Variant{Generic: true}), true
}

// tooShort reports whether the first start failed in a way that too short a horizon most often explains.
func (c *Case) tooShort() bool {
	c.short = c.short || !c.Restarted && (c.Last.Sign == meshsolve.Collapsed || c.Last.Status == meshsolve.Infeasible)
	return c.short && c.failed()
}

// stretches are the factors on the free durations that are tried in turn. The first two may then shrink only step by step.
var stretches = [...]float64{5, 30, 200, 1e5}

func (c *Case) longer() (q meshsolve.Request, ok bool) {
	const held, least = 30, 0.9
	next := slices.IndexFunc(stretches[:], func(s float64) bool { return s > c.stretched })
	if next < 0 || c.Last.Status == meshsolve.Unbounded || !c.builder.MayLast(1.1*c.stretched*c.firstHorizon) {
		return q, false
	}
	c.stretched = stretches[next]
	layout := c.limits.Usual
	if c.stretched == held {
		layout = c.finer()
	}
	if q = c.fromGuess(layout, c.guesses, guess.Variant{Stretch: c.stretched}); c.stretched <= held && !c.limits.Off.Has(rule.HeldHorizon) {
		q.Least = least
	}
	return q, true
}
