//go:build acceptance

package suite

import (
	"errors"
	"math"
	"testing"

	"github.com/irrgen/irrgen/internal/acceptance/models"
	"github.com/irrgen/irrgen/runtime/ocp"
)

func TestViolationOfABoundBetweenNodes(t *testing.T) {
	const wall = 1.0 / 9
	bounce := cart(func(m *models.Cart) { m.Start.Speed, m.Target, m.MaxPosition = 1, models.Motion{Speed: -1}, wall })
	excess := func(sol *ocp.Solution) float64 { return max(worst(0, 1, signal(sol.Phases[0].StateAt, 0))-wall, 0) }

	sol := bounce.solve(t, ocp.Options{Intervals: 4, Limits: ocp.AtNodes, Method: ocp.DC})
	if excess(sol) < 1e-5 {
		t.Errorf("limits at the nodes alone give an excess of only %g, which tests nothing", excess(sol))
	}
	near(t, "reported violation", sol.Errors().Violation, excess(sol), 1e-7)

	sol = bounce.solve(t, ocp.Options{Intervals: 4})
	near(t, "excess with limits everywhere", excess(sol), 0, 1e-8)
	near(t, "reported violation", sol.Errors().Violation, 0, 1e-8)

	for _, limits := range []ocp.Limits{ocp.Everywhere, ocp.AtNodes} {
		sol = bounce.solve(t, ocp.Options{Intervals: 4, Refine: true, Limits: limits})
		nearCost(t, sol, 4)
		near(t, "excess after refinement", excess(sol), 0, 1e-5)
	}
}

// intrusion returns by how much a path breaks the constraint of its disc.
func intrusion(m models.Detour, sol *ocp.Solution) float64 {
	x, y := signal(sol.Phases[0].StateAt, 0), signal(sol.Phases[0].StateAt, 1)
	return max(0, worst(0, 1, func(t float64) float64 {
		return m.Radius*m.Radius - math.Pow(x(t)-m.Centre.X, 2) - math.Pow(y(t)-m.Centre.Y, 2)
	}))
}

func TestThinObstacleBetweenNodes(t *testing.T) {
	m := models.Detour{}.Defaults()
	// The shortest path is a tangent from each end, joined by an arc below the centre.
	length := 0.0
	for _, reach := range []float64{m.Centre.X, 1 - m.Centre.X} {
		d := math.Hypot(reach, m.Centre.Y)
		length += math.Sqrt(d*d-m.Radius*m.Radius) + m.Radius*(math.Asin(m.Radius/d)-math.Atan2(m.Centre.Y, reach))
	}
	detour, slight := problemOf(models.NewDetourSolver, m), 0.01*m.Radius*m.Radius
	for _, o := range []ocp.Options{{}, {Intervals: 4, Refine: true}} {
		sol := detour.solve(t, o)
		near(t, "intrusion", intrusion(m, sol), 0, slight)
		nearCost(t, sol, length*length)
	}

	sol, _ := detour(t, ocp.Options{Intervals: 4})
	near(t, "reported violation on a fixed mesh", sol.Errors().Violation, intrusion(m, sol), 1e-8)
	if sol.Status == ocp.Optimal && intrusion(m, sol) > slight && sol.Findings() == nil {
		t.Errorf("a path through the disc, by %g, is optimal without a word", intrusion(m, sol))
	}
}

func TestAnIterationCapNeverLosesAFeasibleStart(t *testing.T) {
	m := with(models.Detour{}.Defaults(), func(m *models.Detour) { m.Bulge = -0.1 })
	startCost := 1 + 16*m.Bulge*m.Bulge/3
	for limit := 1; limit <= 20; limit++ {
		sol, err := problemOf(models.NewDetourSolver, m)(t, ocp.Options{Intervals: 40, MaxIterations: limit})
		if err != nil && !errors.Is(err, ocp.IterationLimit) || !sol.Usable {
			t.Fatalf("%d iterations: %v", limit, err)
		}
		near(t, "reported violation", sol.Errors().Violation, intrusion(m, sol), 1e-8)
		// Between the nodes of this mesh even the optimum cuts a tenth of the squared radius.
		if sol.Cost > startCost+1e-9 || intrusion(m, sol) > 0.1*m.Radius*m.Radius {
			t.Errorf("%d iterations: cost %g from %g, intrusion %g", limit, sol.Cost, startCost, intrusion(m, sol))
		}
	}
}

// With the disc on the straight line, nothing in the problem or its guess says which way to go round.
func TestASymmetricObstacleIsPassed(t *testing.T) {
	for _, radius := range []float64{0.02, 0.3} {
		m := models.Detour{Centre: models.Vec{X: 0.5}, Radius: radius}
		length := 2 * (math.Sqrt(0.25-radius*radius) + radius*math.Asin(2*radius))
		nearCost(t, problemOf(models.NewDetourSolver, m).solve(t, ocp.Options{}), length*length)
	}
}
