package engine

import (
	"math"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/colloc"
	"github.com/irrgen/irrgen/runtime/internal/refine"
	"github.com/irrgen/irrgen/runtime/internal/trajectory"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// attempt solves on the first mesh. If that fails it tries what most often helps, and if
// nothing does it reports the failure that says most.
func (s *Solver) attempt(start Start) {
	switch {
	case start.From != nil:
		s.solveWarm(start.From, start.Shift)
	case s.primer == nil || !s.fromPrimer(start):
		s.fromGuess(start.Guess, false)
	}
	if !s.failed() {
		return
	}
	s.kept.keep(s)
	if s.result.Status == Infeasible && s.nlp.Strict() && s.leniently() {
		return
	}
	if start.From == nil {
		s.cautious = true
		s.note("trying again with a cautious barrier, from beside the guess")
		if s.fromGuess(start.Guess, false); s.settled() {
			return
		}
		if len(start.Guess) == 0 || slices.ContainsFunc(start.Guess, func(g kernel.Guess) bool { return g == nil }) {
			s.note("trying again from a guess away from zero")
			if s.fromGuess(start.Guess, true); s.settled() {
				return
			}
		}
		if s.options.Refine && s.mayBeTheMesh() {
			s.note("trying again on a finer mesh")
			s.stage = newStage(s.transcription, slices.Repeat([]colloc.Mesh{refine.Uniform(finer*s.options.Intervals, s.options.Points)}, len(s.meshes)))
			if s.fromGuess(start.Guess, false); s.settled() {
				return
			}
		}
	}
	s.kept.restore(s)
}

// fromPrimer starts a penalty method from a collocation solution, and reports whether there was one.
// From the guess, a penalty that is stiff enough to be accurate makes every step short.
func (s *Solver) fromPrimer(start Start) bool {
	first := s.primer.Solve(s.ctx, start)
	s.result.Iterations, s.result.History = first.Iterations, append(s.result.History, first.History...)
	if first.Status != Optimal {
		return false
	}
	s.scales.CopyFrom(&s.primer.scales)
	s.primer.measurePull()
	s.pull, s.watching, s.ipm.Last = s.primer.pull, false, s.primer.ipm.Last
	s.omega = s.firstOmega()
	s.resume(&first.Trajectory, 0)
	return true
}

const finer = 5

// mayBeTheMesh reports whether the failure is one that a coarse mesh can cause.
func (s *Solver) mayBeTheMesh() bool {
	const smallGap = 1e-3
	k := &s.kept
	return finer*s.options.Intervals <= s.options.MaxIntervals &&
		(k.status == Stalled || k.status == IterationLimit || k.status == Infeasible && k.infeasibility < smallGap*s.scales.Cost)
}

func (s *Solver) failed() bool {
	return s.result.Status != Optimal && s.result.Status != Unbounded && !s.spent()
}

// settled reports whether the latest attempt is the last. Otherwise it keeps that one, if it is the first to prove infeasibility.
func (s *Solver) settled() bool {
	if s.result.Status == Infeasible && s.kept.status != Infeasible && s.kept.status != NotFinite {
		s.kept.keep(s)
	}
	return !s.failed()
}

// leniently solves again without the bounds on the slopes at the ends. A fixed state close to its limit, and
// moving towards it, breaks those although it can stop in time. On a fixed mesh the limits must then prove to hold.
func (s *Solver) leniently() bool {
	const rounding = 1e-7
	t := &s.result.Trajectory
	s.note("trying again with free slopes at the ends")
	s.terms.Lenient = true
	s.pose(t)
	s.nlp.Load(&s.ipm.Point, t, 0, false)
	s.run(false, 0)
	ok := s.result.Status == Optimal
	if ok && s.meter != nil {
		for i, errs := range s.meter.Measure(t).Phases {
			for n, excess := range errs.BoundExcess {
				ok = ok && excess <= rounding*s.scales.Phases[i].Vars[n%errs.Vars]
			}
		}
	}
	s.terms.Lenient = ok
	return ok || s.result.Status == Interrupted
}

// inspectLimits withdraws Optimal from a solution on a fixed mesh that breaks a limit between
// two nodes at which it does not even touch it, as a path through a thin obstacle does.
func (s *Solver) inspectLimits() {
	const broken, idle = 1e-5, 1e-4
	limited := func(ph kernel.Phase) bool {
		return slices.ContainsFunc(ph.Path.Rows, func(r kernel.Row) bool { return r.Kind == kernel.Inequality && !r.Soft })
	}
	if s.meter == nil || s.result.Status != Optimal || !slices.ContainsFunc(s.problem.Phases, limited) {
		return
	}
	t := &s.result.Trajectory
	for i, errs := range s.meter.Measure(t).Phases {
		scales := &s.scales.Phases[i]
		for n, excess := range errs.Excess {
			k, row := n/errs.Rows, n%errs.Rows
			if excess > broken*scales.Rows[row] && largest(&t.Phases[i].Rows, k, row)*scales.Rows[row]*scales.Duration < idle*s.scales.Cost {
				s.result.Status = MeshLimit
			}
		}
	}
}

// largest returns the largest coefficient of component i on piece k.
func largest(c *trajectory.Curve, k, i int) (size float64) {
	piece := c.Piece(k)
	for n := i; n < len(piece); n += c.Dim {
		size = max(size, math.Abs(piece[n]))
	}
	return size
}

// checkpoint is an outcome to fall back on.
type checkpoint struct {
	stage                         *stage
	trajectory                    trajectory.Trajectory
	status                        Status
	objective, rho, infeasibility float64
}

func (c *checkpoint) keep(s *Solver) {
	r := &s.result
	c.stage, c.status, c.objective, c.rho, c.infeasibility = s.stage, r.Status, r.Objective, r.Rho, r.Infeasibility
	c.trajectory.CopyFrom(&r.Trajectory)
}

func (c *checkpoint) restore(s *Solver) {
	r := &s.result
	s.stage, r.Status, r.Objective, r.Rho, r.Infeasibility = c.stage, c.status, c.objective, c.rho, c.infeasibility
	r.Trajectory.CopyFrom(&c.trajectory)
	s.scales.CopyFrom(&c.trajectory.Tuning.Scales)
}
