package refine

import (
	"math"
	"slices"
	"testing"

	kt "github.com/irrgen/irrgen/runtime/internal/model/kerneltest"
	"github.com/irrgen/irrgen/runtime/internal/model/sample"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// The input rests on its lower limit of zero, where a row with the multiplier −1 and the slope 1 would pay it to move.
func TestATiedInputLosesNothingUnlessTheDataReachIt(t *testing.T) {
	loss := func(kind kernel.Kind, timed, priced bool) float64 {
		p, env := kt.Problem{Phases: []kt.Phase{{
			States: 1, Inputs: 1, Dynamics: []func(kt.Point) float64{func(p kt.Point) float64 { return p.X[0] }},
			Rows: []kt.Row[kt.Point]{{Kind: kind, F: func(p kt.Point) float64 { return p.U[0] - p.X[0] }}},
		}}}.Build()
		path := sample.NewPath(p, env, 0, 1)
		f := &path.Phase.Path
		if priced {
			f.Hessian = []kernel.Entry{{I: int32(path.T0), J: int32(path.U)}}
		}
		path.Lo[1], path.Hi[1] = 0, 5
		path.In(0)[path.Multipliers+len(f.Rows)-1] = sample.Splat(-1)
		return gradientLoss(path, slices.Repeat([]kernel.Vec{sample.Splat(1)}, f.Derived()), []float64{1, 2}, false, timed)
	}
	if got := loss(kernel.Algebraic, false, false); got != 0 {
		t.Errorf("a tied input loses %v", got)
	}
	for _, got := range []float64{loss(kernel.Inequality, false, false), loss(kernel.Algebraic, true, false), loss(kernel.Algebraic, false, true)} {
		if math.Abs(got-2) > 1e-12 {
			t.Errorf("the loss is %v, want 2", got)
		}
	}
}
