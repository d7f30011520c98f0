//go:build acceptance

package suite

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/irrgen/irrgen/internal/acceptance/models"
	"github.com/irrgen/irrgen/runtime/ocp"
)

func throttle(change func(*models.Throttle)) problem {
	return problemOf(models.NewThrottleSolver, with(models.Throttle{}.Defaults(), change))
}

// multiplier returns that of the path constraint whose source holds the text.
func multiplier(t *testing.T, ph *ocp.Phase, text string) func(float64) float64 {
	t.Helper()
	i := slices.IndexFunc(ph.Constraints, func(c ocp.Constraint) bool { return strings.Contains(c.Source.Text, text) })
	if i < 0 {
		t.Fatalf("%q is not among %v", text, ph.Constraints)
	}
	return signal(ph.MultipliersAt, i)
}

// onEveryMesh runs a test under options that must not change a multiplier.
func onEveryMesh(t *testing.T, test func(*testing.T, ocp.Options)) {
	for _, o := range []ocp.Options{
		{}, {Intervals: 7}, {Intervals: 200}, {Intervals: 30, Method: ocp.DC}, {Intervals: 30, Limits: ocp.AtNodes},
		{Intervals: 100, Scheme: ocp.Trapezoid}, {Intervals: 6, Scheme: ocp.Radau(4)},
	} {
		t.Run(fmt.Sprintf("%d%s%s%s", o.Intervals, o.Method, o.Limits, o.Scheme), func(t *testing.T) { test(t, o) })
	}
}

func TestMultipliersDoNotDependOnTheMesh(t *testing.T) {
	onEveryMesh(t, func(t *testing.T, o ocp.Options) {
		ph := &throttle(func(m *models.Throttle) { m.Max = 1 }).solve(t, o).Phases[0]
		follows(t, "the bound's multiplier", 0, 1, signal(ph.LimitMultipliersAt, 1), constant(1), 1e-4)
		follows(t, "the costate", 0, 1, signal(ph.CostateAt, 0), constant(0), 1e-4)

		ph = &throttle(func(m *models.Throttle) { m.MaxCube = 1 }).solve(t, o).Phases[0]
		follows(t, "the row's multiplier", 0, 1, multiplier(t, ph, "MaxCube"), constant(1.0/3), 1e-4)
	})
}

func TestCostatesOfACart(t *testing.T) {
	onEveryMesh(t, func(t *testing.T, o ocp.Options) {
		ph := &cart(func(*models.Cart) {}).solve(t, o).Phases[0]
		follows(t, "the position's costate", 0, 1, signal(ph.CostateAt, 0), constant(-12), 0.1)
		follows(t, "the speed's costate", 0, 1, signal(ph.CostateAt, 1), func(t float64) float64 { return 12*t - 6 }, 0.1)
	})
}

func TestCostatesOnAnUnevenMesh(t *testing.T) {
	// With c = √(1 + Smooth), x = cosh((T − t)/c)/cosh(T/c), and the cost to go is ½·c·tanh((T − t)/c)·x².
	for _, smooth := range []float64{0, 3} {
		const duration = 40
		c := math.Sqrt(1 + smooth)
		sol := problemOf(models.NewRegulatorSolver, models.Regulator{Smooth: smooth, Duration: duration}).solve(t, ocp.Options{Accuracy: 1e-8})
		nearCost(t, sol, c*math.Tanh(duration/c)/2)
		ph := &sol.Phases[0]
		follows(t, "the costate", 0, duration, signal(ph.CostateAt, 0), func(t float64) float64 {
			return c * math.Sinh((duration-t)/c) / math.Cosh(duration/c)
		}, 1e-2)
		if n := ph.Intervals(); ph.Mesh[n]-ph.Mesh[n-1] < 2*ph.Mesh[1] {
			t.Errorf("the mesh is even, which tests nothing: %v", ph.Mesh)
		}
	}
}

func TestMultipliersOfEndConditions(t *testing.T) {
	// The cost is 6·distance²/T³.
	for _, b := range cart(func(*models.Cart) {}).solve(t, ocp.Options{}).Boundary {
		if b.Source.Text == "c.Equal(e.TF, m.Duration)" {
			near(t, b.Name, b.Multiplier, 18, 1e-3)
			return
		}
	}
	t.Error("the final time has no multiplier")
}

func TestIntegralConstraint(t *testing.T) {
	onEveryMesh(t, func(t *testing.T, o ocp.Options) {
		sol := problemOf(models.NewBudgetSolver, models.Budget{Energy: 9}).solve(t, o)
		nearCost(t, sol, -3)
		follows(t, "the multiplier", 0, 1, multiplier(t, &sol.Phases[0], "Integral"), constant(1.0/6), 1e-4)
		near(t, "violation", sol.Errors().Violation, 0, 1e-4)
	})
}

func TestSoftLimitIsAnExactPenalty(t *testing.T) {
	// The hard limit's multiplier is 1, so any higher price holds u at 1.
	for price, u := range map[float64]float64{0: 2, 0.25: 1.75, 1.5: 1, 1e6: 1} {
		sol := throttle(func(m *models.Throttle) { m.SoftMax, m.Price = 1, price }).solve(t, ocp.Options{})
		cost := (u-2)*(u-2)/2 + price*(u-1)
		follows(t, fmt.Sprint("u at the price ", price), 0, 1, signal(sol.Phases[0].InputAt, 0), constant(u), 1e-4)
		near(t, "cost", sol.Cost, cost, 1e-5)
		near(t, "violation", sol.Errors().Violation, 0, 1e-9)
		sim, err := sol.Simulate(t.Context(), 0)
		must(t, err)
		near(t, "simulated cost", sim.Cost, cost, 1e-4)
	}
}

func TestFreeStartTime(t *testing.T) {
	d := 1.0 // the best duration, at which d²·(5 − d) = 1
	for range 50 {
		d = 1 / math.Sqrt(5-d)
	}
	sol := problemOf(models.NewLatecomerSolver, models.Latecomer{}).solve(t, ocp.Options{})
	near(t, "T0", sol.Phases[0].T0, 5-d, 1e-5)
	nearCost(t, sol, 1/d+(25-(5-d)*(5-d))/2)
}

func TestCostOnTheInputRate(t *testing.T) {
	for _, scheme := range []ocp.Scheme{ocp.HermiteSimpson, ocp.Trapezoid, ocp.Radau(4)} {
		t.Run(string(scheme), func(t *testing.T) {
			sol := problemOf(models.NewGentleSolver, models.Gentle{}).solve(t, ocp.Options{Scheme: scheme})
			nearCost(t, sol, 12)
			follows(t, "u", 0, 1, signal(sol.Phases[0].InputAt, 0), func(t float64) float64 { return 6 * t * (1 - t) }, 1e-3)
		})
	}
}
