// Package codegen turns a model, written as plain Go, into a solver for it.
// It is what the command irrgen runs, and a build tool may call it directly.
package codegen

import (
	"context"
	"errors"
)

// Config says what to generate. The zero value serves a model in the current directory.
type Config struct {
	Dir  string // holds the model's package
	Type string // names the model; needed only where the package has several outermost ones
	Out  string // receives the solver as a package of its own; by default it goes beside the model
}

// Output is a generated solver, held in memory.
type Output struct {
	Dir      string   // the absolute directory in which the files belong
	Files    []File   // sorted by name
	Obsolete []string // names of files in Dir that an earlier run wrote and that must go
	Notes    []string // what the user should know, such as why there is no assembly

	Model  Name // the model's type
	Solver Name // the solver's type
	New    Name // func(ocp.Options) *Solver
}

// File is one generated file.
type File struct {
	Name    string // without a directory
	Content []byte
}

// Name is a declaration at the top level of a package.
type Name struct {
	Path    string // the package's import path
	Package string // its name
	Ident   string
}

// Generate reads the model and returns its solver. It writes nothing.
func Generate(ctx context.Context, cfg Config) (*Output, error) {
	return nil, errors.New("not written yet")
}

// Write puts the files in o.Dir and removes the obsolete ones. If it fails, the old files
// remain. It never replaces a file that irrgen did not generate.
func (o *Output) Write() error { return errors.New("not written yet") }

// Check returns an error unless dir holds generated solvers and all of them are current.
func Check(ctx context.Context, dir string) error { return errors.New("not written yet") }
