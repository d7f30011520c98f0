package engine

import (
	"math"

	"github.com/irrgen/irrgen/runtime/internal/colloc"
	"github.com/irrgen/irrgen/runtime/internal/ipm"
	"github.com/irrgen/irrgen/runtime/internal/refine"
)

// refine solves on finer meshes until the goal is met. It ends on the best mesh if it cannot.
func (s *Solver) refine() {
	const (
		patience = 5    // rounds that do not halve the error
		runaway  = 1e12 // a horizon this many times that of the start meets its constraints only by rounding
	)
	r := &s.result
	if r.Status != Optimal {
		s.report(unmeasured)
		return
	}
	s.watching = false
	s.refiner.Reset()
	least, mark, idle := math.Inf(1), math.Inf(1), 0
	for r.Status == Optimal {
		excess, sound := s.judge()
		if s.fresh.Time > runaway*s.firstTime {
			r.Status = Unbounded
			return
		}
		if excess <= 1 && sound {
			return
		}
		if excess <= least {
			least = excess
			s.kept.keep(s)
		}
		if idle++; excess < mark/2 {
			mark, idle = excess, 0
		}
		switch meshes := s.refiner.Refine(s.meshes); {
		case meshes == nil:
			r.Status = MeshLimit
		case idle >= patience || len(r.Rounds) >= MaxRounds-1:
			r.Status = RefinementStalled
		case s.spent():
			r.Status = IterationLimit
		default:
			s.moveTo(meshes)
		}
	}
	if status := r.Status; status != Infeasible && status != Unbounded && status != NotFinite {
		if (status == Stalled || status == IterationLimit) && !s.spent() {
			status = RefinementStalled
		}
		s.kept.restore(s)
		r.Status = status
	}
}

// judge reports the round, and returns the ratio of its errors to the goal. The solution is
// not sound if it shows the cost's scale, and so the tolerance, to have been far too large.
func (s *Solver) judge() (excess float64, sound bool) {
	t := &s.result.Trajectory
	s.estimator.Estimate(&s.fresh, t, true)
	if len(s.result.Rounds) == 0 {
		s.leastCostScale = 1e-8 * s.scales.Cost
	}
	s.fresh.Cost = max(s.fresh.Cost, s.leastCostScale) // a cost of zero has no relative accuracy
	v := s.refiner.Judge(t, s.meshes, s.nlp.IntervalCosts(s.ipm.X, s.ipm.Scratch(), s.omega), &s.fresh, &s.scales)
	s.report(Round{AbsoluteLocal: v.AbsoluteLocal, RelativeLocal: v.RelativeLocal, Violation: v.Violation})
	s.logVerdict(v)
	return v.Excess, s.fresh.Cost >= overrating*s.scales.Cost
}

// moveTo solves on other meshes, from the solution on these.
func (s *Solver) moveTo(meshes []colloc.Mesh) {
	s.previous.CopyFrom(&s.result.Trajectory)
	residual := s.ipm.Last.Residual
	s.stage = newStage(s.transcription, meshes)
	s.ipm.Last = ipm.Progress{Cost: s.result.Objective / s.fresh.Cost, Residual: residual}
	s.pull *= s.scales.Cost / s.fresh.Cost
	s.adopt(&s.fresh)
	s.steering.on, s.steering.settled = s.options.Rho == 0, s.omega
	if s.steering.on {
		s.omega = s.bounded(s.omega)
	}
	omega := s.omega
	if s.resume(&s.previous, 0); s.failed() {
		s.note("trying again without the multipliers")
		s.omega, s.cautious = omega, true
		s.nlp.Load(&s.ipm.Point, &s.previous, 0, false)
		s.nlp.Disturb(s.ipm.X, disturbance)
		s.run(false, 0)
	}
	if s.result.Status != Optimal {
		s.report(unmeasured)
	}
}

func (s *Solver) logVerdict(v refine.Verdict) {
	if s.options.Log != nil {
		s.logf("local error %.2e, relative %.2e, violation %.2e, cost error about %.1e: %.3g times the goal\n",
			v.AbsoluteLocal, v.RelativeLocal, v.Violation, v.CostError, v.Excess)
	}
}
