package main

//go:generate go run github.com/irrgen/irrgen/cmd/irrgen gen

import (
	_ "embed"
	"strings"

	"github.com/irrgen/irrgen/runtime/ocp"
)

type (
	State  struct{ Position, Speed float64 }
	Params struct{ Stiffness, Hardening, Damping float64 }
	Point  = ocp.Point[State, ocp.None, Params]
	Ends   = ocp.Ends[State, ocp.None, Params]
)

// Rig holds one experiment on a mass with a hardening spring. Units: m, s, kg, N.
type Rig struct {
	Mass            float64
	Force, Position ocp.Table1D // as measured, against time
	From, To        float64     // the part of the record to fit
}

//go:embed measured.csv
var measuredCSV string

func (Rig) Defaults() Rig {
	rig := Rig{Mass: 1}
	file, err := ocp.ReadCSV(strings.NewReader(measuredCSV))
	if err == nil {
		err = rig.load(file)
	}
	if err != nil {
		panic(err) // The embedded file is part of the program.
	}
	return rig
}

// load takes the whole record from the columns time, force and position.
func (r *Rig) load(file *ocp.CSV) (err error) {
	if r.Force, err = file.Table1D("time", "force"); err != nil {
		return err
	}
	if r.Position, err = file.Table1D("time", "position"); err != nil {
		return err
	}
	r.From, r.To = r.Position.Range().Lo, r.Position.Range().Hi
	return nil
}

func (r Rig) Dynamics(p Point) State {
	x := p.X
	spring := (p.P.Stiffness + p.P.Hardening*x.Position*x.Position) * x.Position
	return State{Position: x.Speed, Speed: (r.Force.At(p.T) - spring - p.P.Damping*x.Speed) / r.Mass}
}

// Boundary leaves the first state free, so that it is estimated too.
func (r Rig) Boundary(e Ends, c *ocp.Constraints) {
	c.Equal(e.T0, r.From)
	c.Equal(e.TF, r.To)
	c.AtLeast(e.P.Stiffness, 0)
	c.AtLeast(e.P.Damping, 0)
}

func (r Rig) RunningCost(p Point) float64 {
	miss := p.X.Position - r.Position.At(p.T)
	return miss * miss
}

// Guess follows the measurement, which makes up for knowing little of the parameters.
func (r Rig) Guess(s float64) Point {
	t := r.From + (r.To-r.From)*s
	return Point{T: t, X: State{Position: r.Position.At(t)}, P: Params{Stiffness: 1, Damping: 1}}
}
