package frozen

import (
	"math"
	"testing"

	"github.com/irrgen/irrgen/runtime/ocp"
)

// cost is that of the default trip: 2·12·3²/2³.
const cost = 27

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-4*max(1, math.Abs(want)) }

func newSolver(t *testing.T) *TripSolver {
	t.Helper()
	solver, err := NewTripSolver(ocp.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return solver
}

func TestOldSolverSolves(t *testing.T) {
	sol, err := newSolver(t).Solve(t.Context(), Trip{}.Defaults())
	if err != nil {
		t.Fatal(err)
	}
	// The force falls linearly from 6·m·d/T², and the cart is fastest half way.
	if !near(sol.Cost, cost) || !near(sol.Params().Turn, 3) || !near(sol.Out.Input(0.5).Force, 2.25) || !near(sol.Back.State(3).Speed, -2.25) {
		t.Errorf("got cost %g, %+v, %+v at t = 0.5 and %+v at t = 3", sol.Cost, sol.Params(), sol.Out.Input(0.5), sol.Back.State(3))
	}
}

// On a constant slope the force must also hold the cart, which costs (m·sin θ)² for each unit of time.
func TestOldSolverReadsItsTable(t *testing.T) {
	trip := Trip{}.Defaults()
	var err error
	if trip.Out.Slope, err = ocp.NewTable1D([]float64{0, 1}, []float64{0.5, 0.5}); err != nil {
		t.Fatal(err)
	}
	sol, err := newSolver(t).Solve(t.Context(), trip)
	if want := cost + 2*math.Pow(math.Sin(0.5), 2); err != nil || !near(sol.Cost, want) {
		t.Errorf("got cost %g and error %v, want %g", sol.Cost, err, want)
	}
}

// Fuel at a price w makes the cart coast for a time 2a about the middle of its leg, with the force
// k·(|t − 1| − a) on either side, where w = 2·k·a. With a = ½ the distance 3 needs k = 14.4.
func TestOldSolverPaysForItsKink(t *testing.T) {
	const k = 14.4
	trip := Trip{}.Defaults()
	trip.Out.Fuel = k
	sol, err := newSolver(t).Solve(t.Context(), trip)
	if want := cost/2.0 + k*k/12 + k*k/4; err != nil || !near(sol.Cost, want) || !near(sol.Out.Input(1.25).Force, 0) {
		t.Errorf("got cost %g and error %v, want %g; the force while coasting is %v", sol.Cost, err, want, sol.Out.Input(1.25))
	}
}

func TestOldSolutionLoadsAndStartsASolve(t *testing.T) {
	saved, err := ocp.LoadSolution("solution.json")
	if err != nil {
		t.Fatal(err)
	}
	if x := saved.Phases[0].StateAt(1, nil); saved.Status != ocp.Optimal || !near(saved.Cost, cost) || !near(x[0], 1.5) || !near(x[1], 2.25) {
		t.Errorf("read status %q, cost %g and the state %v at t = 1", string(saved.Status), saved.Cost, x)
	}
	if sol, err := newSolver(t).SolveFrom(t.Context(), Trip{}.Defaults(), saved); err != nil || !near(sol.Cost, cost) {
		t.Errorf("from it the solve gave cost %g and error %v", sol.Cost, err)
	}
}
