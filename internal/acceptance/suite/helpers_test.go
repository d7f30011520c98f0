//go:build acceptance

package suite

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/irrgen/irrgen/runtime/ocp"
)

// problem is a model and its data, with the types erased.
type problem func(t *testing.T, o ocp.Options) (*ocp.Solution, error)

// problemOf pairs the constructor of a generated solver with data.
func problemOf[M, S any](construct func(ocp.Options) (*ocp.Solver[M, S], error), model M) problem {
	return func(t *testing.T, o ocp.Options) (*ocp.Solution, error) {
		t.Helper()
		solver, err := construct(o)
		must(t, err)
		// This is far more than any solve here takes, and only turns a hang into a failure.
		ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
		defer cancel()
		_, err = solver.Solve(ctx, model)
		return solver.Solution(), err
	}
}

// solve returns a solution that must be optimal.
func (p problem) solve(t *testing.T, o ocp.Options) *ocp.Solution {
	t.Helper()
	sol, err := p(t, o)
	must(t, err)
	return sol
}

// fail returns the solution and the first finding of a solve that must end with the given status.
func (p problem) fail(t *testing.T, o ocp.Options, status ocp.Status) (*ocp.Solution, ocp.Finding) {
	t.Helper()
	sol, err := p(t, o)
	if !errors.Is(err, status) || sol.Status != status {
		t.Fatalf("got the status %s and the error %v, want %s", sol.Status, err, status)
	}
	f := sol.Findings()[0]
	if f.Remedy == "" {
		t.Errorf("there is no remedy in\n%v", f)
	}
	return sol, f
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.10g, want %.10g ± %.2g", name, got, want, tolerance)
	}
}

// nearCost holds a solution to the accuracy that is promised with no options.
func nearCost(t *testing.T, sol *ocp.Solution, want float64) {
	t.Helper()
	near(t, "cost", sol.Cost, want, 1e-4*math.Abs(want))
}

// worst returns the largest value of f at 10,001 equally spaced times.
func worst(from, to float64, f func(t float64) float64) float64 {
	most := math.Inf(-1)
	for n := range 10001 {
		most = max(most, f(from+(to-from)*float64(n)/10000))
	}
	return most
}

// follows checks that a signal stays near its known values.
func follows(t *testing.T, name string, from, to float64, got, want func(t float64) float64, tolerance float64) {
	t.Helper()
	near(t, "the worst error of "+name, worst(from, to, func(t float64) float64 { return math.Abs(got(t) - want(t)) }), 0, tolerance)
}

// signal returns component i of a method of ocp.Phase such as StateAt.
func signal(at func(t float64, dst []float64) []float64, i int) func(float64) float64 {
	var buffer []float64
	return func(t float64) float64 {
		buffer = at(t, buffer)
		return buffer[i]
	}
}

func constant(v float64) func(float64) float64 { return func(float64) float64 { return v } }

// cause returns the cause whose line of source holds the text.
func cause(t *testing.T, f ocp.Finding, text string) ocp.Cause {
	t.Helper()
	at := slices.IndexFunc(f.Causes, func(c ocp.Cause) bool { return strings.Contains(c.Source.Text, text) })
	if at < 0 || f.Causes[at].Source.Line == 0 || !strings.HasSuffix(f.Causes[at].Source.File, ".go") {
		t.Fatalf("no cause points at %q in\n%v", text, f)
	}
	return f.Causes[at]
}

// with returns a changed copy of a model.
func with[M any](model M, change func(*M)) M {
	change(&model)
	return model
}
