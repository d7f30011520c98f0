// Package accepted holds a model that uses every kind of Go that a model may.
package accepted

import (
	"time"

	"github.com/irrgen/irrgen/runtime/ocp"
	"github.com/irrgen/irrgen/symbolic/model/testdata/accepted/lib"
)

type (
	Vec   [3]float64
	Point = ocp.Point[Vec, ocp.None, ocp.None]
	Mode  uint8
	Metre float64
)

const (
	Off Mode = iota
	Linear
	Square
)

type Base struct{ Offset float64 }

// Model has a constraint on each of the Cases.
type Model struct {
	Base
	A, B    float64
	Length  Metre
	Single  float32
	On      bool
	Mode    Mode
	N       int // from 0 to 3
	Wait    time.Duration
	Weights [4]float64
	Spring  *lib.Spring
	Curve   ocp.Table1D
	Map     *ocp.Table2D

	// None of these is used, so none matters.
	Name   string
	Series []float64
	Spare  *lib.Spring
	Unused ocp.Table1D
	Next   *Model
	When   time.Time
}

func (m *Model) Dynamics(p Point) Vec { return p.X }

func (m *Model) Path(p Point, c *ocp.Constraints) {
	for _, f := range Cases {
		c.AtMost(f.F(m, p.X[0], p.X[1], p.X[2]), 0)
	}
}

// Case is a function of three variables.
type Case struct {
	Name string
	F    func(m *Model, x, y, z float64) float64
}

// Cases lists them all.
var Cases = append(append(control, memory...), functions...)
