package symbolic

import "math"

// Exact reports, for each node, whether the roots need it rounded as it was written.
// That is so of whatever reaches a jump or the edge of a function's domain: √(1 − x/L) is 0
// at x = L, but may be NaN if the division becomes a product or is fused with the subtraction.
func (g *Graph) Exact(roots ...Node) []bool {
	exact := make([]bool, g.Len())
	order := g.Walk(roots...)
	for i := len(order) - 1; i >= 0; i-- {
		n := order[i]
		passes := exact[n]
		switch g.Op(n) {
		case Sqrt, Log, Log2, Pow:
			passes = passes || g.traits[g.arg(n, 0)]&nonNegative == 0
		case Less, LessEqual, Equal, Floor, Ceil, Trunc, RoundToEven, Mod, Remainder, Logb,
			Acos, Acosh, Asin, Atanh, Erfinv, Log1p:
			passes = true
		}
		for _, a := range g.Args(n) {
			exact[a] = exact[a] || passes
		}
	}
	return exact
}

// Relax returns the roots in a form that is cheaper to evaluate and to differentiate,
// and differs only in rounding: quotients share their reciprocals, and factors that do
// not vary are gathered. It leaves alone what is Exact, and what does not vary.
func (g *Graph) Relax(roots []Node) []Node {
	exact := g.Exact(roots...)
	return g.Rewrite(roots, func(n Node, args []Node) Node {
		switch {
		case exact[n] || !g.Varies(n):
		case g.Op(n) == Mul:
			return g.times(args[0], args[1])
		case g.Op(n) == Div:
			return g.times(args[0], g.inv(args[1]))
		}
		return g.With(n, args)
	})
}

// times returns a·b, and is free to regroup the factors.
func (g *Graph) times(a, b Node) Node {
	a, minusA := g.unsigned(a)
	b, minusB := g.unsigned(b)
	if g.Varies(a) {
		a, b = b, a
	}
	if k, x, ok := g.scaled(b); ok && !g.Varies(a) {
		a, b = g.mul(a, k), x
	}
	return g.signed(g.mul(a, b), minusA != minusB)
}

// scaled splits n into k·x, where x varies and k does not.
func (g *Graph) scaled(n Node) (k, x Node, ok bool) {
	if g.Op(n) != Mul {
		return 0, 0, false
	}
	if k, x = g.arg(n, 0), g.arg(n, 1); g.Varies(k) {
		k, x = x, k
	}
	return k, x, !g.Varies(k) && g.Varies(x)
}

// Hoist returns the roots as a kernel evaluates them: each largest part that depends on
// data alone is replaced by the Const that slot assigns to it, and powers are put in terms
// of operations that run in vector lanes. A condition is stored as 1 or 0.
func (g *Graph) Hoist(roots []Node, slot func(Node) int) []Node {
	hoist := func(n Node) Node {
		n, minus := g.unsigned(n)
		switch {
		case g.Varies(n) || g.known(n):
		case g.Op(n).IsCondition():
			n = g.Apply(Less, Zero, g.Leaf(Const, slot(g.choose(n, One, Zero))))
		default:
			n = g.Leaf(Const, slot(n))
		}
		return g.signed(n, minus)
	}
	hoisted := g.Rewrite(g.expand(roots), func(n Node, args []Node) Node {
		if !g.Varies(n) {
			return n
		}
		for i, a := range g.Args(n) {
			if !g.Varies(a) {
				args[i] = hoist(a)
			}
		}
		return g.With(n, args)
	})
	for i, n := range hoisted {
		if !g.Varies(roots[i]) {
			hoisted[i] = hoist(n)
		}
	}
	return hoisted
}

// expand replaces the operations that exist only for the sake of their derivatives.
func (g *Graph) expand(roots []Node) []Node {
	exact := g.Exact(roots...)
	return g.Rewrite(roots, func(n Node, args []Node) Node {
		switch {
		case g.Op(n) == slope:
			return g.choose(g.Apply(Less, g.Apply(Abs, args[0]), g.Literal(vanishing)), Zero, g.inv(args[0]))
		case g.Op(n) == Pow && g.Varies(n) && !exact[n]:
			return g.expandPower(args[0], args[1])
		}
		return g.With(n, args)
	})
}

// expandPower returns x^y by way of exp and log, or of a root.
func (g *Graph) expandPower(x, y Node) Node {
	viaLog := func(x Node) Node { return g.Apply(Exp, g.mul(y, g.Apply(Log, x))) }
	switch p := g.Value(y); {
	case g.known(y) && p-math.Floor(p) == 0.5 && p > 0 && p < maxExpandedPower:
		return g.mul(g.power(x, int(p)), g.Apply(Sqrt, x))
	case g.known(y) && p != math.Trunc(p), g.known(x) && g.Value(x) > 0:
		return viaLog(x)
	case !g.Varies(y): // (−1)^y is NaN unless y is whole
		sign := g.choose(g.Apply(Less, x, Zero), g.Apply(Pow, g.neg(One), y), One)
		return g.choose(g.Apply(Equal, y, Zero), One, g.mul(sign, viaLog(g.Apply(Abs, x))))
	}
	return g.Apply(Pow, x, y)
}
