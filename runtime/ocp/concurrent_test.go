package ocp_test

import (
	"errors"
	"slices"
	"sync"
	"testing"

	"github.com/irrgen/irrgen/examples/cartpole"
	"github.com/irrgen/irrgen/runtime/ocp"
	"github.com/irrgen/irrgen/runtime/ocp/internal/cart"
	"github.com/irrgen/irrgen/runtime/ocp/internal/swingup"
)

func TestConcurrentSolversGiveTheSameBits(t *testing.T) {
	solve := func(i int) []float64 {
		m := swingup.SwingUp{}.Defaults()
		m.Start = cartpole.State{Angle: 0.01 * float64(i)}
		solver := must(swingup.NewSwingUpSolver(ocp.Options{Intervals: 15}))
		must(solver.Solve(t.Context(), m))
		return bits(must(solver.Resolve(t.Context(), m, 0.01)).Solution)
	}
	var results [32][]float64
	var group sync.WaitGroup
	for i := range results {
		group.Go(func() { results[i] = solve(i) })
	}
	group.Wait()
	for i, got := range results {
		if !slices.Equal(got, solve(i)) {
			t.Errorf("solver %d differs from a serial run", i)
		}
	}
}

func TestSharingASolverIsAnError(t *testing.T) {
	var solver *cart.CartSolver
	var errs []error
	m := cart.Cart{}.Defaults()
	intrude := func(ocp.Round) {
		var group sync.WaitGroup
		group.Go(func() {
			_, solveErr := solver.Solve(t.Context(), m)
			_, gainErr := solver.Gain()
			errs = append(errs, solveErr, gainErr)
		})
		group.Wait()
	}
	solver = must(cart.NewCartSolver(ocp.Options{Progress: intrude}))
	must(solver.Solve(t.Context(), m))
	if len(errs) == 0 || slices.ContainsFunc(errs, func(err error) bool { return !errors.Is(err, ocp.ErrBusy) }) {
		t.Errorf("a second goroutine got %v", errs)
	}
}
