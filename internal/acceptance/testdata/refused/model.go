// Package refused holds a model with a fault in each method.
package refused

import (
	"math/rand"

	"github.com/irrgen/irrgen/runtime/ocp"
)

type Point = ocp.Point[float64, float64, ocp.None]

type Model struct{ Gains [3]float64 }

func (Model) Dynamics(p Point) float64 {
	x := p.X
	for x > 1 { // refused
		x /= 2
	}
	return x + p.U
}

func (m Model) Path(p Point, c *ocp.Constraints) {
	c.AtMost(p.U, m.Gains[int(p.X)]) // refused
}

func (Model) RunningCost(p Point) float64 {
	return p.U * rand.Float64() // refused
}
