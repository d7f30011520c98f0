package model

import (
	"github.com/irrgen/irrgen/runtime/kernel"
	"github.com/irrgen/irrgen/symbolic"
)

// clock restates expressions of a Point in the variables of an interval:
//
//	T = T0 + S·Duration,   h = Share·Duration,   XDot = DX/h,   UDot = DU/h.
type clock struct {
	g        *symbolic.Graph
	share, h symbolic.Node

	plain []symbolic.Node // by the node that it restates
	// scaled holds h times those that depend on XDot or UDot. It cancels h against them
	// where it can, so that an equation that is linear in the slopes stays so.
	scaled map[symbolic.Node]symbolic.Node
}

// newClock restates the roots and all that they depend on.
func newClock(g *symbolic.Graph, v kernel.PathVars, roots []symbolic.Node) *clock {
	duration := g.Leaf(symbolic.Var, v.Duration)
	c := &clock{g: g, share: g.Leaf(symbolic.Var, v.Share), plain: make([]symbolic.Node, g.Len()), scaled: map[symbolic.Node]symbolic.Node{}}
	c.h = g.Apply(symbolic.Mul, c.share, duration)
	g.Rewrite(roots, func(n symbolic.Node, args []symbolic.Node) symbolic.Node {
		switch i := g.Index(n); {
		case g.Op(n) != symbolic.Var:
			c.plain[n] = g.With(n, args)
			c.scale(n)
		case v.DX <= i && i < v.U, v.DU <= i && i < v.P:
			c.plain[n], c.scaled[n] = g.Apply(symbolic.Div, n, c.h), n
		case i == v.T0:
			c.plain[n] = g.Apply(symbolic.Add, n, g.Apply(symbolic.Mul, g.Leaf(symbolic.Var, v.S), duration))
		default:
			c.plain[n] = n
		}
		return c.plain[n]
	})
	return c
}

// scale sets c.scaled[n], if it has any argument of n.
func (c *clock) scale(n symbolic.Node) {
	g, args := c.g, c.g.Args(n)
	first := -1
	for i, a := range args {
		if _, ok := c.scaled[a]; ok && first < 0 {
			first = i
		}
	}
	switch op := g.Op(n); {
	case first < 0:
	case op.IsCondition():
		c.scaled[n] = c.plain[n] // only its presence matters
	case op == symbolic.Neg:
		c.scaled[n] = g.Apply(op, c.timesH(args[0]))
	case op == symbolic.Add, op == symbolic.Sub:
		c.scaled[n] = g.Apply(op, c.timesH(args[0]), c.timesH(args[1]))
	case op == symbolic.Mul, op == symbolic.Div && first == 0:
		c.scaled[n] = g.Apply(op, c.timesH(args[first]), c.plain[args[1-first]])
	case op == symbolic.Select:
		c.scaled[n] = g.Apply(op, c.plain[args[0]], c.timesH(args[1]), c.timesH(args[2]))
	default:
		c.scaled[n] = g.Apply(symbolic.Mul, c.h, c.plain[n])
	}
}

// timesH returns h·n, restated.
func (c *clock) timesH(n symbolic.Node) symbolic.Node {
	if scaled, ok := c.scaled[n]; ok {
		return scaled
	}
	return c.g.Apply(symbolic.Mul, c.h, c.plain[n])
}
