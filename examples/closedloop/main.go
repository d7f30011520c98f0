// Closedloop flies the quadrotor by model-predictive control, after moving targets, against a plant
// that differs from the model and with noisy measurements. It prints how long the steps took.
//
//	go run ./examples/closedloop [-steps 10000] [-iterations N]
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/irrgen/irrgen/examples/quadrotor"
	generated "github.com/irrgen/irrgen/generated/quadrotor"
	"github.com/irrgen/irrgen/runtime/ocp"
)

const period = 0.02 // between steps, in seconds

func main() {
	log.SetFlags(0)
	steps := flag.Int("steps", 10000, "the number of control steps")
	iterations := flag.Int("iterations", 1, "the most iterations in a step; 1 is real-time iteration, and 0 no limit")
	flag.Parse()
	if *steps < 1 {
		log.Fatal("-steps must be at least 1")
	}
	f, err := fly(context.Background(), *steps, *iterations)
	if err != nil {
		log.Fatal(err)
	}
	f.print(os.Stdout)
	if f.unusable > 0 {
		os.Exit(1)
	}
}

// controller turns measurements into thrusts.
type controller struct {
	solver *generated.DroneSolver
	model  quadrotor.Drone
}

// step returns the thrusts to apply now. If the solve fails they come from the last good plan.
func (c *controller) step(ctx context.Context, measured quadrotor.State, target quadrotor.Vec) (quadrotor.Input, *ocp.Solution, error) {
	c.model.Start, c.model.Target = measured, target
	sol, err := c.solver.Resolve(ctx, c.model, period)
	plan, age, ok := c.solver.Plan()
	if !ok {
		return quadrotor.Input{}, nil, err
	}
	return plan.Input(plan.T0 + age), sol.Solution, nil
}

// flight is the record of a run.
type flight struct {
	warm, cold           []sample
	unusable, notOptimal int
	allocations          uint64
	distance             []float64 // from the target, at each step
}

// sample is the work of one solve.
type sample struct {
	time       time.Duration
	iterations int
}

func fly(ctx context.Context, steps, iterations int) (*flight, error) {
	options := ocp.Options{Intervals: 20, Hold: ocp.ConstantHold}
	reference, err := generated.NewDroneSolver(options) // for cold solves to compare with
	if err != nil {
		return nil, err
	}
	options.MaxIterations = iterations
	c := controller{model: quadrotor.Drone{}.Defaults()}
	if c.solver, err = generated.NewDroneSolver(options); err != nil {
		return nil, err
	}

	const coldEvery = 47 // steps; out of step with the targets
	world := newPlant()
	f := &flight{warm: make([]sample, 0, steps), cold: make([]sample, 0, steps/coldEvery+1), distance: make([]float64, 0, steps)}
	var before, after runtime.MemStats
	runtime.GC() // The count is of the whole process, so a collection under way would add to it.
	runtime.ReadMemStats(&before)
	for n := range steps {
		goal := target(float64(n) * period)
		u, sol, err := c.step(ctx, world.measure(), goal)
		if err != nil {
			return nil, fmt.Errorf("step %d has no input: %w", n, err)
		}
		f.record(sol, world.distance(goal))
		world.advance(u, period)

		if n%coldEvery == 0 {
			cold, err := reference.Solve(ctx, c.model)
			if err != nil {
				return nil, fmt.Errorf("cold solve at step %d: %w", n, err)
			}
			f.cold = append(f.cold, sample{cold.Time, cold.Iterations})
		}
	}
	runtime.ReadMemStats(&after)
	f.allocations = after.Mallocs - before.Mallocs
	return f, nil
}

func (f *flight) record(sol *ocp.Solution, distance float64) {
	f.warm, f.distance = append(f.warm, sample{sol.Time, sol.Iterations}), append(f.distance, distance)
	if !sol.Usable {
		f.unusable++
	}
	if sol.Status != ocp.Optimal {
		f.notOptimal++
	}
}

func (f *flight) print(w io.Writer) {
	fmt.Fprintf(w, "%d steps: %d without a usable input, %d not optimal, %d allocations\n", len(f.warm), f.unusable, f.notOptimal, f.allocations)
	fmt.Fprintf(w, "median distance from the target %.2f m\n\n", quantile(f.distance, 0.5))
	fmt.Fprintln(w, "                     ms  iterations")
	line := func(name string, samples []sample, q float64) float64 {
		ms, iterations := summarise(samples, q)
		fmt.Fprintf(w, "%-16s %6.3f  %10.0f\n", name, ms, iterations)
		return ms
	}
	warm := line("median step", f.warm, 0.5)
	line("99th percentile", f.warm, 0.99)
	line("worst step", f.warm, 1)
	cold := line("median cold", f.cold, 0.5)
	fmt.Fprintf(w, "\nthe median step takes %.2f of a cold solve\n", warm/cold)
}

// summarise returns a quantile of the times and of the iterations.
func summarise(samples []sample, q float64) (ms, iterations float64) {
	var times, counts []float64
	for _, s := range samples {
		times, counts = append(times, 1000*s.time.Seconds()), append(counts, float64(s.iterations))
	}
	return quantile(times, q), quantile(counts, q)
}

func quantile(values []float64, q float64) float64 {
	return slices.Sorted(slices.Values(values))[int(math.Round(q*float64(len(values)-1)))]
}
