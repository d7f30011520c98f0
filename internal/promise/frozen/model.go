// Package frozen keeps a solver and a saved solution as an earlier version of irrgen wrote them.
// Users have such files too, so the runtime must go on working with them. Never regenerate them.
package frozen

import (
	"math"

	"github.com/irrgen/irrgen/runtime/ocp"
)

// These are the types of a model that has a little of all that generated code can ask of the runtime.
type (
	State  struct{ Position, Speed float64 }
	Input  struct{ Force float64 }
	Params struct{ Turn float64 }

	Point = ocp.Point[State, Input, Params]
	Ends  = ocp.Ends[State, Input, Params]
)

// Trip takes a cart out from rest to rest, and then back to its start, with the least effort.
// With no slope, no drag and idle limits, each leg costs 12·m²·d²/T³.
type Trip struct {
	Out, Back Leg
	Distance  float64
}

// Defaults returns a trip on level ground.
func (Trip) Defaults() Trip {
	level, err := ocp.NewTable1D([]float64{0, 1}, []float64{0, 0})
	if err != nil {
		panic(err)
	}
	leg := Leg{Mass: 1, Duration: 2, MaxForce: 100, MaxSpeed: 100, MaxEffort: 1000, Slope: level}
	return Trip{Out: leg, Back: leg, Distance: 3}
}

// Link joins the legs at the turning point.
func (t Trip) Link(out, back Ends, c *ocp.Constraints) {
	c.Equal(out.T0, 0)
	c.Match(out.X0, State{})
	c.Match(out.XF, State{Position: out.P.Turn})
	c.Match(back.X0, out.XF)
	c.Match(back.XF, out.X0)
	c.AtLeast(out.P.Turn, t.Distance)
}

// Leg is one way.
type Leg struct {
	Mass, Drag, Duration, Fuel    float64
	MaxForce, MaxSpeed, MaxEffort float64
	Slope                         ocp.Table1D // by position
}

// Dynamics has drag that fades with distance.
func (l Leg) Dynamics(p Point) State {
	drag := l.Drag * p.X.Speed * math.Exp(-p.X.Position)
	return State{p.X.Speed, (p.U.Force-drag)/l.Mass - math.Sin(l.Slope.At(p.X.Position))}
}

// Path has a simple bound, a soft constraint and an integral one.
func (l Leg) Path(p Point, c *ocp.Constraints) {
	c.Between(p.U.Force, -l.MaxForce, l.MaxForce)
	c.Soft(1000).AtMost(p.X.Speed, l.MaxSpeed)
	c.Integral().AtMost(p.U.Force*p.U.Force, l.MaxEffort)
}

// Boundary fixes the duration.
func (l Leg) Boundary(e Ends, c *ocp.Constraints) { c.Equal(e.TF-e.T0, l.Duration) }

// RunningCost is the effort, and fuel, which has a kink.
func (l Leg) RunningCost(p Point) float64 {
	return p.U.Force*p.U.Force + l.Fuel*math.Abs(p.U.Force)
}

// Guess stands still.
func (l Leg) Guess(s float64) Point { return Point{T: l.Duration * s, P: Params{Turn: 1}} }
