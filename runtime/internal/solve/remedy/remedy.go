// Package remedy decides where a solve starts, and what to try when a solve on one mesh has failed or found less than it should.
package remedy

import (
	"math/bits"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/rule"
	"github.com/irrgen/irrgen/runtime/internal/solve/colloc"
	"github.com/irrgen/irrgen/runtime/internal/solve/meshsolve"
	"github.com/irrgen/irrgen/runtime/internal/solve/switches"
)

// Remedy is one answer to an outcome.
type Remedy struct {
	Rule rule.Set
	Why  string // for the log

	most  int // times that it may be taken in each scope
	scope scope

	applies func(c *Case) bool
	// next returns the request that follows from c.Last, unless none can be made after all.
	next func(c *Case) (meshsolve.Request, bool)
	// helped, if set, says whether the outcome of that request is to replace c.Last.
	helped func(c *Case, out *meshsolve.Outcome) bool
}

// scope is the part of a solve in which the uses of a remedy are counted. One that is counted for the whole solve starts afresh.
type scope uint8

const (
	eachMesh scope = iota
	eachStart
	eachSolve
)

// table lists the remedies in the order in which they are considered.
var table = [...]Remedy{
	{realign, "an end has reached another piece of the schedule", 100, eachMesh, (*Case).isAstray, (*Case).follow, nil},
	{unpin, "trying whether an end can leave its break", 100, eachMesh, (*Case).solved, (*Case).unpin, nil},

	// These go on from a solution.
	{tighten, "the lifts exceed their kinks; raising the price of that", 8, eachStart, (*Case).slack, (*Case).tighten, nil},
	{rule.Escape, "there are better inputs across a kink; trying those", escapesPerShare, eachStart, (*Case).kinked, (*Case).escape, (*Case).cheaper},
	{rule.Escape, "there are better inputs across a kink; trying those", 2 * escapesPerShare, eachStart, (*Case).kinked, (*Case).escape, (*Case).cheaper},
	{rule.Escape, "there are better inputs across a kink; trying those", 3 * escapesPerShare, eachStart, (*Case).kinked, (*Case).escape, (*Case).cheaper},
	{rule.LeaveSaddle, "this is a saddle point; going on from beside it", 1, eachMesh, (*Case).atSaddle, (*Case).leaveSaddle, (*Case).descended},
	{rule.RescaleCost, "the cost is far smaller than its scale", 10, eachMesh, (*Case).mayBeOverrated, (*Case).rescaleCost, (*Case).converged},
	{rule.Unwind, "an angle swings the long way round; trying the short way", 4, eachMesh, (*Case).wound, (*Case).unwind, (*Case).noDearer},
	{rule.HeldHorizon, "letting the horizon shrink", halvings + 1, eachStart, (*Case).held, (*Case).release, nil},

	// These answer a run that was paused.
	{still, "the moving nodes have not settled; going back to fixed ones", 1, eachMesh, (*Case).unsettled, (*Case).fixNodes, nil},
	{rule.AvoidPole, "the guess passes through a pole; trying a simulation without it", 1, eachSolve, (*Case).atPole, (*Case).unguessed, nil},
	{rule.EarlySimulation, "this is slow to meet the equations; trying a simulation of the guess", 1, eachSolve, (*Case).lost, (*Case).divert, nil},
	{rule.Rescale, "the variables have outgrown their scales", 10, eachMesh, (*Case).outgrown, (*Case).rescale, (*Case).noLoss},
	{guessAgain, "trying the guess again, for longer", 1, eachSolve, (*Case).failedProbation, (*Case).again, nil},

	// These answer a failure, and keep what they can of it.
	{rule.FreeSlopes, "trying again with free slopes at the ends", 1, eachStart, (*Case).choked, (*Case).freeSlopes, (*Case).keepsLimits},
	{rule.FinerMesh, "trying whether a finer mesh shrinks the infeasibility", 8, eachStart, (*Case).infeasible, (*Case).finerMesh, (*Case).shrank},

	// These start again.
	{unprimed, "trying again from the guess", 1, eachSolve, (*Case).failedPrimed, (*Case).again, nil},
	{rule.LongerHorizon, "trying again from a longer horizon", 2, eachSolve, (*Case).tooShort, (*Case).longer, nil},
	{rule.Replay, "trying again from a simulation of the last solution", 1, eachSolve, (*Case).failedFiner, (*Case).replay, nil},
	{rule.Simulation, "trying again from a simulation of the guess", 1, eachSolve, (*Case).failed, (*Case).simulated, nil},
	{rule.Caution, "trying again with a firm penalty and a cautious barrier", 1, eachSolve, (*Case).failed, (*Case).cautious, nil},
	{rule.AwayFromZero, "trying again from a start away from zero", 1, eachSolve, (*Case).failedUnguided, (*Case).awayFromZero, nil},
	{rule.LongerHorizon, "trying again from a longer horizon", len(stretches), eachSolve, (*Case).failed, (*Case).longer, nil},
}

