package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	gomath "math"
	"time"

	blocks "github.com/irrgen/irrgen/runtime/kernel"
	control "github.com/irrgen/irrgen/runtime/ocp"
)

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

// accepts fails if a solver takes its model for stale.
func accepts[M, S any](solver *control.Solver[M, S], model *M) S {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	solution, err := solver.Solve(ctx, *model)
	if errors.Is(err, control.Stale) || errors.Is(err, control.InvalidData) {
		log.Fatal(err)
	}
	return solution
}

// compareDynamics holds the generated evaluators to the model's own method.
func compareDynamics(t *Tank) {
	const n = 11
	p := TankKernel.Problem
	env, at, path := p.NewEnv(), p.PathVars(0), &p.Phases[0].Path
	TankKernel.Load(t, env)
	p.Prepare(env)
	in, out := make([]blocks.Vec, 2*path.Stride()), make([]blocks.Vec, 2*path.Derived())
	x := func(point, i int) *float64 { return &in[point/blocks.Lanes*path.Stride()+i][point%blocks.Lanes] }
	for point := range n {
		for i := range path.Stride() {
			*x(point, i) = 0.6 + 0.5*gomath.Sin(float64(31*point+i))
		}
	}
	path.Derive(env, in, out, n)
	for point := range n {
		v := func(i int) float64 { return *x(point, i) }
		rate := t.Dynamics(tankPoint{
			T: v(at.T0) + v(at.S)*v(at.Duration), X: m(v(at.X)), P: s{m(v(at.P)), m(v(at.P + 1))},
			U: options{m(v(at.U)), [2]float64{v(at.U + 1), v(at.U + 2)}, v(at.U + 3)},
		})
		want := v(at.DX) - v(at.Share)*v(at.Duration)*float64(rate)
		if got := out[point/blocks.Lanes*path.Derived()+1][point%blocks.Lanes]; !(gomath.Abs(got-want) < 1e-13) {
			log.Fatalf("point %d: got %v, want %v", point, got, want)
		}
	}
}

func main() {
	knots := []float64{0, 1, 2}
	pump := must(control.NewTable2D(knots, knots, [][]float64{{1, 2, 3}, {2, 2, 5}, {0, 1, 1}}))
	t := &Tank{
		Leak: 0.3, valves: 3, open: true, Heated: true, Period: 2 * time.Second, Weights: [7]float32{5: 0.25},
		Inflow: must(control.NewTable1D(knots, []float64{1, 3, 2})), pump: &pump, Supplier: &struct{ Limit float64 }{4},
	}
	compareDynamics(t)

	small := control.Options{Intervals: 2}
	var _ func(float64) options = accepts(must(NewTankSolver(small)), t).Input
	var _ *tankSolution = accepts(must(newTankSolver(small)), &tank{})
	trip := accepts(must(NewTripSolver(small)), &Trip{leg{1}, &leg{2}})
	var _ = []func(float64) pair[float64]{trip.SolutionPhase.State, trip.Clone().Back.Costate}
	var _ func() float64 = trip.Params

	for _, row := range TankKernel.Problem.Phases[0].Path.Rows {
		fmt.Println(row.Source.Text)
	}
}
