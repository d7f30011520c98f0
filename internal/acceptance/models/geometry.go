//nolint:revive // The methods of a model mean what the manual says.
package models

import (
	"math"

	"github.com/irrgen/irrgen/examples/attitude"
	"github.com/irrgen/irrgen/examples/pendulum"
	"github.com/irrgen/irrgen/runtime/ocp"
)

// Detour goes from (0, 0) to (1, 0) round a disc. Its cost ∫|u|² is the squared length of the path.
type Detour struct {
	Centre        Vec
	Radius, Bulge float64 // the guess is an arc of height Bulge
}

func (Detour) Defaults() Detour { return Detour{Centre: Vec{0.43, 0.005}, Radius: 0.02} }

func (Detour) Dynamics(p PuckPoint) Vec { return p.U }

func (m Detour) Path(p PuckPoint, c *ocp.Constraints) {
	dx, dy := p.X.X-m.Centre.X, p.X.Y-m.Centre.Y
	c.AtLeast(dx*dx+dy*dy, m.Radius*m.Radius)
}

func (Detour) Boundary(e PuckEnds, c *ocp.Constraints) {
	c.Match(e.X0, Vec{})
	c.Match(e.XF, Vec{X: 1})
	c.Equal(e.TF, 1)
}

func (Detour) RunningCost(p PuckPoint) float64 { return p.U.X*p.U.X + p.U.Y*p.U.Y }

func (m Detour) Guess(s float64) PuckPoint {
	return PuckPoint{T: s, X: Vec{s, 4 * m.Bulge * s * (1 - s)}, U: Vec{1, 4 * m.Bulge * (1 - 2*s)}}
}

// Snake is a chain of 24 links of total length 1, each turned by x from the last.
// It steers its tip towards a goal.
type Snake struct {
	slider
	Goal Vec
}

// Tip returns the end of the chain.
func (Snake) Tip(x float64) (tip Vec) {
	const links = 24
	heading := Vec{X: 1}
	for range links {
		sin, cos := math.Sincos(x)
		heading = Vec{cos*heading.X - sin*heading.Y, sin*heading.X + cos*heading.Y}
		tip = Vec{tip.X + heading.X/links, tip.Y + heading.Y/links}
	}
	return tip
}

func (m Snake) RunningCost(p Point) float64 {
	tip := m.Tip(p.X)
	dx, dy := tip.X-m.Goal.X, tip.Y-m.Goal.Y
	return dx*dx + dy*dy + p.U*p.U
}

// PinnedPendulum fixes the whole final state, half of which the rod implies.
type PinnedPendulum struct{ pendulum.Pendulum }

func (PinnedPendulum) Defaults() PinnedPendulum {
	return PinnedPendulum{pendulum.Pendulum{}.Defaults()}
}

func (m PinnedPendulum) Boundary(e pendulum.Ends, c *ocp.Constraints) {
	c.Equal(e.TF, m.Duration)
	c.Match(e.X0, pendulum.State{Pos: pendulum.Vec{X: m.Length}})
	c.Match(e.XF, pendulum.State{Pos: pendulum.Vec{Y: -m.Length}})
}

// PinnedSpacecraft fixes the whole final quaternion, whose length both Dynamics and Path imply.
type PinnedSpacecraft struct{ attitude.Spacecraft }

func (PinnedSpacecraft) Defaults() PinnedSpacecraft {
	return PinnedSpacecraft{attitude.Spacecraft{}.Defaults()}
}

func (m PinnedSpacecraft) Boundary(e attitude.Ends, c *ocp.Constraints) {
	sin, cos := math.Sincos(m.Angle / 2)
	k := sin / math.Sqrt(m.Axis[0]*m.Axis[0]+m.Axis[1]*m.Axis[1]+m.Axis[2]*m.Axis[2])
	turned := attitude.Quaternion{W: cos, V: attitude.Vec{k * m.Axis[0], k * m.Axis[1], k * m.Axis[2]}}
	c.Equal(e.TF, m.Duration)
	c.Match(e.X0, attitude.State{Attitude: attitude.Quaternion{W: 1}})
	c.Match(e.XF, attitude.State{Attitude: turned})
}
