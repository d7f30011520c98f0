package ocp_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/irrgen/irrgen/runtime/ocp"
	"github.com/irrgen/irrgen/runtime/ocp/internal/cart"
	"github.com/irrgen/irrgen/runtime/ocp/internal/swingup"
)

// The Riccati equation of the unconstrained cart has the solution P = [√3 1; 1 √3].
func TestRegulatorMatchesRiccati(t *testing.T) {
	solver := must(cart.NewCartSolver(ocp.Options{Intervals: 400}))
	sol := must(solver.Solve(t.Context(), cart.Cart{}.Defaults()))
	root3 := math.Sqrt(3)
	if gain := must(solver.Gain()); !floats.EqualApprox(gain[0], []float64{-1, -root3}, 1e-2) {
		t.Errorf("gain %v, want −(1, √3)", gain)
	}
	for _, at := range []float64{0, 0.77, 2} {
		x, costate := sol.State(at), sol.Costate(at)
		want := []float64{2 * (root3*x.Position + x.Speed), 2 * (x.Position + root3*x.Speed)}
		if !floats.EqualApprox([]float64{costate.Position, costate.Speed}, want, 1e-3) {
			t.Errorf("costate at %v is %+v, want 2Px = %v", at, costate, want)
		}
	}
	first := sol.Boundary[slices.IndexFunc(sol.Boundary, func(c ocp.EndConstraint) bool { return c.Name == "X0.Position" })]
	if math.Abs(first.Multiplier+2*root3) > 1e-3 {
		t.Errorf("the multiplier of the first position is %v, want −2√3", first.Multiplier)
	}
}

// checkSensitivity compares the derivative for a datum with a central difference of two solves.
// The times are not mesh points, where an input may jump.
func checkSensitivity[M, S any](t *testing.T, solver *ocp.Solver[M, S], base M, datum string, field func(*M) *float64) {
	t.Helper()
	const h = 1e-4
	times := []float64{0.13, 0.61, 1.47}
	read := func(cost float64, state, input func(float64, []float64) []float64) []float64 {
		values := []float64{cost}
		for _, at := range times {
			values = slices.Concat(values, state(at, nil), input(at, nil))
		}
		return values
	}
	// Warm starts keep ρ and the scales, which a sensitivity holds fixed too.
	must(solver.Solve(t.Context(), base))
	d := must(solver.Sensitivity(datum))
	got := read(d.Cost, d.Phases[0].StateAt, d.Phases[0].InputAt)

	var direction M
	*field(&direction) = 2
	if along := must(solver.SensitivityAlong(direction)).Cost; math.Abs(along-2*got[0]) > 1e-9*math.Abs(along) {
		t.Errorf("%s: twice the direction gives %v, not twice %v", datum, along, got[0])
	}

	want := make([]float64, len(got))
	for _, sign := range []float64{1, -1} {
		m := base
		*field(&m) += sign * h
		must(solver.Resolve(t.Context(), m, 0))
		sol := solver.Solution()
		floats.AddScaled(want, sign/(2*h), read(sol.Cost, sol.Phases[0].StateAt, sol.Phases[0].InputAt))
	}
	if floats.Distance(got, want, math.Inf(1)) > 2e-3*floats.Norm(want, math.Inf(1)) {
		t.Errorf("%s:\n%.5f, and solving again gives\n%.5f", datum, got, want)
	}
}

func TestSensitivitiesMatchSolvingAgain(t *testing.T) {
	for name, o := range loopOptions {
		t.Run(name, func(t *testing.T) {
			o.Tol = 1e-11
			m := cart.Cart{}.Defaults()
			m.MaxForce, m.Horizon, m.Reference = 0.6, 4, must(ocp.NewTable1D([]float64{0, 2, 4}, []float64{0, 0.1, 0.5}))
			solver := must(cart.NewCartSolver(o))
			checkSensitivity(t, solver, m, "Start.Speed", func(m *cart.Cart) *float64 { return &m.Start.Speed })
			checkSensitivity(t, solver, m, "Mass", func(m *cart.Cart) *float64 { return &m.Mass })
			checkSensitivity(t, solver, m, "Effort", func(m *cart.Cart) *float64 { return &m.Effort })
			checkSensitivity(t, solver, m, "MaxForce", func(m *cart.Cart) *float64 { return &m.MaxForce })
			checkSensitivity(t, solver, m, "Horizon", func(m *cart.Cart) *float64 { return &m.Horizon })

			swing, pole := swingup.SwingUp{}.Defaults(), must(swingup.NewSwingUpSolver(o))
			checkSensitivity(t, pole, swing, "PoleLength", func(m *swingup.SwingUp) *float64 { return &m.PoleLength })
			checkSensitivity(t, pole, swing, "Duration", func(m *swingup.SwingUp) *float64 { return &m.Duration })
		})
	}
}

func TestGainMatchesSolvingAgain(t *testing.T) {
	const h = 1e-4
	solver, base := must(swingup.NewSwingUpSolver(ocp.Options{Intervals: 25, Hold: ocp.ConstantHold, Tol: 1e-11})), swingup.SwingUp{}.Defaults()
	must(solver.Solve(t.Context(), base))
	got := slices.Clone(must(solver.Gain())[0])
	want := make([]float64, len(got))
	for j := range want {
		for _, step := range []float64{h, -h} {
			m := base
			*[]*float64{&m.Start.Position, &m.Start.Speed, &m.Start.Angle, &m.Start.Rate}[j] += step
			want[j] += must(solver.Resolve(t.Context(), m, 0)).Input(0).Force / (2 * step)
		}
	}
	if !floats.EqualApprox(got, want, 1e-3) {
		t.Errorf("gain %v, and solving again gives %v", got, want)
	}
}

func TestSensitivityErrors(t *testing.T) {
	solver := must(cart.NewCartSolver(ocp.Options{Intervals: 10}))
	_, err := solver.Sensitivity("Mass")
	wantError(t, err, "ended optimal")
	must(solver.Solve(t.Context(), cart.Cart{}.Defaults()))
	_, err = solver.Sensitivity("Mas")
	wantError(t, err, "did you mean Mass?")
	_, err = solver.SensitivityAlong(cart.Cart{Effort: math.NaN()})
	wantError(t, err, "Effort is NaN")
}
