package suite

import (
	"context"
	"math"
	"time"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"

	"github.com/irrgen/irrgen/runtime/bench/internal/trial"
	"github.com/irrgen/irrgen/runtime/internal/rule"
	"github.com/irrgen/irrgen/runtime/internal/solve/engine"
)

// Runner solves models as a user does who gives no options.
type Runner struct {
	Program Program
	Timeout time.Duration // of one solve
	Jobs    int           // solves at once
	Log     bool
	// These are the only options that may be given: the first mesh, whether it is the only one, and a cap on each solve.
	Intervals, MaxIterations int
	Fixed                    bool
}

// Result is the outcome of one model.
type Result struct {
	Model
	trial.Outcome
}

// Solved reports whether the solve ended optimal at the reference.
func (r Result) Solved() bool { return r.Model.Solved(r.Outcome) }

// Run solves each model with some rules switched off.
func (r Runner) Run(ctx context.Context, models []Model, off rule.Set) ([]Result, error) {
	results := make([]Result, len(models))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(r.Jobs)
	for i, m := range models {
		group.Go(func() (err error) {
			options := engine.Options{Refine: !r.Fixed, Intervals: r.Intervals, MaxIterations: r.MaxIterations, Off: off}
			job := trial.Job{Model: m.Name, Options: options, Timeout: r.Timeout, Log: r.Log}
			results[i].Model = m
			results[i].Outcome, err = r.Program.Run(ctx, job)
			return err
		})
	}
	return results, group.Wait()
}

// Comparison says how one run of the models differs from another.
type Comparison struct {
	Solved int
	// Iterations and Time are geometric means of the ratios, over the models that both runs solve.
	Iterations, Time float64
	Lost, Won        []string
}

// Compare compares results with those of the same models in a base run.
func Compare(results, base []Result) (c Comparison) {
	var iterations, times []float64
	for i, r := range results {
		switch b := base[i]; {
		case r.Solved() && b.Solved():
			iterations, times = append(iterations, float64(r.Iterations+1)/float64(b.Iterations+1)), append(times, r.Time.Seconds()/b.Time.Seconds())
		case r.Solved():
			c.Won = append(c.Won, r.Name)
		case b.Solved():
			c.Lost = append(c.Lost, r.Name)
		}
	}
	c.Solved, c.Iterations, c.Time = len(iterations)+len(c.Won), math.NaN(), math.NaN()
	if len(iterations) > 0 {
		c.Iterations, c.Time = stat.GeometricMean(iterations, nil), stat.GeometricMean(times, nil)
	}
	return c
}
