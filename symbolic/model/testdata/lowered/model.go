// Package lowered holds models whose rows and bounds are known.
package lowered

import (
	"math"

	"github.com/irrgen/irrgen/examples/estimation"
	"github.com/irrgen/irrgen/examples/goddard"
	"github.com/irrgen/irrgen/examples/quadrotor"
	"github.com/irrgen/irrgen/examples/springchain"
	"github.com/irrgen/irrgen/runtime/ocp"
)

type (
	Rocket struct{ goddard.Rocket }
	Drone  struct{ quadrotor.Drone }
	Chain  struct{ *springchain.Chain }
	Shaker struct{ estimation.Shaker }
)

type (
	Motion struct{ Pos, Vel float64 }
	State  struct {
		Motion
		Wheel [1]Motion
	}
	Point = ocp.Point[State, float64, [1]float64]
	Ends  = ocp.Ends[State, float64, [1]float64]
)

// Rules states a constraint of each sort.
type Rules struct {
	Max, Price float64
	On         bool
}

func (m Rules) Path(p Point, c *ocp.Constraints) {
	c.Equal(p.XDot.Pos, p.X.Vel)
	c.Equal(m.Max*(p.XDot.Vel+1), p.U)
	c.Match(p.X.Wheel[:], []Motion{{Pos: 1, Vel: p.T}})
	c.Equal(max(-p.XDot.Wheel[0].Pos, 1)/p.U, math.Pow(p.UDot, 2)/p.XDot.Pos)
	c.Between(p.U, -m.Max, m.Max)
	c.AtMost(1, p.X.Pos)
	c.Equal(3, p.U)
	c.Between(p.P[0], 0, 9)
	c.AtMost(p.UDot, 4)
	c.AtLeast(p.T, 0)
	c.Between(p.X.Vel, -1, p.X.Pos)
	c.Between(2*p.U, p.X.Vel, m.Max*p.X.Pos)
	c.AtMost(p.U*p.U, math.Inf(1))
	c.AtMost(1, 2)
	c.Soft(m.Price).Equal(p.U, 5)
	c.Integral().AtMost(p.U*p.U, 6)
	if m.On || m.Max > 5 {
		if p.X.Pos > 9 && p.U > 9 { // this must not count as a condition on what follows
			p.T = 0
		}
		c.AtMost(p.X.Vel, 7)
		c.Equal(p.U*p.X.Pos, 1)
	}
	if p.X.Pos > 2.5 {
		c.AtMost(p.U, 10)
	} else {
		c.AtMost(p.U, math.Inf(1))
	}
}

func (m *Rules) Boundary(e Ends, c *ocp.Constraints) {
	c.Equal(e.X0.Pos, m.Max)
	c.Match(&e.XF.Pos, &e.X0.Pos)
	c.Soft(2).AtLeast(e.UF, 0)
	if m.On {
		c.Equal(e.TF-e.T0, 5)
	}
}

type (
	Scalar     = ocp.Point[float64, ocp.None, [1]float64]
	ScalarEnds = ocp.Ends[float64, ocp.None, [1]float64]
)

// Implicit has dynamics that are not explicit after all.
type Implicit struct{}

func (Implicit) Dynamics(p Scalar) float64    { return p.X - p.XDot/2 }
func (Implicit) EndCost(e ScalarEnds) float64 { return e.XF * e.P[0] }

type Decay struct{ Rate float64 }

func (m *Decay) Dynamics(p Scalar) float64  { return -m.Rate * p.X }
func (*Decay) EndCost(e ScalarEnds) float64 { return e.TF }

type Relay struct {
	Gap    float64
	First  Implicit
	Second *Decay
}

func (m Relay) Link(first, second ScalarEnds, c *ocp.Constraints) {
	c.Equal(second.X0, first.XF+m.Gap)
	c.AtMost(second.T0, 3)
}

// Tip is a chain of rotations, each of which the tip depends on.
type Tip struct{}

const joints = 24

func (Tip) Dynamics(p ocp.Point[[joints]float64, [joints]float64, ocp.None]) [joints]float64 {
	return p.U
}

func (Tip) RunningCost(p ocp.Point[[joints]float64, [joints]float64, ocp.None]) float64 {
	tip := [3]float64{1, 0, 0}
	for i, angle := range p.X {
		sin, cos := math.Sincos(angle)
		a, b := i%3, (i+1)%3
		tip[a], tip[b] = cos*tip[a]-sin*tip[b]+1, sin*tip[a]+cos*tip[b]
	}
	return tip[0]*tip[0] + tip[1]
}
