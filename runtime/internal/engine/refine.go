package engine

import (
	"math"

	"github.com/irrgen/irrgen/runtime/internal/refine"
	"github.com/irrgen/irrgen/runtime/internal/trajectory"
)

// refine solves on finer meshes until the goal is met. It ends on the best mesh if it cannot.
func (s *Solver) refine() {
	const patience = 5 // rounds that do not halve the error
	r, t := &s.result, &s.result.Trajectory
	s.watching, s.steering.on = false, s.options.Rho == 0
	s.refiner.Reset()
	var best checkpoint
	mark, idle := math.Inf(1), 0
	for r.Status == Optimal {
		s.estimator.Estimate(&s.fresh, t, true)
		verdict := s.refiner.Judge(t, s.meshes, s.nlp.IntervalCosts(s.ipm.X, s.rows, s.omega), &s.fresh, &s.scales)
		s.report(Round{AbsoluteLocal: verdict.AbsoluteLocal, RelativeLocal: verdict.RelativeLocal, Violation: verdict.Violation})
		s.logVerdict(verdict)
		if verdict.Excess <= 1 && s.fresh.Cost >= 1e-3*s.scales.Cost {
			return
		}
		if best.stage == nil || verdict.Excess < best.excess {
			best.keep(s, verdict.Excess)
		}
		if idle++; verdict.Excess < mark/2 {
			mark, idle = verdict.Excess, 0
		}
		meshes := s.refiner.Refine(s.meshes)
		switch {
		case meshes == nil:
			r.Status = MeshLimit
		case idle >= patience || len(r.Rounds) >= MaxRounds-1:
			r.Status = RefinementStalled
		case s.spent():
			r.Status = IterationLimit
		default:
			s.stage = newStage(s.transcription, meshes)
			s.adopt(&s.fresh)
			s.steering.settled = s.omega
			if s.steering.on {
				s.omega = s.bounded(s.omega)
			}
			if s.resume(t, 0); r.Status != Optimal {
				s.report(Round{})
			}
		}
	}
	if best.stage == nil {
		s.report(Round{})
		return
	}
	if r.Status != Infeasible && r.Status != Unbounded && r.Status != NotFinite {
		best.restore(s)
	}
}

// checkpoint is a solved mesh to fall back on.
type checkpoint struct {
	stage          *stage
	trajectory     trajectory.Trajectory
	excess         float64
	objective, rho float64
}

func (c *checkpoint) keep(s *Solver, excess float64) {
	c.stage, c.excess, c.objective, c.rho = s.stage, excess, s.result.Objective, s.result.Rho
	c.trajectory.CopyFrom(&s.result.Trajectory)
}

func (c *checkpoint) restore(s *Solver) {
	s.stage, s.result.Objective, s.result.Rho = c.stage, c.objective, c.rho
	s.result.Trajectory.CopyFrom(&c.trajectory)
	s.scales.CopyFrom(&c.trajectory.Tuning.Scales)
}

func (s *Solver) logVerdict(v refine.Verdict) {
	if s.options.Log != nil {
		s.logf("local error %.2e, relative %.2e, violation %.2e, cost error about %.1e: %.3g times the goal\n",
			v.AbsoluteLocal, v.RelativeLocal, v.Violation, v.CostError, v.Excess)
	}
}
