package ocp

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/irrgen/irrgen/runtime/internal/accuracy"
	"github.com/irrgen/irrgen/runtime/internal/simulate"
)

// Errors holds the four error measures of Nie and Kerrigan, in the model's units.
// With r the residual of an equation:
type Errors struct {
	AbsoluteLocal float64 // the largest ∫|r| dt of any interval and equation
	RelativeLocal float64 // likewise, each divided by 1 + the largest |x| or |ẋ| of the equation
	Violation     float64 // the worst excess over any hard limit, at any time
	MIRNS         float64 // ∫‖r‖² dt / (tf − t0)
}

// IntervalErrors holds the measures of [Errors] that apply to one interval.
type IntervalErrors struct{ AbsoluteLocal, RelativeLocal, Violation float64 }

// Simulation is what the model does when it is driven by the inputs of a solution.
type Simulation struct {
	// Cost is the cost really achieved.
	Cost float64
	// Drift is the largest distance between a simulated state and the solution's,
	// relative to 1 + the largest magnitude of that state.
	Drift  float64
	Phases []SimulatedPhase
}

// SimulatedPhase is the simulation of one phase.
type SimulatedPhase struct {
	T     []float64   // equally spaced times, both ends included
	X, U  [][]float64 // X[i][n] is state i at T[n]; U holds the inputs as applied
	Drift []float64   // the largest distance of each state from the solution's, in its own units
}

// ErrNoSimulation is wrapped by the error of a simulation whose result would mislead, as for
// a high-index DAE or unstable dynamics. It casts no doubt on the solution.
var ErrNoSimulation = errors.New("simulation is not meaningful")

// evidence caches the checks of a solution, which are made only when they are asked for.
type evidence struct {
	meter  *accuracy.Meter
	report *accuracy.Report
	errors Errors

	simulated bool
	cost      float64
	failure   error
}

func (e *evidence) clear() {
	nan := math.NaN()
	*e = evidence{meter: e.meter, errors: Errors{nan, nan, nan, nan}}
}

// measure returns the report on the trajectory, or nil if there is nothing to measure.
func (s *Solution) measure() *accuracy.Report {
	e := &s.evidence
	if e.report == nil && s.problem != nil && s.HasTrajectory() {
		if e.meter == nil {
			e.meter = accuracy.New(s.problem, s.env, s.Phases[0].Intervals())
		}
		r := e.meter.Measure(&s.trajectory)
		e.report, e.errors = r, Errors{r.AbsoluteLocal, r.RelativeLocal, r.Violation, r.MIRNS}
	}
	return e.report
}

// Errors measures how well the trajectory satisfies the model between the nodes, on the first call.
// An error is +Inf where the model cannot be evaluated.
func (s *Solution) Errors() Errors {
	s.measure()
	return s.evidence.errors
}

// IntervalErrors returns the errors of interval k. They are NaN in a solution read from a file.
func (p *Phase) IntervalErrors(k int) IntervalErrors {
	report := p.solution.measure()
	if report == nil {
		return IntervalErrors{math.NaN(), math.NaN(), math.NaN()}
	}
	var e IntervalErrors
	r := &report.Phases[p.index]
	for i := range r.Rows {
		if local := r.Local[k*r.Rows+i]; local > 0 {
			e.AbsoluteLocal = max(e.AbsoluteLocal, local)
			e.RelativeLocal = max(e.RelativeLocal, local/r.Divisor[i])
		}
		e.Violation = max(e.Violation, r.Excess[k*r.Rows+i])
	}
	for _, excess := range r.BoundExcess[k*r.Vars : (k+1)*r.Vars] {
		e.Violation = max(e.Violation, excess)
	}
	return e
}

// Simulate applies the inputs to the model with an adaptive integrator that copes with stiffness,
// and records each phase at the given number of times, which may be zero. It allocates.
// The error wraps [ErrNoSimulation] or that of the context, unless samples is out of range.
func (s *Solution) Simulate(ctx context.Context, samples int) (*Simulation, error) {
	if samples != 0 {
		if err := s.checkSamples(samples); err != nil {
			return nil, err
		}
	}
	switch {
	case s.problem == nil:
		return nil, fmt.Errorf("%w: a solution read from a file has no model", ErrNoSimulation)
	case !s.finite():
		return nil, fmt.Errorf("%w: the solve left no trajectory", ErrNoSimulation)
	}
	e := &s.evidence
	r, err := simulate.Run(ctx, s.problem, s.env, &s.trajectory, samples)
	if failure, ok := errors.AsType[*simulate.Error](err); ok {
		err = fmt.Errorf("%w: %s", ErrNoSimulation, failure.Detail)
	}
	if err != nil {
		e.simulated, e.cost, e.failure = true, math.NaN(), err
		return nil, err
	}
	e.simulated, e.cost, e.failure = true, r.Cost, nil
	sim := &Simulation{Cost: r.Cost, Drift: r.Drift}
	for _, p := range r.Phases {
		sim.Phases = append(sim.Phases, SimulatedPhase(p))
	}
	return sim, nil
}

// simulatedCost returns the outcome of the last Simulate. If there has been none it runs one,
// unless the solve failed or its caller was out of time.
func (s *Solution) simulatedCost() (float64, error) {
	e := &s.evidence
	switch {
	case e.simulated:
		return e.cost, e.failure
	case !s.Usable || s.Status == Deadline || s.Status == Cancelled:
		return math.NaN(), nil
	}
	sim, err := s.Simulate(context.Background(), 0)
	if err != nil {
		return math.NaN(), err
	}
	return sim.Cost, nil
}
