//go:build acceptance

package suite

import (
	"fmt"
	"math"
	"testing"

	"github.com/irrgen/irrgen/internal/acceptance/models"
	"github.com/irrgen/irrgen/runtime/ocp"
)

func TestAwkwardModelsSolveWithNoOptions(t *testing.T) {
	series := func(guess float64) problem {
		// The slope of 5 − 4.3u + 2u² + 0.1u³ is zero at u = 1.
		return problemOf(models.NewSeriesSolver, models.Series{C: [4]float64{5, -4.3, 2, 0.1}, Guessed: guess})
	}
	pendulum, _ := reference(t, "pendulum")
	attitude, _ := reference(t, "attitude")
	for name, c := range map[string]struct {
		problem problem
		cost    float64
	}{
		"powers at zero":         {series(0), 2.8},
		"powers at minus one":    {series(-1), 2.8},
		"NaN in a trial step":    {problemOf(models.NewBarrierSolver, models.Barrier{}), 1},
		"norms at zero":          {problemOf(models.NewPuckSolver, models.Puck{Target: models.Vec{X: 1, Y: -2}}), 5},
		"guarded branches":       {problemOf(models.NewGuardedSolver, models.Guarded{}), 4},
		"pendulum, full Match":   {problemOf(models.NewPinnedPendulumSolver, models.PinnedPendulum{}.Defaults()), pendulum},
		"quaternion, full Match": {problemOf(models.NewPinnedSpacecraftSolver, models.PinnedSpacecraft{}.Defaults()), attitude},
		"ends on a path bound":   {cart(func(m *models.Cart) { m.MinSpeed, m.MaxPosition = 0, 1 }), 6},
		"ends a rounding past":   {cart(func(m *models.Cart) { m.MinSpeed, m.MaxPosition = 1e-17, math.Nextafter(1, 0) }), 6},
		"idle bounds":            {cart(func(m *models.Cart) { m.MaxAccel, m.MinSpeed, m.MaxPosition = 1e15, -1e15, 1e15 }), 6},
	} {
		t.Run(name, func(t *testing.T) {
			sol := c.problem.solve(t, ocp.Options{})
			nearCost(t, sol, c.cost)
			if f := sol.Findings(); f != nil {
				t.Errorf("findings: %v", f)
			}
		})
	}
}

func TestNoGuessAndNoLimitOnTheFinalTime(t *testing.T) {
	for _, distance := range []float64{1e-4, 1, 1e4} {
		t.Run(fmt.Sprint(distance), func(t *testing.T) {
			nearCost(t, problemOf(models.NewDashSolver, models.Dash{Distance: distance}).solve(t, ocp.Options{}), 2*math.Sqrt(distance))
		})
	}
}

func TestRidingTheBoundThatKeepsTheModelDefined(t *testing.T) {
	for m, cost := range map[models.Drain]float64{{Root: 1}: 1 + 1/2.5, {Power: 1}: 1 + 1/3.5, {Entropy: 1}: 1 - 1.0/9} {
		for _, o := range []ocp.Options{{}, {Limits: ocp.AtNodes}, {Scheme: ocp.Radau(3)}} {
			t.Run(fmt.Sprint(m, o.Limits, o.Scheme), func(t *testing.T) {
				sol := problemOf(models.NewDrainSolver, m).solve(t, o)
				nearCost(t, sol, cost)
				sim, err := sol.Simulate(t.Context(), 0)
				must(t, err)
				near(t, "simulated cost", sim.Cost, cost, 1e-3)
			})
		}
	}
}

func TestRingingDoesNotSurviveRefinement(t *testing.T) {
	last := math.Inf(1)
	for _, intervals := range []int{20, 80, 320} {
		sol := examples["alychan"].solve(t, ocp.Options{Intervals: intervals})
		u := signal(sol.Phases[0].InputAt, 0)
		miss := worst(0.05*math.Pi, 0.45*math.Pi, func(t float64) float64 { return math.Abs(u(t) + math.Sin(t)) })
		// Below 1e-4 the cost is too flat for the solver's tolerance to tell inputs apart.
		if miss > max(last, 1e-4) || miss > 0.02 || math.Abs(sol.Cost) > 1e-6 {
			t.Errorf("%d intervals: the input is off by %g after %g, and the cost is %g", intervals, miss, last, sol.Cost)
		}
		last = miss
	}
}

func TestBoundaryLayersOfALongHorizon(t *testing.T) {
	want, _ := reference(t, "hypersensitive")
	sol := examples["hypersensitive"].solve(t, ocp.Options{})
	nearCost(t, sol, want)
	var early, late int
	mesh := sol.Phases[0].Mesh
	for _, node := range mesh {
		if node < 100 {
			early++
		} else if node > 9900 {
			late++
		}
	}
	if len(mesh) > 1000 || min(early, late) < len(mesh)/6 {
		t.Errorf("of %d nodes, %d are in the first hundredth and %d in the last", len(mesh), early, late)
	}
}

func TestLongChainOnAnyMesh(t *testing.T) {
	m := models.Snake{Goal: models.Snake{}.Tip(0.05)}
	coarse := problemOf(models.NewSnakeSolver, m).solve(t, ocp.Options{Intervals: 10})
	fine := problemOf(models.NewSnakeSolver, m).solve(t, ocp.Options{Intervals: 1000})
	near(t, "cost on 10 intervals", coarse.Cost, fine.Cost, 2e-2*fine.Cost)
	near(t, "final angle", fine.Phases[0].StateAt(1, nil)[0], 0.05, 1e-3)
}
