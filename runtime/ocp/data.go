package ocp

import (
	"fmt"
	"math"

	"github.com/irrgen/irrgen/runtime/kernel"
)

// modelData is a solver's copy of the user's model, and all calls into the user's code.
type modelData[M any] struct {
	model   *kernel.Model[M]
	problem *kernel.Problem

	value M // the data of the latest solve
	env   *kernel.Env
	fresh bool // whether model.Check has passed

	guesses  []kernel.Guess
	panicked *Error // set by a guess

	// direction and its Env serve SensitivityAlong.
	direction    M
	directionEnv *kernel.Env
}

func (d *modelData[M]) init(model *kernel.Model[M]) {
	d.model, d.problem = model, model.Problem
	d.env, d.directionEnv = d.problem.NewEnv(), d.problem.NewEnv()
	d.guesses = make([]kernel.Guess, len(d.problem.Phases))
	for i, guess := range model.Guess {
		if guess == nil {
			continue
		}
		d.guesses[i] = func(s float64, x, u, p []float64) (t float64) {
			// Stopping the panic here lets the engine return in good order, on the NaN.
			defer func() {
				if r := recover(); r != nil {
					d.notePanic(i, s, r)
					t = math.NaN()
				}
			}()
			return guess(&d.value, s, x, u, p)
		}
	}
}

func (d *modelData[M]) notePanic(phase int, s float64, value any) {
	if d.panicked == nil {
		d.panicked = newError(InvalidGuess, Finding{
			Kind:    BadGuessFinding,
			Message: fmt.Sprintf("%s(%v) panicked: %v", qualify(d.problem.Phases[phase].Name, "Guess"), s, value),
			Remedy:  "make Guess work for every s from 0 to 1, both included",
		})
	}
}

// guessFailure returns and forgets the first panic of a guess, if there has been one.
func (d *modelData[M]) guessFailure() *Error {
	failure := d.panicked
	d.panicked = nil
	return failure
}

// load copies a model's data to the Env, and prepares it.
func (d *modelData[M]) load(model *M) *Error {
	d.value = *model
	if err := d.read(&d.value, d.env); err != nil {
		return newError(InvalidData, Finding{Kind: BadDataFinding, Message: err.Error(), Remedy: "set every pointer in the model"})
	}
	var empty []Cause
	for i, table := range d.env.Tables {
		if d.env.Tables[i] = snapshot(table); d.env.Tables[i] == nil {
			name := d.problem.Tables[i]
			empty = append(empty, Cause{Name: name, Detail: "the table " + name + " has no points"})
		}
	}
	if empty != nil {
		return newError(InvalidData, Finding{
			Kind: BadDataFinding, Message: "a table in the data is empty", Causes: empty,
			Remedy: "fill it from ocp.NewTable1D, ocp.NewTable2D or a CSV file, in Defaults or before the solve",
		})
	}
	d.problem.Prepare(d.env)
	return nil
}

// read calls Load, which panics if it meets a nil pointer.
func (d *modelData[M]) read(model *M, env *kernel.Env) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("the model's data cannot be read: %v", r)
		}
	}()
	d.model.Load(model, env)
	return nil
}

// snapshot returns a table by value, so that assigning through the user's pointer cannot
// change it, or nil if it is empty.
func snapshot(table kernel.Table) kernel.Table {
	switch t := table.(type) {
	case *Table1D:
		if t == nil {
			return nil
		}
		table = *t
	case *Table2D:
		if t == nil {
			return nil
		}
		table = *t
	}
	if table == (Table1D{}) || table == (Table2D{}) {
		return nil
	}
	return table
}

// checkFresh fails if the generated code no longer matches the model.
func (d *modelData[M]) checkFresh() (failure *Error) {
	if d.fresh || d.model.Check == nil {
		return nil
	}
	defer func() {
		if r := recover(); r != nil {
			failure = newError(Stale, Finding{
				Kind:    StaleFinding,
				Message: fmt.Sprintf("the model panicked when it was compared with its solver: %v", r),
				Remedy:  "mend the model, and run go generate",
			})
		}
	}()
	if err := d.model.Check(&d.value, d.env); err != nil {
		return newError(Stale, Finding{Kind: StaleFinding, Message: err.Error()})
	}
	d.fresh = true
	return nil
}
