// Package changing holds a model that tests edit after its solver is generated.
// Each name has "cart" in it, so that numbered copies can share a package.
package changing

import (
	"context"
	"math"

	"example.com/user/changing/helper"
	"github.com/irrgen/irrgen/runtime/ocp"
)

const cartGravity = 9.81

type (
	CartState struct{ Pos, Vel float64 }
	CartPoint = ocp.Point[CartState, float64, ocp.None]
	CartEnds  = ocp.Ends[CartState, float64, ocp.None]
)

// Cart climbs a slope.
type Cart struct {
	Mass, Limit, Wind float64
	Mode              int
}

func (Cart) Defaults() Cart { return Cart{Mass: 2, Limit: 3, Wind: 0.125} }

func (m Cart) Dynamics(p CartPoint) CartState {
	force := p.U - helper.CartDrag(p.X.Vel)
	if p.X.Pos > 5000 && p.X.Pos < 5001 {
		force -= 7
	}
	if m.Mode == 37 {
		force *= 1.5
	}
	return CartState{p.X.Vel, force/m.Mass - cartGravity*math.Sin(p.X.Pos)}
}

func (m Cart) Path(p CartPoint, c *ocp.Constraints) {
	c.Between(p.U, -m.Limit, m.Limit)
	c.AtMost(p.U*p.X.Vel, 10)
}

func (Cart) Boundary(e CartEnds, c *ocp.Constraints) {
	c.Match(e.X0, CartState{})
	c.Equal(e.TF, 4)
}

func (Cart) RunningCost(p CartPoint) float64 { return p.U * p.U }

// TryCart returns what a solver has to say before its first iteration.
func TryCart() error {
	solver, err := NewCartSolver(ocp.Options{Intervals: 2})
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	_, err = solver.Solve(ctx, Cart{}.Defaults())
	return err
}
