//go:build acceptance

package suite

import (
	"bytes"
	"math"
	"testing"

	"github.com/irrgen/irrgen/internal/acceptance/models"
	"github.com/irrgen/irrgen/runtime/ocp"
)

// hop goes one unit of distance in a fixed time, with a force of at most 1.
func hop(duration float64, prices models.Thruster) models.Thruster {
	prices.Distance, prices.MaxForce, prices.Shortest, prices.Longest = 1, 1, duration, duration
	return prices
}

// coast returns the speed v, and so the length of each burn, of a hop that coasts: v·(duration − v) = 1.
func coast(duration float64) float64 { return (duration - math.Sqrt(duration*duration-4)) / 2 }

func thruster(m models.Thruster) problem { return problemOf(models.NewThrusterSolver, m) }

func homing(m models.Homing) problem { return problemOf(models.NewHomingSolver, m) }

func TestKinksOfTheCost(t *testing.T) {
	v := coast(3)
	for _, c := range []struct {
		name string
		problem
		cost float64
	}{
		{"fuel", thruster(hop(3, models.Thruster{Fuel: 1})), 2 * v},
		{"absolute work", thruster(hop(3, models.Thruster{Work: 1})), v * v},
		{"driving work", thruster(hop(3, models.Thruster{Drive: 1})), v * v / 2},
		// The duration is 1/v + v, so the cost is 1/v + 3v.
		{"fuel and free time", thruster(models.Thruster{Distance: 1, MaxForce: 1, Longest: 100, Time: 1, Fuel: 1}), 2 * math.Sqrt(3)},
		{"distance", homing(models.Homing{Start: 1, Away: 1}), 0.5},
		{"distance and effort", homing(models.Homing{Start: 0.5, Away: 1, Effort: 1}), 1.0 / 3}, // x = (1 − t)²/2, then 0
		{"dead zone", homing(models.Homing{Start: -1, Outside: 1, Zone: 0.5}), 0.125},
		{"if", homing(models.Homing{Start: 1, Over: 1, Ceiling: 0.5}), 0.125},
		{"no ceiling", homing(models.Homing{Start: 1, Away: 1, Over: 1, Ceiling: math.Inf(1)}), 0.5},
		{"huge ceiling", homing(models.Homing{Start: 1, Away: 1, Over: 1, Ceiling: 1e20}), 0.5},
		{"end on target", homing(models.Homing{Effort: 1, Miss: 1, Target: 1}), 0.25},
		{"end short", homing(models.Homing{Effort: 1, Miss: 0.25, Target: 1}), 0.1875}, // u = Miss
		{"negative weight", homing(models.Homing{Start: 1, Away: -1}), -4},
	} {
		t.Run(c.name, func(t *testing.T) {
			sol := c.solve(t, ocp.Options{})
			nearCost(t, sol, c.cost)
			near(t, "violation", sol.Errors().Violation, 0, 1e-6)
			sim, err := sol.Simulate(t.Context(), 0)
			must(t, err)
			near(t, "simulated cost", sim.Cost, c.cost, 1e-4*math.Abs(c.cost))
			if found := sol.Findings(); len(found) > 0 {
				t.Errorf("there are warnings: %v", found)
			}
			// A switch inside an interval costs O(h²).
			for _, o := range []ocp.Options{
				{Intervals: 100}, {Intervals: 100, Method: ocp.DC},
				{Intervals: 100, Scheme: ocp.Trapezoid}, {Intervals: 50, Scheme: ocp.Radau(4)},
			} {
				near(t, "cost by "+string(o.Method)+string(o.Scheme), c.solve(t, o).Cost, c.cost, 1e-3*math.Abs(c.cost))
			}
		})
	}
}

