//go:build acceptance

package suite

import (
	"github.com/irrgen/irrgen/runtime/kernel"
	"github.com/irrgen/irrgen/runtime/ocp"
)

// erased is a generated model with its data built in.
type erased struct {
	*kernel.Problem
	load    func(*kernel.Env)
	guesses []kernel.Guess // by phase; nil where there is none
}

func erase[M any](k kernel.Model[M], data M) erased {
	e := erased{k.Problem, func(env *kernel.Env) { k.Load(&data, env) }, make([]kernel.Guess, len(k.Problem.Phases))}
	for i, guess := range k.Guess {
		if guess != nil {
			e.guesses[i] = func(s float64, x, u, p []float64) float64 { return guess(&data, s, x, u, p) }
		}
	}
	return e
}

func (e erased) problem() problem {
	model := kernel.Model[ocp.None]{
		Problem: e.Problem,
		Load:    func(_ *ocp.None, env *kernel.Env) { e.load(env) },
		Guess:   make([]func(*ocp.None, float64, []float64, []float64, []float64) float64, len(e.guesses)),
	}
	for i, guess := range e.guesses {
		if guess != nil {
			model.Guess[i] = func(_ *ocp.None, s float64, x, u, p []float64) float64 { return guess(s, x, u, p) }
		}
	}
	return problemOf(func(o ocp.Options) (*ocp.Solver[ocp.None, *ocp.Solution], error) {
		return ocp.NewSolver(&model, o, func(sol *ocp.Solution) *ocp.Solution { return sol })
	}, ocp.None{})
}
