package main

import (
	"math"
	"testing"

	"github.com/irrgen/irrgen/runtime/ocp"
)

func TestFitFindsTheSimulatedSpring(t *testing.T) {
	p, misfit, err := fit(t.Context(), Rig{}.Defaults())
	if err != nil {
		t.Fatal(err)
	}
	if math.Abs(p.Stiffness-7) > 0.05 || math.Abs(p.Hardening-3) > 0.05 || math.Abs(p.Damping-0.8) > 0.01 {
		t.Errorf("found %+v, want 7, 3 and 0.8", p)
	}
	if misfit < 0.003 || misfit > 0.006 {
		t.Errorf("the misfit is %v m, want about the noise of 0.005 m", misfit)
	}
}

func TestSensitivityOfTheEstimateToTheMass(t *testing.T) {
	solver, err := NewRigSolver(ocp.Options{Method: ocp.DC, Intervals: 60, Tol: 1e-10})
	if err != nil {
		t.Fatal(err)
	}
	stiffness := func(mass float64) float64 {
		rig := Rig{}.Defaults()
		rig.Mass = mass
		sol, err := solver.Solve(t.Context(), rig)
		if err != nil {
			t.Fatal(err)
		}
		return sol.Params().Stiffness
	}
	const h = 1e-3
	want := (stiffness(1+h) - stiffness(1-h)) / (2 * h)
	stiffness(1)
	d, err := solver.Sensitivity("Mass")
	if err != nil {
		t.Fatal(err)
	}
	if got := d.Parameters[0].Value; math.Abs(got-want) > 1e-3*math.Abs(want) {
		t.Errorf("∂Stiffness/∂Mass = %v, and solving again gives %v", got, want)
	}
}
