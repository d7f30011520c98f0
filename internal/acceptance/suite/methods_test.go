//go:build acceptance

package suite

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/irrgen/irrgen/examples/goddard"
	"github.com/irrgen/irrgen/internal/acceptance/models"
	"github.com/irrgen/irrgen/runtime/ocp"
)

// spread has a singular arc, a state constraint, a free time, parameters, a DAE and several phases.
var spread = []string{"goddard", "brysondenham", "brachistochrone", "cartpole", "estimation", "ventilator"}

// integrator returns the problem of the least ½∫(x² + u²) for ẋ = u, from x = 1.
func integrator(duration float64) problem {
	return problemOf(models.NewRegulatorSolver, models.Regulator{Duration: duration})
}

// decaying is the state of an integrator whose input is k² times cheaper.
func decaying(k, duration float64) func(float64) float64 {
	return func(t float64) float64 { return math.Cosh(k*(duration-t)) / math.Cosh(k*duration) }
}

func integral(from, to float64, f func(float64) float64) float64 {
	return quad.Fixed(f, from, to, 12, nil, 0)
}

// meanSquare returns ∫r² dt / (tf − t0) for the rocket's speed, from the model's own Dynamics.
func meanSquare(sol *ocp.Solution) (mean float64) {
	phase := ocp.ViewPhase[goddard.State, goddard.Input](sol, 0)
	for k, end := range phase.Mesh[1:] {
		mean += integral(phase.Mesh[k], end, func(t float64) float64 {
			slope := fd.Derivative(signal(phase.StateAt, 1), t, &fd.Settings{Formula: fd.Central, Step: 1e-4})
			r := slope - goddard.Rocket{}.Defaults().Dynamics(goddard.Point{X: phase.State(t), U: phase.Input(t)}).Speed
			return r * r / phase.TF
		})
	}
	return mean
}

func TestPenaltyMethodsSolveGoddard(t *testing.T) {
	for _, method := range []ocp.Method{ocp.QPM, ocp.DAIR} {
		t.Run(string(method), func(t *testing.T) {
			sol := examples["goddard"].solve(t, ocp.Options{Method: method, Intervals: 99})
			nearOptimum(t, "goddard", sol.Cost, 1e-3)
			doesNotRing(t, sol)
		})
	}
}

func TestEveryMethodRefinesToTheOptimum(t *testing.T) {
	for _, method := range []ocp.Method{ocp.DC, ocp.QPM, ocp.DAIR} {
		for _, name := range append([]string{"orbitraising", "shuttle"}, spread...) {
			t.Run(fmt.Sprint(method, "/", name), func(t *testing.T) {
				sol, err := examples[name](t, ocp.Options{Method: method})
				// On a singular arc plain collocation rings on every mesh, as in the paper's Table II.
				if rings := method == ocp.DC && name == "goddard" && sol.Status == ocp.RefinementStalled; err != nil && !rings {
					t.Fatal(err)
				}
				nearOptimum(t, name, sol.Cost, 1e-4)
			})
		}
	}
}

// Under QPM the residual is a second input, at the price α²r²/2ρ.
func TestRhoAndAlphaPriceTheResidual(t *testing.T) {
	equation := integrator(1).solve(t, ocp.Options{Intervals: 4}).Phases[0].Constraints[0].Name
	for _, c := range []struct{ rho, alpha float64 }{{1, 1}, {3, 1}, {3, 2}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			sol := integrator(1).solve(t, ocp.Options{Method: ocp.QPM, Intervals: 20, Rho: c.rho, Alpha: map[string]float64{equation: c.alpha}})
			near(t, "the reported ρ", sol.Rho, c.rho, 1e-12)
			follows(t, "x", 0, 1, signal(sol.Phases[0].StateAt, 0), decaying(math.Sqrt(1+c.rho/(c.alpha*c.alpha)), 1), 1e-5)
		})
	}
}

func TestAlphaFavoursItsEquation(t *testing.T) {
	for _, method := range []ocp.Method{ocp.IRRDC, ocp.QPM} {
		t.Run(string(method), func(t *testing.T) {
			o := ocp.Options{Method: method, Intervals: 25}
			o.Rho = examples["goddard"].solve(t, o).Rho
			last := math.Inf(1)
			for _, alpha := range []float64{0.1, 1, 10} {
				o.Alpha = map[string]float64{"Speed": alpha}
				mean := meanSquare(examples["goddard"].solve(t, o))
				atMost(t, fmt.Sprint("the mean square at α = ", alpha), mean, 0.9*last)
				last = mean
			}
		})
	}
}

