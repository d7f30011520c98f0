// Package swingup is a model for the tests of package ocp: the cart-pole from any first state.
package swingup

//go:generate go run github.com/irrgen/irrgen/cmd/irrgen gen

import (
	"math"

	"github.com/irrgen/irrgen/examples/cartpole"
	"github.com/irrgen/irrgen/runtime/ocp"
)

// SwingUp is the rest of a swing-up that has reached Start.
type SwingUp struct {
	cartpole.Cart
	Start cartpole.State
}

// Defaults is the whole swing-up.
func (SwingUp) Defaults() SwingUp { return SwingUp{Cart: cartpole.Cart{}.Defaults()} }

// Boundary ends upright and at rest.
func (m SwingUp) Boundary(e cartpole.Ends, c *ocp.Constraints) {
	c.Match(e.X0, m.Start)
	c.Match(e.XF, cartpole.State{Position: m.Distance, Angle: math.Pi})
	c.Equal(e.TF, m.Duration)
}

// Guess runs straight from the start to the end.
func (m SwingUp) Guess(s float64) cartpole.Point {
	p := m.Cart.Guess(s)
	p.X.Position += (1 - s) * m.Start.Position
	p.X.Angle += (1 - s) * m.Start.Angle
	return p
}
