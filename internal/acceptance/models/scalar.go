//nolint:revive // The methods of a model mean what the manual says.
package models

import (
	"math"

	"github.com/irrgen/irrgen/runtime/ocp"
)

type (
	Point = ocp.Point[float64, float64, ocp.None]
	Ends  = ocp.Ends[float64, float64, ocp.None]
)

// Decay has no input, yet fixes both ends. Only End = 1/e is consistent.
type Decay struct{ End float64 }

func (Decay) Dynamics(p ocp.Point[float64, ocp.None, ocp.None]) float64 { return -p.X }

func (m Decay) Boundary(e ocp.Ends[float64, ocp.None, ocp.None], c *ocp.Constraints) {
	c.Equal(e.X0, 1)
	c.Equal(e.XF, m.End)
	c.Equal(e.TF, 1)
}

// slider is ẋ = u from x = 0 over one unit of time.
type slider struct{}

func (slider) Dynamics(p Point) float64 { return p.U }

func (slider) Boundary(e Ends, c *ocp.Constraints) {
	c.Equal(e.X0, 0)
	c.Equal(e.TF, 1)
}

// Throttle wants u = 2, but has three limits: a simple bound, a general one and a soft one.
type Throttle struct {
	slider
	Max, MaxCube, SoftMax, Price float64
}

func (Throttle) Defaults() Throttle {
	return Throttle{Max: math.Inf(1), MaxCube: math.Inf(1), SoftMax: math.Inf(1), Price: 1}
}

func (m Throttle) Path(p Point, c *ocp.Constraints) {
	c.AtMost(p.U, m.Max)
	c.AtMost(p.U*p.U*p.U, m.MaxCube)
	c.Soft(m.Price).AtMost(p.U, m.SoftMax)
}

func (Throttle) RunningCost(p Point) float64 { return (p.U - 2) * (p.U - 2) / 2 }

// Budget goes as far as ∫u² ≤ Energy allows, which is √Energy.
type Budget struct {
	slider
	Energy float64
}

func (m Budget) Path(p Point, c *ocp.Constraints) { c.Integral().AtMost(p.U*p.U, m.Energy) }

func (Budget) EndCost(e Ends) float64 { return -e.XF }

// Greedy goes as far as it can, with nothing to stop it.
type Greedy struct{ slider }

func (Greedy) EndCost(e Ends) float64 { return -e.XF }

// Gentle goes from 0 to 1 with an input that starts and ends at zero, and the least ∫u̇² = 12.
type Gentle struct{ slider }

func (m Gentle) Boundary(e Ends, c *ocp.Constraints) {
	m.slider.Boundary(e, c)
	c.Equal(e.XF, 1)
	c.Equal(e.U0, 0)
	c.Equal(e.UF, 0)
}

func (Gentle) RunningCost(p Point) float64 { return p.UDot * p.UDot }

// Regulator minimises ½∫(x² + u² + Smooth·ẋ²) for ẋ = Pole·x + u, from x = 1.
type Regulator struct{ Pole, Smooth, Duration float64 }

func (m Regulator) Dynamics(p Point) float64 { return m.Pole*p.X + p.U }

func (m Regulator) Boundary(e Ends, c *ocp.Constraints) {
	c.Equal(e.X0, 1)
	c.Equal(e.TF, m.Duration)
}

func (m Regulator) RunningCost(p Point) float64 {
	return (p.X*p.X + p.U*p.U + m.Smooth*p.XDot*p.XDot) / 2
}

// Latecomer leaves as late as is worthwhile to arrive at 1 by t = 5. At the toll t for each unit
// of time, the cost is 1/d + (25 − T0²)/2 for a journey of duration d = 5 − T0.
type Latecomer struct{}

func (Latecomer) Dynamics(p Point) float64 { return p.U }

func (Latecomer) Boundary(e Ends, c *ocp.Constraints) {
	c.AtLeast(e.T0, 2)
	c.Equal(e.TF, 5)
	c.Equal(e.X0, 0)
	c.Equal(e.XF, 1)
}

func (Latecomer) RunningCost(p Point) float64 { return p.U*p.U + p.T }

// Loiterer pays for time and has nowhere to go, so its best duration is zero.
type Loiterer struct{}

func (Loiterer) Dynamics(p Point) float64 { return p.U }

func (Loiterer) Boundary(e Ends, c *ocp.Constraints) { c.Equal(e.X0, 1) }

func (Loiterer) RunningCost(p Point) float64 { return p.X*p.X + p.U*p.U }

type (
	Controls   struct{ Drive, Spare float64 }
	SparePoint = ocp.Point[float64, Controls, ocp.None]
)

// Forgetful goes from 0 to 1 at a cost of 1, and never uses one of its inputs.
type Forgetful struct{}

func (Forgetful) Dynamics(p SparePoint) float64 { return p.U.Drive }

func (Forgetful) Boundary(e ocp.Ends[float64, Controls, ocp.None], c *ocp.Constraints) {
	c.Equal(e.X0, 0)
	c.Equal(e.XF, 1)
	c.Equal(e.TF, 1)
}

func (Forgetful) RunningCost(p SparePoint) float64 { return p.U.Drive * p.U.Drive }
