//nolint:revive // The methods of a model mean what the manual says.
package models

import (
	"math"

	"github.com/irrgen/irrgen/runtime/ocp"
)

// The models in this file give the solver no help with scales, times or angles.

type (
	Globe      struct{ Latitude, Longitude float64 }
	GlobePoint = ocp.Point[Globe, float64, ocp.None]
)

// Airliner steers by its heading, and arrives as soon as it can.
type Airliner struct {
	From, To      Globe
	Speed, Radius float64
}

func (m Airliner) Dynamics(p GlobePoint) Globe {
	sin, cos := math.Sincos(p.U)
	return Globe{m.Speed * cos / m.Radius, m.Speed * sin / (m.Radius * math.Cos(p.X.Latitude))}
}

func (m Airliner) Boundary(e ocp.Ends[Globe, float64, ocp.None], c *ocp.Constraints) {
	c.Match(e.X0, m.From)
	c.Match(e.XF, m.To)
}

func (Airliner) EndCost(e ocp.Ends[Globe, float64, ocp.None]) float64 { return e.TF }

type (
	Orbit      struct{ Radius, Radial, Tangential float64 }
	OrbitPoint = ocp.Point[Orbit, float64, ocp.None]
	OrbitEnds  = ocp.Ends[Orbit, float64, ocp.None]
)

// Steersman is the example orbitraising with an angle for its input. The best angle passes through π.
type Steersman struct{}

func (Steersman) Dynamics(p OrbitPoint) Orbit {
	x, push := p.X, 0.1405/(1-0.0749*p.T)
	sin, cos := math.Sincos(p.U)
	return Orbit{x.Radial, x.Tangential*x.Tangential/x.Radius - 1/(x.Radius*x.Radius) + push*sin, -x.Radial*x.Tangential/x.Radius + push*cos}
}

func (Steersman) Boundary(e OrbitEnds, c *ocp.Constraints) {
	c.Match(e.X0, Orbit{Radius: 1, Tangential: 1})
	c.Equal(e.XF.Radial, 0)
	c.Equal(e.XF.Tangential, 1/math.Sqrt(e.XF.Radius))
	c.Equal(e.TF, 3.32)
}

func (Steersman) EndCost(e OrbitEnds) float64 { return -e.XF.Radius }

// Plant is ẍ = −Spring·x − Damper·ẋ + Gain·u from x = 1, at the cost x² + Effort·u².
// Its guess has Trace for the speed and the input.
type Plant struct{ Spring, Damper, Gain, Effort, Horizon, Trace float64 }

func (m Plant) Dynamics(p TravelPoint) Travel {
	return Travel{p.X.Vel, -m.Spring*p.X.Pos - m.Damper*p.X.Vel + m.Gain*p.U}
}

func (m Plant) Boundary(e TravelEnds, c *ocp.Constraints) {
	c.Match(e.X0, Travel{Pos: 1})
	c.Equal(e.TF, m.Horizon)
}

func (m Plant) RunningCost(p TravelPoint) float64 { return p.X.Pos*p.X.Pos + m.Effort*p.U*p.U }

func (m Plant) Guess(s float64) TravelPoint {
	return TravelPoint{T: s * m.Horizon, X: Travel{1, m.Trace}, U: m.Trace}
}

// Swing stops an undamped oscillator as soon as it can, which takes several periods.
type Swing struct{ Start Travel }

func (Swing) Dynamics(p TravelPoint) Travel          { return Travel{p.X.Vel, p.U - p.X.Pos} }
func (Swing) Path(p TravelPoint, c *ocp.Constraints) { c.Between(p.U, -1, 1) }
func (Swing) EndCost(e TravelEnds) float64           { return e.TF }

func (m Swing) Boundary(e TravelEnds, c *ocp.Constraints) {
	c.Match(e.X0, m.Start)
	c.Match(e.XF, Travel{})
}

// Speeder covers a distance at the cost 1 + Drag·v², and pays a Fine for speed beyond the Limit.
type Speeder struct{ Distance, Drag, Limit, Fine float64 }

func (Speeder) Dynamics(p Point) float64           { return p.U }
func (m Speeder) Path(p Point, c *ocp.Constraints) { c.Soft(m.Fine).AtMost(p.U, m.Limit) }
func (m Speeder) RunningCost(p Point) float64      { return 1 + m.Drag*p.U*p.U }

func (m Speeder) Boundary(e Ends, c *ocp.Constraints) {
	c.Equal(e.X0, 0)
	c.Equal(e.XF, m.Distance)
}

type SharePoint = ocp.Point[float64, Vec, ocp.None]

// Sharer splits a Supply between two uses, the first of which pays better until t = 1/3.
type Sharer struct{ Supply float64 }

func (Sharer) Dynamics(p SharePoint) float64 { return (1-2*p.T)*p.U.X + p.T*p.U.Y }

func (m Sharer) Path(p SharePoint, c *ocp.Constraints) {
	c.AtLeast(p.U.X, 0)
	c.AtLeast(p.U.Y, 0)
	c.AtMost(p.U.X+p.U.Y, m.Supply)
}

func (Sharer) Boundary(e ocp.Ends[float64, Vec, ocp.None], c *ocp.Constraints) {
	c.Equal(e.X0, 0)
	c.Equal(e.TF, 1)
}

func (Sharer) EndCost(e ocp.Ends[float64, Vec, ocp.None]) float64 { return -e.XF }

type (
	Slide     struct{ Pos, Vel Vec }
	Forces    struct{ Push, Normal float64 }
	BeadPoint = ocp.Point[Slide, Forces, ocp.None]
)

// Bead is pushed along x on the wire y = x, an index-3 DAE. Its end conditions leave ẏ to the wire.
type Bead struct{}

func (Bead) Dynamics(p BeadPoint) Slide {
	return Slide{p.X.Vel, Vec{p.U.Push - p.U.Normal, p.U.Normal}}
}

func (Bead) Path(p BeadPoint, c *ocp.Constraints) { c.Equal(p.X.Pos.Y, p.X.Pos.X) }

func (Bead) Boundary(e ocp.Ends[Slide, Forces, ocp.None], c *ocp.Constraints) {
	c.Match(e.X0, Slide{})
	c.Equal(e.XF.Pos.X, 1)
	c.Equal(e.XF.Vel.X, 0)
	c.Equal(e.TF, 1)
}

func (Bead) RunningCost(p BeadPoint) float64 { return p.U.Push * p.U.Push }
