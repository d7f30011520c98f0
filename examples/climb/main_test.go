package main

import (
	"math"
	"strings"
	"testing"

	"github.com/irrgen/irrgen/runtime/ocp"
)

func TestClimb(t *testing.T) {
	jet := Jet{}.Defaults()
	sol, err := climb(t.Context(), jet)
	if err != nil {
		t.Fatal(err)
	}
	// The model's own Go function, tables and all, must agree with the slope of the solution.
	const h = 1e-3
	for at := 5.0; at < sol.TF; at += 10 {
		want := jet.Dynamics(Point{X: sol.State(at), U: sol.Input(at)}).Speed
		if got := (sol.State(at+h).Speed - sol.State(at-h).Speed) / (2 * h); math.Abs(got-want) > 0.02 {
			t.Errorf("at %v s the acceleration is %v, and Dynamics gives %v", at, got, want)
		}
	}
	var out strings.Builder
	if report(&out, jet, sol); !strings.HasPrefix(out.String(), "9000 m in ") {
		t.Errorf("printed %s", &out)
	}

	mach, altitude := []float64{0, 1}, []float64{0, 12000}
	jet.Thrust = must(ocp.NewTable2D(mach, altitude, [][]float64{{60e3, 25e3}, {60e3, 25e3}}))
	if stronger, err := climb(t.Context(), jet); err != nil || stronger.TF > 0.8*sol.TF {
		t.Errorf("a stronger engine takes %v s, against %v s: %v", stronger.TF, sol.TF, err)
	}
}