func TestDAIRKeepsItsResidualBounds(t *testing.T) {
	bounded := func(bound float64) ocp.Options {
		return ocp.Options{Method: ocp.DAIR, Intervals: 40, ResidualBounds: map[string]float64{"Speed": bound}}
	}
	last := math.Inf(-1)
	for _, bound := range []float64{1e-2, 1e-4, 1e-6} {
		sol := examples["goddard"].solve(t, bounded(bound))
		// A residual can always buy altitude, so the least cost uses most of what is allowed.
		near(t, "the mean square over its bound", meanSquare(sol)/bound, 0.88, 0.13)
		if sol.Cost <= last {
			t.Errorf("the cost is %.9g within %g, and %.9g within a looser bound", sol.Cost, bound, last)
		}
		last = sol.Cost
	}
	if sol, err := examples["goddard"](t, bounded(1e-24)); err == nil {
		t.Errorf("a mean square of %g passed for 1e-24", meanSquare(sol))
	}
}

func TestDAIRKeepsItsCostBound(t *testing.T) {
	bounded := func(bound float64) ocp.Options {
		return ocp.Options{Method: ocp.DAIR, Intervals: 40, CostBound: &bound}
	}
	best, _ := reference(t, "goddard")
	last := math.Inf(1)
	for _, loss := range []float64{1, 10, 100} {
		sol := examples["goddard"].solve(t, bounded(best+loss))
		// The least residual gives up most of the cost that it may.
		near(t, "the cost given up", sol.Cost-best, 0.75*loss, 0.25*loss)
		atMost(t, fmt.Sprint("the mean square for a loss of ", loss), meanSquare(sol), last)
		last = meanSquare(sol)
	}
}

func TestInputWeightIsAddedButNotReported(t *testing.T) {
	const weight, k = 1.5, 0.5 // k² = 1/(1 + 2·weight)
	x := decaying(k, 1)
	u := func(t float64) float64 { return -k * math.Tanh(k*(1-t)) * x(t) }
	for _, method := range []ocp.Method{ocp.IRRDC, ocp.DC} {
		t.Run(string(method), func(t *testing.T) {
			sol := integrator(1).solve(t, ocp.Options{Method: method, Intervals: 20, InputWeight: weight})
			follows(t, "u", 0, 1, signal(sol.Phases[0].InputAt, 0), u, 1e-4)
			nearCost(t, sol, integral(0, 1, func(t float64) float64 { return (x(t)*x(t) + u(t)*u(t)) / 2 }))
		})
	}
}

// With the weight w, the cart's input makes u − 2wü linear in time, and u̇ zero at both ends.
func TestRateWeightIsAddedButNotReported(t *testing.T) {
	const weight, k = 0.02, 5 // k² = 1/(2·weight)
	shape := func(t float64) float64 { return t - 0.5 - math.Sinh(k*(t-0.5))/(k*math.Cosh(k/2.0)) }
	distance := integral(0, 1, func(t float64) float64 { return (1 - t) * shape(t) })
	u := func(t float64) float64 { return shape(t) / distance }
	for _, scheme := range []ocp.Scheme{ocp.HermiteSimpson, ocp.Radau(4)} {
		t.Run(string(scheme), func(t *testing.T) {
			sol := problemOf(models.NewCartSolver, models.Cart{}.Defaults()).solve(t, ocp.Options{Scheme: scheme, Intervals: 40, RateWeight: weight})
			follows(t, "u", 0, 1, signal(sol.Phases[0].InputAt, 0), u, 1e-3)
			nearCost(t, sol, integral(0, 1, func(t float64) float64 { return u(t) * u(t) / 2 }))
		})
	}
}

func TestOrderOfConvergence(t *testing.T) {
	const duration = 4
	// Between nodes a state is one order better than its input. That is of second order for
	// Hermite-Simpson, and has degree points − 2 for Radau.
	orders := map[ocp.Scheme]int{ocp.Trapezoid: 2, ocp.HermiteSimpson: 3}
	for points := 1; points <= 8; points++ {
		orders[ocp.Radau(points)] = points
	}
	for scheme, order := range orders {
		for _, method := range []ocp.Method{ocp.DC, ocp.IRRDC} {
			t.Run(fmt.Sprint(scheme, "/", method), func(t *testing.T) {
				miss := func(intervals int) float64 {
					sol := integrator(duration).solve(t, ocp.Options{Method: method, Scheme: scheme, Intervals: intervals, Tol: 1e-11})
					x, want := signal(sol.Phases[0].StateAt, 0), decaying(1, duration)
					return worst(0, duration, func(t float64) float64 { return math.Abs(x(t) - want(t)) })
				}
				// As fine a mesh as keeps the error clear of rounding.
				intervals := 64 >> (order / 2)
				coarse, fine := miss(intervals), miss(2*intervals)
				if got := math.Log2(coarse / fine); !(got >= float64(order)-0.5) {
					t.Errorf("the error goes from %.2g to %.2g, which is order %.2f, want %d", coarse, fine, got, order)
				}
			})
		}
	}
}