func TestKinksAreNoConstraints(t *testing.T) {
	solver, err := models.NewHomingSolver(ocp.Options{Intervals: 40})
	must(t, err)
	model := models.Homing{Start: 0.5, Away: 1, Effort: 1, Miss: 2, Target: 0.25}
	_, err = solver.Solve(t.Context(), model)
	must(t, err)
	sol := solver.Solution().Clone()
	var file bytes.Buffer
	must(t, sol.WriteJSON(&file, 0))
	loaded, err := ocp.ReadSolution(&file)
	must(t, err)
	for _, s := range []*ocp.Solution{sol, loaded} {
		ph := &s.Phases[0]
		if len(ph.Constraints) != 1 || len(s.Boundary) != 3 { // ẋ = u; X0, T0 and TF
			t.Fatalf("the constraints are %v and %v", ph.Constraints, s.Boundary)
		}
		// While x > 0 on the way in, the costate is −u = 1 − t.
		near(t, "the multiplier of ẋ = u", ph.MultipliersAt(0.5, nil)[0], -0.5, 1e-2)
		near(t, "the multiplier of "+s.Boundary[0].Name, s.Boundary[0].Multiplier, -1, 1e-2)
		_, err = solver.SolveFrom(t.Context(), model, s)
		must(t, err)
		near(t, "the cost from a warm start", solver.Solution().Cost, sol.Cost, 1e-6)
	}
}

func TestLeastFuelIsBangOffBang(t *testing.T) {
	const switching = 0.02
	v, ph := coast(3), &thruster(hop(3, models.Thruster{Fuel: 1})).solve(t, ocp.Options{}).Phases[0]
	u := signal(ph.InputAt, 0)
	follows(t, "the first burn", 0, v-switching, u, constant(1), 1e-3)
	follows(t, "the coast", v+switching, 3-v-switching, u, constant(0), 1e-3)
	follows(t, "the second burn", 3-v+switching, 3, u, constant(-1), 1e-3)
	follows(t, "the position's costate", 0, 3, signal(ph.CostateAt, 0), constant(-2/math.Sqrt(5)), 1e-2)
}

func TestSensitivityOfACostWithKinks(t *testing.T) {
	solver, err := models.NewThrusterSolver(ocp.Options{})
	must(t, err)
	_, err = solver.Solve(t.Context(), hop(3, models.Thruster{Fuel: 1}))
	must(t, err)
	// The cost is Fuel·(T − √(T² − 4·Distance)) + Work·v².
	v := coast(3)
	for direction, want := range map[models.Thruster]float64{
		{Fuel: 1}: 2 * v, {Work: 1}: v * v, {Distance: 1}: 2 / math.Sqrt(5), {Shortest: 1, Longest: 1}: 1 - 3/math.Sqrt(5),
	} {
		d, err := solver.SensitivityAlong(direction)
		must(t, err)
		near(t, "the slope of the cost", d.Cost, want, 2e-3)
	}
}

func TestKinksAreScaledAndRefined(t *testing.T) {
	for _, duration := range []float64{3, 30} { // the burns of the second are far shorter than an interval
		for _, price := range []float64{1e-6, 1, 1e6} {
			nearCost(t, thruster(hop(duration, models.Thruster{Fuel: price})).solve(t, ocp.Options{}), 2*price*coast(duration))
		}
	}
	nearCost(t, homing(models.Homing{Miss: 1e-6, Target: 3}).solve(t, ocp.Options{}), 1e-6)
	nearCost(t, homing(models.Homing{Start: 1, Away: 1, Miss: 1e6}).solve(t, ocp.Options{}), 0.5)
	nearCost(t, homing(models.Homing{Start: 1, Away: 1, Over: 1, Ceiling: 9e11}).solve(t, ocp.Options{}), 0.5)
}

func TestKinksDoNotAllocate(t *testing.T) {
	solver, err := models.NewHomingSolver(ocp.Options{Intervals: 20})
	must(t, err)
	model, ctx := models.Homing{Start: 1, Away: 1, Miss: 2, Target: 0.25}, t.Context()
	allocations := testing.AllocsPerRun(2, func() { _, err = solver.Solve(ctx, model) })
	must(t, err)
	near(t, "allocations", allocations, 0, 0)
}