// These stand for the remedies that only complete what something else began, and so cannot be switched off.
const tighten, still, unpin, realign, guessAgain, unprimed rule.Set = 1 << 58, 1 << 59, 1 << 60, 1 << 61, 1 << 62, 1 << 63

// Restarts reports whether the remedy starts afresh.
func (r *Remedy) Restarts() bool { return r.scope == eachSolve }

// taken returns how often a remedy has been taken in its scope.
func (c *Case) taken(r rule.Set) *int { return &c.counts[bits.TrailingZeros64(uint64(r))] }

// Next returns the first remedy that applies, with its request, or nil.
func (c *Case) Next() (*Remedy, meshsolve.Request) {
	for i := range table {
		r := &table[i]
		if *c.taken(r.Rule) >= r.most || c.limits.Off.Has(r.Rule) || !r.applies(c) {
			continue
		}
		*c.taken(r.Rule)++
		q, ok := r.next(c)
		if !ok {
			continue
		}
		if c.trial = r; r.Restarts() {
			c.renew(eachStart)
			c.Restarted = true
		}
		c.watch(&q)
		return r, q
	}
	return nil, meshsolve.Request{}
}

// Take records an outcome. That of a remedy which did no good is dropped.
func (c *Case) Take(out *meshsolve.Outcome) {
	trial := c.trial
	if c.trial = nil; trial != nil && trial.helped != nil && !trial.helped(c, out) {
		*c.taken(trial.Rule) = trial.most
		return
	}
	if c.Last, c.astray = out, c.checkEnds(out); out.Status == meshsolve.Optimal && c.RanAway(out.Scales()) {
		out.Status = meshsolve.Unbounded
	}
}

// Refined puts a request that goes on from Last on finer meshes, with moving nodes on the switches, and completes it.
func (c *Case) Refined(q *meshsolve.Request, config colloc.Config, meshes []colloc.Mesh, found []switches.Structure) {
	// A first mesh without the penalty was for a model that seemed stiff, as a slow guess can make it.
	first := config.Penalise && !c.Last.Stage.Config.Penalise && c.limits.Scheme && !c.limits.Off.Has(rule.Resurvey)
	if first && !c.surveyor.Stiff(meshes, &c.Last.Trajectory, q.Scales) {
		config.Family = c.limits.Usual.Config.Family
	}
	c.Planner.Forget()
	c.Planner.Set(&c.Last.Trajectory, 0)
	meshes = slices.Clone(c.Planner.Align(meshes))
	for i := range found {
		meshes[i] = found[i].Place(&meshes[i], &c.Last.Trajectory.Phases[i])
	}
	q.Stage, q.Sharpness, q.Tightness = c.mesh.On(config, meshes), 0, c.refinedTightness(q.Tightness)
	if c.coasts() {
		q.MostMu /= sharper
	}
	if config.Moving && !c.Last.Stage.Config.Moving {
		c.Plain = c.Last
	}
	c.Base, c.probation = c.Last, false
	c.renew(eachMesh)
	c.watch(q)
}

// renew allows the remedies again whose scope has ended.
func (c *Case) renew(ended scope) {
	for i := range table {
		if table[i].scope <= ended {
			*c.taken(table[i].Rule) = 0
		}
	}
}

// watch sets the signs that the remedies could still answer.
func (c *Case) watch(q *meshsolve.Request) {
	const watchedRescalings = 5 // a run that is not watched can show the cost to be unbounded
	on := func(r rule.Set) bool { return !c.limits.Off.Has(r) }
	q.Watch.Growth = on(rule.Rescale) && *c.taken(rule.Rescale) < watchedRescalings && (c.horizon > 0 || c.Base != nil || c.jolted)
	q.Watch.Slow = on(rule.EarlyJudgement) && c.limits.Refine && q.Stage.Config.Collocate
	if q.Watch.Joints = 0; moving(q.Stage) {
		q.Watch.Joints = c.patience()
	}
	q.Watch.Lost = c.probation || on(rule.EarlySimulation) && c.cold && c.Base != nil && *c.taken(rule.Simulation) == 0
	if on(rule.Collapse) && q.Watch.Growth && q.Off == 0 && c.horizon > 0 && c.builder.MayLast(2*c.horizon) {
		q.Watch.Horizon = c.horizon
	}
}