func TestEverySchemeSolves(t *testing.T) {
	meshes := map[ocp.Scheme]int{ocp.Trapezoid: 300, ocp.Radau(2): 300}
	for points := 3; points <= 8; points++ {
		meshes[ocp.Radau(points)] = 200 / points
	}
	for scheme, intervals := range meshes {
		for _, name := range spread {
			t.Run(fmt.Sprint(scheme, "/", name, "/fixed"), func(t *testing.T) {
				nearOptimum(t, name, examples[name].solve(t, ocp.Options{Scheme: scheme, Intervals: intervals}).Cost, 1e-3)
			})
			t.Run(fmt.Sprint(scheme, "/", name, "/refined"), func(t *testing.T) {
				nearOptimum(t, name, examples[name].solve(t, ocp.Options{Scheme: scheme}).Cost, 1e-4)
			})
		}
	}
}

// Radau with one point is of first order, so no practical mesh gives it the default accuracy.
func TestBackwardEuler(t *testing.T) {
	for _, name := range spread {
		cost := func(t *testing.T, o ocp.Options) float64 {
			o.Scheme = ocp.Radau(1)
			return examples[name].solve(t, o).Cost
		}
		t.Run(name+"/extrapolated", func(t *testing.T) {
			nearOptimum(t, name, 2*cost(t, ocp.Options{Intervals: 600})-cost(t, ocp.Options{Intervals: 300}), 2e-3)
		})
		t.Run(name+"/refined", func(t *testing.T) {
			nearOptimum(t, name, cost(t, ocp.Options{Accuracy: 1e-2}), 1e-2)
		})
	}
}

func TestHoldsHaveTheirShape(t *testing.T) {
	for _, hold := range []ocp.Hold{ocp.ConstantHold, ocp.LinearHold} {
		for _, scheme := range []ocp.Scheme{ocp.HermiteSimpson, ocp.Radau(3)} {
			for _, name := range []string{"goddard", "brysondenham", "brachistochrone", "cartpole", "catalyst"} {
				t.Run(fmt.Sprint(hold, "/", scheme, "/", name), func(t *testing.T) {
					sol := examples[name].solve(t, ocp.Options{Hold: hold, Scheme: scheme, Intervals: 100})
					nearOptimum(t, name, sol.Cost, 5e-3)
					phase := &sol.Phases[0]
					u := signal(phase.InputAt, 0)
					size := worst(phase.T0, phase.TF, func(t float64) float64 { return math.Abs(u(t)) })
					for k, end := range phase.Mesh[1:] {
						start := phase.Mesh[k]
						want := u(start + 1e-9*(end-start))
						if hold == ocp.LinearHold {
							want += 0.7 * (u(end) - want)
						}
						near(t, fmt.Sprint("the input on interval ", k), u(start+0.7*(end-start)), want, 1e-7*size)
					}
					sim, err := sol.Simulate(t.Context(), 0)
					must(t, err)
					near(t, "simulated cost", sim.Cost, sol.Cost, 1e-4*math.Abs(sol.Cost))
				})
			}
		}
	}
}

// All the limits of these models are on bare states and inputs.
func TestLimitsHoldWhereAsked(t *testing.T) {
	for _, name := range []string{"goddard", "brysondenham", "vanderpol", "catalyst", "robotarm"} {
		for _, scheme := range []ocp.Scheme{ocp.HermiteSimpson, ocp.Trapezoid, ocp.Radau(4)} {
			t.Run(fmt.Sprint(name, "/", scheme, "/everywhere"), func(t *testing.T) {
				sol := examples[name].solve(t, ocp.Options{Scheme: scheme, Intervals: 13, Limits: ocp.Everywhere})
				atMost(t, "violation", sol.Errors().Violation, 1e-7)
				phase := &sol.Phases[0]
				for i, limit := range phase.StateLimits {
					x := signal(phase.StateAt, i)
					atMost(t, "the excess of "+phase.States[i], worst(phase.T0, phase.TF, func(t float64) float64 { return max(limit.Lo-x(t), x(t)-limit.Hi) }), 1e-7)
				}
			})
			t.Run(fmt.Sprint(name, "/", scheme, "/nodes"), func(t *testing.T) {
				sol := examples[name].solve(t, ocp.Options{Scheme: scheme, Limits: ocp.AtNodes})
				nearOptimum(t, name, sol.Cost, 1e-4)
				phase := &sol.Phases[0]
				for i, limit := range phase.StateLimits {
					x := signal(phase.StateAt, i)
					for _, node := range phase.Mesh {
						atMost(t, "the excess of "+phase.States[i], max(limit.Lo-x(node), x(node)-limit.Hi), 1e-7)
					}
				}
			})
		}
	}
}
