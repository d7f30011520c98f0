// Package models holds small problems with known answers, each of which has broken some solver.
//
//nolint:revive // The methods of a model mean what the manual says.
package models

import (
	"math"

	"github.com/irrgen/irrgen/runtime/ocp"
)

type (
	Motion    struct{ Position, Speed float64 }
	Push      struct{ Accel float64 }
	CartPoint = ocp.Point[Motion, Push, ocp.None]
	CartEnds  = ocp.Ends[Motion, Push, ocp.None]
)

// Cart moves between two states with the least ½∫u². It has no Guess.
type Cart struct {
	Start, Target                   Motion
	MaxAccel, MinSpeed, MaxPosition float64
	Duration                        float64
}

// Defaults goes from rest at 0 to rest at 1 with no limits: u = 6 − 12t, at a cost of 6.
func (Cart) Defaults() Cart {
	return Cart{Target: Motion{Position: 1}, MaxAccel: math.Inf(1), MinSpeed: math.Inf(-1), MaxPosition: math.Inf(1), Duration: 1}
}

func (Cart) Dynamics(p CartPoint) Motion { return Motion{Position: p.X.Speed, Speed: p.U.Accel} }

func (m Cart) Path(p CartPoint, c *ocp.Constraints) {
	c.Between(p.U.Accel, -m.MaxAccel, m.MaxAccel)
	c.AtLeast(p.X.Speed, m.MinSpeed)
	c.AtMost(p.X.Position, m.MaxPosition)
}

func (m Cart) Boundary(e CartEnds, c *ocp.Constraints) {
	c.Match(e.X0, m.Start)
	c.Match(e.XF, m.Target)
	c.Equal(e.TF, m.Duration)
}

func (Cart) RunningCost(p CartPoint) float64 { return p.U.Accel * p.U.Accel / 2 }

// Repeat is a Cart that states its final position a second time, doubled.
type Repeat struct {
	Cart
	Twice float64
}

func (Repeat) Defaults() Repeat { return Repeat{Cart{}.Defaults(), 2} }

func (m Repeat) Boundary(e CartEnds, c *ocp.Constraints) {
	m.Cart.Boundary(e, c)
	c.Equal(2*e.XF.Position, m.Twice)
}

// Lenient is a Cart whose least speed is a soft limit.
type Lenient struct {
	Cart
	Price float64
}

func (Lenient) Defaults() Lenient { return Lenient{Cart{}.Defaults(), 1e4} }

func (m Lenient) Path(p CartPoint, c *ocp.Constraints) {
	c.Between(p.U.Accel, -m.MaxAccel, m.MaxAccel)
	c.Soft(m.Price).AtLeast(p.X.Speed, m.MinSpeed)
}

// Dash covers a distance from rest to rest with |u| ≤ 1 in the least time, 2·√Distance.
// It has no Guess and no limit on the final time.
type Dash struct{ Distance float64 }

func (Dash) Dynamics(p CartPoint) Motion { return Cart{}.Dynamics(p) }

func (Dash) Path(p CartPoint, c *ocp.Constraints) { c.Between(p.U.Accel, -1, 1) }

func (m Dash) Boundary(e CartEnds, c *ocp.Constraints) {
	c.Match(e.X0, Motion{})
	c.Match(e.XF, Motion{Position: m.Distance})
}

func (Dash) EndCost(e CartEnds) float64 { return e.TF }
