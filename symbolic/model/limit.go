package model

import (
	"math"

	"github.com/irrgen/irrgen/internal/ir"
	"github.com/irrgen/irrgen/symbolic"
	"github.com/irrgen/irrgen/symbolic/internal/interp"
)

// split restates constraints so that their limits depend on data alone.
// It drops those that limit nothing, or that hold whatever the variables and data.
func (r *reader) split(m *ir.Method) (all []interp.Constraint) {
	if m == nil {
		return nil
	}
	g := r.Graph
	below, above := g.Literal(math.Inf(-1)), g.Literal(math.Inf(1))
	for _, c := range r.outcomes[m].Constraints {
		add := func(v, lo, hi symbolic.Node) {
			literal := func(n symbolic.Node) bool { return g.Op(n) == symbolic.Literal }
			holds := literal(v) && literal(lo) && literal(hi) && g.Value(lo) <= g.Value(v) && g.Value(v) <= g.Value(hi)
			if part := c; !holds && (lo != below || hi != above) {
				part.V, part.Lo, part.Hi = v, lo, hi
				all = append(all, part)
			}
		}
		// side adds a limit that v may reach from within, and that lies towards infinity.
		side := func(limit, infinity symbolic.Node) {
			v, at := c.V, limit
			switch {
			case !g.Varies(limit):
			case !g.Varies(v):
				v, at, infinity = limit, v, g.Apply(symbolic.Neg, infinity)
			default:
				v, at = r.excess(v, limit, infinity), symbolic.Zero
			}
			if infinity == above {
				add(v, below, at)
			} else {
				add(v, at, above)
			}
		}
		switch {
		case !g.Varies(c.Lo) && !g.Varies(c.Hi):
			add(c.V, c.Lo, c.Hi)
		case c.Lo != c.Hi:
			side(c.Lo, below)
			side(c.Hi, above)
		case !g.Varies(c.V):
			add(c.Lo, c.V, c.V)
		default:
			add(g.Apply(symbolic.Sub, c.V, c.Lo), symbolic.Zero, symbolic.Zero)
		}
	}
	return all
}

// excess returns v − limit. Where the limit is the given infinity, and so is no limit,
// it returns 1 of the sign that satisfies the constraint.
func (r *reader) excess(v, limit, infinity symbolic.Node) symbolic.Node {
	g := r.Graph
	gap := g.Apply(symbolic.Sub, v, limit)
	if !r.mayBeInfinite(limit, infinityDepth) {
		return gap
	}
	return g.Apply(symbolic.Select, g.Apply(symbolic.Equal, limit, infinity), g.Literal(-math.Copysign(1, g.Value(infinity))), gap)
}

// infinityDepth is how far mayBeInfinite looks before it assumes so.
const infinityDepth = 8

// mayBeInfinite reports whether an infinite literal or datum can reach n by way of arithmetic and branches.
func (r *reader) mayBeInfinite(n symbolic.Node, depth int) bool {
	g := r.Graph
	args := g.Args(n)
	switch op := g.Op(n); {
	case op == symbolic.Literal:
		return math.IsInf(g.Value(n), 0)
	case !g.Varies(n) || depth == 0:
		return true
	case op == symbolic.Select:
		args = args[1:]
	case op == symbolic.Table:
		return false
	}
	for _, a := range args {
		if r.mayBeInfinite(a, depth-1) {
			return true
		}
	}
	return false
}
