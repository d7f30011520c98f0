package switches

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	kt "github.com/irrgen/irrgen/runtime/internal/model/kerneltest"
	"github.com/irrgen/irrgen/runtime/internal/model/trajectory"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// The input jumps from its upper limit to its lower one half way. One moving node is on that jump, and one before it.
func TestANodeInsideAnArcIsNoSwitch(t *testing.T) {
	p, env := kt.Problem{Phases: []kt.Phase{{
		States: 1, Inputs: 1, Dynamics: []func(kt.Point) float64{func(p kt.Point) float64 { return p.U[0] }},
		Rows: []kt.Row[kt.Point]{{Kind: kernel.Inequality, F: func(p kt.Point) float64 { return p.U[0] }, Lo: -1, Hi: 1}},
	}}}.Build()
	ph := kt.Fit(0, 8, 8, 3, func(t float64) []float64 { return []float64{min(t, 8-t)} }, func(float64) []float64 { return []float64{1} })
	floats.Scale(-1, ph.U.Coef[len(ph.U.Coef)/2:])
	ph.Bounds = kt.Curve(&ph, 1, func(float64) []float64 { return []float64{0, 0} })
	ph.Rows = kt.Curve(&ph, 1, func(t float64) []float64 { return []float64{0, 0, 4 - t} })
	ph.Joints = []int{2, 4}
	solution := kt.Join(ph)
	solution.Tuning.Scales = trajectory.Scales{Cost: 1, Time: 8, Phases: []trajectory.PhaseScales{{Duration: 8, Vars: []float64{4, 1}, Rows: []float64{1, 1, 1}}}}
	if got := NewFinder(p, env, 0).Times(solution); !floats.Equal(got, []float64{4}) {
		t.Errorf("the switches are at %v, want 4", got)
	}
}
