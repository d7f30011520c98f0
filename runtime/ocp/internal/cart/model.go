// Package cart is a model for the tests and examples of package ocp: a mass that follows a reference.
package cart

//go:generate go run github.com/irrgen/irrgen/cmd/irrgen gen

import (
	"math"

	"github.com/irrgen/irrgen/runtime/ocp"
)

type (
	// State is where the cart is and how fast it moves.
	State struct{ Position, Speed float64 }
	// Input pushes it.
	Input struct{ Force float64 }
	// Point is one instant.
	Point = ocp.Point[State, Input, ocp.None]
	// Ends holds the first and the last.
	Ends = ocp.Ends[State, Input, ocp.None]
)

// Cart holds the data. With no active limit and a long horizon it is the textbook regulator.
type Cart struct {
	Start     State
	Reference ocp.Table1D // position against time

	Mass, Effort, Horizon  float64
	MaxForce               float64
	MinSpeed, SoftMinSpeed float64

	// Guess panics for s strictly between these.
	PanicFrom, PanicTo float64
}

// Defaults brings the cart from rest at 1 to the origin.
func (Cart) Defaults() Cart {
	origin, err := ocp.NewTable1D([]float64{0, 1}, []float64{0, 0})
	if err != nil {
		panic(err)
	}
	return Cart{
		Start: State{Position: 1}, Reference: origin,
		Mass: 1, Effort: 1, Horizon: 10, MaxForce: 5,
		MinSpeed: math.Inf(-1), SoftMinSpeed: math.Inf(-1),
	}
}

// Dynamics is Newton's second law.
func (m Cart) Dynamics(p Point) State { return State{Position: p.X.Speed, Speed: p.U.Force / m.Mass} }

// Path limits the force and the speed.
func (m Cart) Path(p Point, c *ocp.Constraints) {
	c.Between(p.U.Force, -m.MaxForce, m.MaxForce)
	c.AtLeast(p.X.Speed, m.MinSpeed)
	c.Soft(100).AtLeast(p.X.Speed, m.SoftMinSpeed)
}

// Boundary fixes the start and the horizon.
func (m Cart) Boundary(e Ends, c *ocp.Constraints) {
	c.Match(e.X0, m.Start)
	c.Equal(e.TF, m.Horizon)
}

// RunningCost weighs the distance from the reference, the speed and the force.
func (m Cart) RunningCost(p Point) float64 {
	miss := p.X.Position - m.Reference.At(p.T)
	return miss*miss + p.X.Speed*p.X.Speed + m.Effort*p.U.Force*p.U.Force
}

// Guess stays at the start.
func (m Cart) Guess(s float64) Point {
	if m.PanicFrom < s && s < m.PanicTo {
		panic("no guess here")
	}
	return Point{T: m.Horizon * s, X: m.Start}
}
