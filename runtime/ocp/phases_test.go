package ocp_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"testing"

	"github.com/irrgen/irrgen/examples/goddardphases"
	generated "github.com/irrgen/irrgen/generated/goddardphases"
	"github.com/irrgen/irrgen/runtime/ocp"
)

func TestSeveralPhases(t *testing.T) {
	o, m := ocp.Options{Intervals: 10, Tol: 1e-10}, goddardphases.Flight{}.Defaults()
	solver := must(generated.NewFlightSolver(o))
	sol := must(solver.Solve(t.Context(), m)).Clone()

	if sim, err := sol.Simulate(t.Context(), 5); err != nil || math.Abs(sim.Cost/sol.Cost-1) > 1e-4 || len(sim.Phases[2].X[0]) != 5 {
		t.Errorf("simulation %+v of a cost of %v: %v", sim, sol.Cost, err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := sol.Clone().Simulate(cancelled, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled simulation gave %v", err)
	}

	// More thrust moves every free time.
	const h, at = 1e-3, 30.0
	d := must(solver.Sensitivity("Boost.Rocket.MaxThrust"))
	got := []float64{d.Cost, d.Phases[0].TF, d.Phases[2].TF, sol.Coast.StateChange(d, at).Altitude}
	m.Boost.Rocket.MaxThrust += h
	moved := must(solver.Resolve(t.Context(), m, 0))
	for i, change := range []float64{
		moved.Cost - sol.Cost, moved.Boost.TF - sol.Boost.TF, moved.Coast.TF - sol.Coast.TF,
		moved.Coast.State(at).Altitude - sol.Coast.State(at).Altitude,
	} {
		if math.Abs(got[i]*h/change-1) > 1e-2 {
			t.Errorf("derivative %d is %v, and solving again gives %v", i, got[i], change/h)
		}
	}

	var file bytes.Buffer
	if err := moved.WriteJSON(&file, 2); err != nil {
		t.Fatal(err)
	}
	again, err := must(generated.NewFlightSolver(o)).SolveFrom(t.Context(), m, must(ocp.ReadSolution(&file)))
	if err != nil || again.Iterations > 2 {
		t.Errorf("from its file the problem takes %d iterations: %v", again.Iterations, err)
	}
}

// The cost is −altitude, which gives the last costate. No constraint makes that of the speed jump at burnout.
func TestCostatesAcrossPhases(t *testing.T) {
	for _, method := range []ocp.Method{ocp.DC, ocp.IRRDC} {
		sol := must(must(generated.NewFlightSolver(ocp.Options{Method: method, Intervals: 10})).Solve(t.Context(), goddardphases.Flight{}.Defaults()))
		last, before, after := sol.Coast.Costate(sol.Coast.TF), sol.Singular.Costate(sol.Singular.TF), sol.Coast.Costate(sol.Coast.T0)
		if math.Abs(last.Altitude+1) > 1e-3 || math.Abs(before.Speed/after.Speed-1) > 1e-2 {
			t.Errorf("%s: last costate %+v; %+v before burnout and %+v after it", method, last, before, after)
		}
	}
}
