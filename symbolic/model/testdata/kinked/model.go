// Package kinked holds costs with kinks, and costs that only look as if they had some.
package kinked

import (
	"math"

	"github.com/irrgen/irrgen/runtime/ocp"
)

type Point = ocp.Point[float64, float64, ocp.None]

type Plant struct {
	W, Limit float64
	On       bool
}

func (Plant) Dynamics(p Point) float64 { return p.U }

type (
	Sum      struct{ Plant }
	Extremes struct{ Plant }
	Branches struct{ Plant }
	Switched struct{ Plant }
	Nested   struct{ Plant }
	Guarded  struct{ Plant }
	Smooth   struct{ Plant }
	Concave  struct{ Plant }
	Tangled  struct{ Plant }
)

func (m Sum) RunningCost(p Point) float64 {
	fuel := math.Abs(p.U)
	return p.X*p.X + m.W*(fuel+math.Sqrt(p.XDot*p.XDot))/3 + math.Exp(fuel) - (p.T - math.Abs(p.X-1))
}

func (m Sum) EndCost(e ocp.Ends[float64, float64, ocp.None]) float64 {
	return e.TF + m.W*math.Abs(e.XF-1)
}

func (m Extremes) RunningCost(p Point) float64 {
	return m.W*max(0, p.U*p.X) - min(p.X, p.U*p.U) + math.Max(p.X, -m.Limit) + math.Dim(p.U, m.Limit) - min(0, -m.W*p.X)
}

func (m Branches) RunningCost(p Point) float64 {
	cost := m.W + math.Abs(p.X)
	if p.X > m.Limit {
		cost += m.W * (p.X - m.Limit)
	}
	if p.X < 0 {
		cost += p.X * p.X
	}
	if p.U >= 0 {
		return cost + 3*p.U
	}
	return cost - m.W*p.U
}

func (m Switched) RunningCost(p Point) float64 {
	cost := math.Abs(p.U)
	if m.On {
		cost += math.Abs(math.Log(p.X*p.X + m.W))
	}
	return cost
}

func (m Nested) RunningCost(p Point) float64 {
	return max(0, math.Abs(p.X)-m.Limit) + max(p.X, p.U, 1) + max(p.X*p.U, math.Abs(p.U))
}

func (Guarded) RunningCost(p Point) float64 {
	if excess := math.Sqrt(p.X) - 1; excess > 0 {
		return excess
	}
	return 0
}

func (m Smooth) RunningCost(p Point) float64 {
	huber := p.U * p.U / 2
	if math.Abs(p.U) > 1 {
		huber = math.Abs(p.U) - 0.5
	}
	return math.Abs(p.U)*math.Abs(p.U) + p.X*math.Abs(p.X) + math.Pow(max(0, p.X), 2) + huber + math.Abs(m.W)
}

func (m Concave) RunningCost(p Point) float64 {
	return min(p.X, p.U) - 2*math.Abs(p.U) - max(0, m.W*p.X)
}

func (Tangled) RunningCost(p Point) float64 {
	cost := p.X*math.Abs(p.U) + max(math.Abs(p.X), math.Abs(p.U))
	if p.X > 1 { // a jump
		cost += p.X
	}
	return cost
}
