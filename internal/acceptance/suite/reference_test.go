//go:build acceptance

package suite

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/irrgen/irrgen/runtime/ocp"
)

// nearOptimum holds the cost of an example to its known optimum. The tolerance is relative,
// except for an optimum of zero, which has the absolute tolerance that is listed with it.
func nearOptimum(t *testing.T, name string, cost, tolerance float64) {
	t.Helper()
	want, listed := reference(t, name)
	if tolerance *= math.Abs(want); want == 0 {
		tolerance = listed
	}
	near(t, "cost", cost, want, tolerance)
}

// variation returns the total variation of the first input over its range, at the ends and middles
// of the intervals. It is 1 for a monotone input, and grows with each swing of one that rings.
func variation(sol *ocp.Solution) float64 {
	phase := &sol.Phases[0]
	u := signal(phase.InputAt, 0)
	values, total := []float64{u(phase.T0)}, 0.0
	for k, end := range phase.Mesh[1:] {
		for _, time := range []float64{(phase.Mesh[k] + end) / 2, end} {
			total += math.Abs(u(time) - values[len(values)-1])
			values = append(values, u(time))
		}
	}
	return total / (slices.Max(values) - slices.Min(values))
}

func doesNotRing(t *testing.T, sol *ocp.Solution) {
	t.Helper()
	atMost(t, "the input's variation over its range", variation(sol), 2)
}

func atMost(t *testing.T, name string, got, limit float64) {
	t.Helper()
	if !(got <= limit) {
		t.Errorf("%s = %.4g, want at most %.4g", name, got, limit)
	}
}

func TestPlainCollocationRingsOnGoddard(t *testing.T) {
	sol := examples["goddard"].solve(t, ocp.Options{Method: ocp.DC, Intervals: 99, Limits: ocp.AtNodes})
	near(t, "violation", sol.Errors().Violation, 24.1, 0.5)
	if v := variation(sol); v < 10 {
		t.Errorf("the thrust varies by only %.3g times its range", v)
	}
}

func TestGoddardIsBangSingularBang(t *testing.T) {
	sol := examples["goddard"].solve(t, ocp.Options{Intervals: 99})
	nearOptimum(t, "goddard", sol.Cost, 1e-4)
	doesNotRing(t, sol)
	atMost(t, "iterations", float64(sol.Iterations), 60)

	// The solution in three phases imposes the singular arc's condition, from t = 13.75 to 21.99.
	// The penalty spreads each switch over a few intervals, so the arcs are compared away from them.
	thrust := signal(sol.Phases[0].InputAt, 0)
	singular := signal(examples["goddardphases"].solve(t, ocp.Options{}).Phases[1].InputAt, 0)
	follows(t, "full thrust", 0, 12.5, thrust, constant(193.044), 1)
	follows(t, "singular thrust", 16.5, 19.5, thrust, singular, 4)
	follows(t, "no thrust", 23.5, 42, thrust, constant(0), 1)
}

func TestPlainCollocationOnAHundredIntervals(t *testing.T) {
	for _, name := range []string{
		"cartpole", "brachistochrone", "vanderpol", "brysondenham", "robotarm",
		"shuttle", "glider", "estimation", "quadrotor", "springchain",
	} {
		t.Run(name, func(t *testing.T) {
			nearOptimum(t, name, examples[name].solve(t, ocp.Options{Method: ocp.DC, Intervals: 100}).Cost, 1e-3)
		})
	}
}

func TestAutomaticRhoOnFixedMeshes(t *testing.T) {
	for name, singular := range map[string]bool{"goddard": true, "catalyst": true, "secondorder": true, "cartpole": false} {
		for intervals, tolerance := range map[int]float64{25: 5e-3, 100: 2e-4, 400: 2e-4} {
			t.Run(fmt.Sprint(name, "/", intervals), func(t *testing.T) {
				sol := examples[name].solve(t, ocp.Options{Intervals: intervals})
				if nearOptimum(t, name, sol.Cost, tolerance); singular {
					doesNotRing(t, sol)
				}
			})
		}
	}
}

func TestReferenceModelsWithNoOptions(t *testing.T) {
	for name, p := range examples {
		t.Run(name, func(t *testing.T) {
			sol := p.solve(t, ocp.Options{})
			t.Logf("%d iterations on %d meshes in %v", sol.Iterations, len(sol.Rounds), sol.Time)
			if nearOptimum(t, name, sol.Cost, 1e-4); name == "alychan" {
				minusSine := func(t float64) float64 { return -math.Sin(t) }
				follows(t, "the input", 0.05*math.Pi, 0.45*math.Pi, signal(sol.Phases[0].InputAt, 0), minusSine, 0.02)
			}
		})
	}
}

func TestATighterAccuracyReachesTheListedTolerances(t *testing.T) {
	for name, p := range examples {
		t.Run(name, func(t *testing.T) {
			_, tolerance := reference(t, name)
			nearOptimum(t, name, p.solve(t, ocp.Options{Accuracy: 1e-7}).Cost, tolerance)
		})
	}
}

// The paper's local error of 2.6e-3 is over half an interval.
func TestSomeRhoMatchesTableI(t *testing.T) {
	automatic := examples["goddard"].solve(t, ocp.Options{Intervals: 99}).Rho
	for _, limits := range []ocp.Limits{ocp.Everywhere, ocp.AtNodes} {
		t.Run(string(limits), func(t *testing.T) {
			for rho := automatic; rho > 1e-6*automatic; rho /= 3 {
				sol := examples["goddard"].solve(t, ocp.Options{Intervals: 99, Limits: limits, Rho: rho})
				e := sol.Errors()
				if t.Logf("ρ = %.2g: cost %.8g, %+v", rho, sol.Cost, e); e.AbsoluteLocal <= 5.5e-3 && e.Violation <= 3.6e-2 {
					nearOptimum(t, "goddard", sol.Cost, 1e-3)
					return
				}
			}
			t.Error("no ρ is accurate enough")
		})
	}
}

func TestRefinementBeatsTableII(t *testing.T) {
	o := ocp.Options{MaxLocal: 1e-4, MaxViolation: 6.4e-4}
	sol := examples["goddard"].solve(t, o)
	nearOptimum(t, "goddard", sol.Cost, 1e-5)
	atMost(t, "intervals", float64(sol.Phases[0].Intervals()), 138)
	atMost(t, "absolute local error", sol.Errors().AbsoluteLocal, o.MaxLocal)
	atMost(t, "violation", sol.Errors().Violation, o.MaxViolation)
}
