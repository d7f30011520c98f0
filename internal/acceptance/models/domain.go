//nolint:revive // The methods of a model mean what the manual says.
package models

import (
	"math"

	"github.com/irrgen/irrgen/runtime/ocp"
)

type (
	Water     struct{ Level float64 }
	Valve     struct{ Inflow float64 }
	TankPoint = ocp.Point[Water, Valve, ocp.None]
	TankEnds  = ocp.Ends[Water, Valve, ocp.None]
)

// Tank fills a leaking tank to the level 1 with the least ∫u².
type Tank struct{ Start, Guessed float64 }

func (Tank) Dynamics(p TankPoint) Water {
	outflow := math.Sqrt(p.X.Level)
	return Water{Level: p.U.Inflow - outflow}
}

func (m Tank) Boundary(e TankEnds, c *ocp.Constraints) {
	c.Equal(e.X0.Level, m.Start)
	c.Equal(e.XF.Level, 1)
	c.Equal(e.TF, 1)
}

func (Tank) RunningCost(p TankPoint) float64 { return p.U.Inflow * p.U.Inflow }

// Guess holds the level at Guessed, by way of a root that is NaN if that is negative.
func (m Tank) Guess(s float64) TankPoint {
	return TankPoint{T: s, X: Water{Level: m.Guessed}, U: Valve{Inflow: math.Sqrt(m.Guessed)}}
}

// Series chooses u to minimise Σ C[k]·uᵏ, from a guess at which Pow is easily mishandled.
type Series struct {
	slider
	C       [4]float64
	Guessed float64
}

func (m Series) RunningCost(p Point) (sum float64) {
	for k, c := range m.C {
		sum += c * math.Pow(p.U, float64(k))
	}
	return sum
}

func (m Series) Guess(s float64) Point { return Point{T: s, U: m.Guessed} }

// Barrier minimises u − log u, which is 1 at u = 1. From far above, a full Newton step makes u negative.
type Barrier struct{ slider }

func (Barrier) RunningCost(p Point) float64 { return p.U - math.Log(p.U) }

func (Barrier) Guess(s float64) Point { return Point{T: s, U: 30} }

// Drain empties a store at a rate of up to 1, and then rides the bound x ≥ 0, below which its cost is
// undefined. The cost is ∫ Root·x^1.5 + Power·x^2.5 + Entropy·x²·log x + 2x along x = max(1 − t, 0).
type Drain struct{ Root, Power, Entropy float64 }

func (Drain) Dynamics(p Point) float64 { return p.U }

func (Drain) Path(p Point, c *ocp.Constraints) {
	c.AtLeast(p.X, 0)
	c.Between(p.U, -1, 1)
}

func (Drain) Boundary(e Ends, c *ocp.Constraints) {
	c.Equal(e.X0, 1)
	c.Equal(e.TF, 2.3)
}

func (m Drain) RunningCost(p Point) float64 {
	x := p.X
	return m.Root*math.Pow(x, 1.5) + m.Power*math.Pow(x, 2.5) + m.Entropy*x*x*math.Log(x) + 2*x
}

type (
	Vec       struct{ X, Y float64 }
	PuckPoint = ocp.Point[Vec, Vec, ocp.None]
	PuckEnds  = ocp.Ends[Vec, Vec, ocp.None]
)

func (v Vec) norm() float64 { return math.Sqrt(v.X*v.X + v.Y*v.Y) }

// Puck gathers speed from rest against quadratic drag. It pays for the force that is left over,
// so its cost is that of ∫|v̇|², which is |Target|². At rest each norm in it is zero.
type Puck struct{ Target Vec }

func drag(v Vec) Vec {
	return Vec{v.X*v.norm() + v.X*math.Sqrt(v.X*v.X), v.Y*math.Hypot(v.X, v.Y) + math.Pow(v.Y, 2)} //nolint:staticcheck // Pow at zero is the test.
}

func (Puck) Dynamics(p PuckPoint) Vec { return Vec{p.U.X - drag(p.X).X, p.U.Y - drag(p.X).Y} }

func (m Puck) Boundary(e PuckEnds, c *ocp.Constraints) {
	c.Match(e.X0, Vec{})
	c.Match(e.XF, m.Target)
	c.Equal(e.TF, 1)
}

func (Puck) RunningCost(p PuckPoint) float64 {
	net := Vec{p.U.X - drag(p.X).X, p.U.Y - drag(p.X).Y}.norm()
	return net * net
}

func (Puck) Guess(s float64) PuckPoint { return PuckPoint{T: s} }

// Guarded crosses from −1 to 1 against a force whose branches are undefined where they are not taken.
// It pays for the force that is left over, so its cost is 4.
type Guarded struct{}

func resistance(x float64) float64 {
	force := 1.0
	if x != 0 {
		force = math.Sin(x) / x
	}
	if x > 0 {
		force += x * x * math.Sqrt(x)
	}
	return force
}

func (Guarded) Dynamics(p Point) float64 { return p.U - resistance(p.X) }

func (Guarded) Boundary(e Ends, c *ocp.Constraints) {
	c.Equal(e.X0, -1)
	c.Equal(e.XF, 1)
	c.Equal(e.TF, 1)
}

func (Guarded) RunningCost(p Point) float64 { return math.Pow(p.U-resistance(p.X), 2) }

func (Guarded) Guess(s float64) Point { return Point{T: s} }
