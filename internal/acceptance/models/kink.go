//nolint:revive // The methods of a model mean what the manual says.
package models

import (
	"math"

	"github.com/irrgen/irrgen/runtime/ocp"
)

type (
	Travel      struct{ Pos, Vel float64 }
	TravelPoint = ocp.Point[Travel, float64, ocp.None]
	TravelEnds  = ocp.Ends[Travel, float64, ocp.None]
)

// Thruster is ẍ = u from rest to rest. It pays for time, fuel, absolute work, and the work of driving alone.
type Thruster struct {
	Distance, MaxForce      float64
	Shortest, Longest       float64
	Time, Fuel, Work, Drive float64
}

func (Thruster) Dynamics(p TravelPoint) Travel { return Travel{p.X.Vel, p.U} }

func (m Thruster) Path(p TravelPoint, c *ocp.Constraints) { c.Between(p.U, -m.MaxForce, m.MaxForce) }

func (m Thruster) Boundary(e TravelEnds, c *ocp.Constraints) {
	c.Match(e.X0, Travel{})
	c.Match(e.XF, Travel{Pos: m.Distance})
	c.Between(e.TF, m.Shortest, m.Longest)
}

func (m Thruster) RunningCost(p TravelPoint) float64 {
	power := p.U * p.X.Vel
	return m.Time + m.Fuel*math.Abs(p.U) + m.Work*math.Abs(power) + m.Drive*max(0, power)
}

// Homing is ẋ = u with |u| ≤ 1 from x = Start, for two units of time. It pays Effort·u²/2,
// Away·|x|, Outside for each unit of |x| beyond Zone, Over for each beyond Ceiling, and Miss·|x − Target| at the end.
type Homing struct {
	Start, Effort, Away          float64
	Outside, Zone, Over, Ceiling float64
	Miss, Target                 float64
}

func (Homing) Dynamics(p Point) float64 { return p.U }

func (Homing) Path(p Point, c *ocp.Constraints) { c.Between(p.U, -1, 1) }

func (m Homing) Boundary(e Ends, c *ocp.Constraints) {
	c.Equal(e.X0, m.Start)
	c.Equal(e.TF, 2)
}

func (m Homing) RunningCost(p Point) float64 {
	cost := m.Effort*p.U*p.U/2 + m.Away*math.Abs(p.X) - m.Outside*min(0, m.Zone-math.Abs(p.X))
	if p.X > m.Ceiling {
		cost += m.Over * (p.X - m.Ceiling)
	}
	return cost
}

func (m Homing) EndCost(e Ends) float64 { return m.Miss * math.Abs(e.XF-m.Target) }
