// Package changing holds a model that tests edit after its solver is generated.
package changing

import (
	"context"
	"math"

	"example.com/user/changing/helper"
	"github.com/irrgen/irrgen/runtime/ocp"
)

const gravity = 9.81

type (
	State struct{ Pos, Vel float64 }
	Point = ocp.Point[State, float64, ocp.None]
	Ends  = ocp.Ends[State, float64, ocp.None]
)

// Cart climbs a slope.
type Cart struct {
	Mass, Limit, Wind float64
	Mode              int
}

func (Cart) Defaults() Cart { return Cart{Mass: 2, Limit: 3, Wind: 0.125} }

func (m Cart) Dynamics(p Point) State {
	force := p.U - helper.Drag(p.X.Vel)
	if p.X.Pos > 5000 && p.X.Pos < 5001 {
		force -= 7
	}
	if m.Mode == 37 {
		force *= 1.5
	}
	return State{p.X.Vel, force/m.Mass - gravity*math.Sin(p.X.Pos)}
}

func (m Cart) Path(p Point, c *ocp.Constraints) {
	c.Between(p.U, -m.Limit, m.Limit)
}

func (Cart) Boundary(e Ends, c *ocp.Constraints) {
	c.Match(e.X0, State{})
	c.Equal(e.TF, 4)
}

func (Cart) RunningCost(p Point) float64 { return p.U * p.U }

// Try returns what a solver has to say before its first iteration.
func Try() error {
	solver, err := NewCartSolver(ocp.Options{Intervals: 2})
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	_, err = solver.Solve(ctx, Cart{}.Defaults())
	return err
}
