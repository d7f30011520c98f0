// Package main holds models that are hard to generate code beside.
package main

import (
	gomath "math"
	"sync"
	"time"

	control "github.com/irrgen/irrgen/runtime/ocp"
)

// These are names that generated code would like for itself.
var math, kernel, support, fresh, vecmath, ocp, len, min, max, tankProblem, tankPathValue int

type (
	TankSolution struct{}
	m            float64
	s            [2]m
	options      struct {
		flow m
		Pos  [2]float64
		Pos0 float64
	}
	toggle bool
)

// Tank has a bare state, a pointer receiver, and every kind of data.
type Tank struct {
	Name     string
	lock     sync.Mutex
	Leak     m
	valves   int
	open     bool
	Heated   toggle
	Period   time.Duration
	Weights  [7]float32
	Inflow   control.Table1D
	pump     *control.Table2D
	Supplier *struct{ Limit float64 }
}

type tankPoint = control.Point[m, options, s]

func (t *Tank) Dynamics(p tankPoint) m {
	h := float64(p.X)
	rate := t.Inflow.At(p.T) - float64(t.Leak)*gomath.Sqrt(h)*float64(t.valves)
	if t.open && h > 0.5 {
		rate += t.pump.At(gomath.Atan2(h, p.U.Pos[0]), gomath.Erf(p.U.Pos0*h))
	}
	if t.Heated {
		rate *= gomath.Exp(-p.T/t.Period.Seconds()) * gomath.Tan(float64(p.P[1]))
	}
	return m(rate) + p.U.flow*m(t.Weights[5])
}

func (t *Tank) Path(p tankPoint, c *control.Constraints) {
	c.AtMost(float64(p.X)*p.U.Pos[1] /* `"} \n %s */, t.Supplier.Limit+map[string]float64{"`*/\"}\n": 1}["`*/\"}\n"])
	if t.valves > 2 {
		c.Soft(10).AtLeast(float64(p.X), 0.1)
	}
	c.Integral().Equal(float64(p.U.flow), 1)
}

// tank differs from Tank only in case, and has no data, inputs or guess.
type tank struct{}

func (tank) Path(p control.Point[struct{ A, B float64 }, control.None, control.None], c *control.Constraints) {
	c.Equal(p.XDot.A, p.X.B)
	c.Equal(p.XDot.B, -gomath.Sin(p.X.A))
}

// Link may join a single phase to itself.
func (tank) Link(e control.Ends[struct{ A, B float64 }, control.None, control.None], c *control.Constraints) {
	c.Match(e.X0, e.XF)
}

type pair[T any] struct{ First, Second T }

// Trip has phases whose names a solution cannot take as they are.
type Trip struct {
	Solution leg
	back     *leg
}

type leg struct{ Speed float64 }

type (
	legPoint = control.Point[pair[float64], float64, float64]
	legEnds  = control.Ends[pair[float64], float64, float64]
)

func (l leg) Dynamics(p legPoint) pair[float64] {
	return pair[float64]{l.Speed * gomath.Cos(p.U), p.P * gomath.Sin(p.U)}
}

func (l leg) Guess(at float64) legPoint { return legPoint{T: at, U: l.Speed} }

func (Trip) Link(out, back legEnds, c *control.Constraints) { c.Match(back.X0, out.XF) }
