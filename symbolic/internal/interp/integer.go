package interp

import (
	"fmt"
	"go/token"
	"go/types"

	"github.com/irrgen/irrgen/symbolic"
)

// wrap returns x as the integer type t holds it.
func wrap(x int64, t *types.Basic) int64 {
	switch t.Kind() {
	case types.Int8:
		return int64(int8(x))
	case types.Int16:
		return int64(int16(x))
	case types.Int32:
		return int64(int32(x))
	case types.Uint8:
		return int64(uint8(x))
	case types.Uint16:
		return int64(uint16(x))
	case types.Uint32:
		return int64(uint32(x))
	}
	return x
}

func (m *Machine) knownIntegers(s *state, op token.Token, t *types.Basic, a, b int64) value {
	if b == 0 && (op == token.QUO || op == token.REM) {
		return m.crash(s, "an integer is divided by zero")
	}
	if b < 0 && (op == token.SHL || op == token.SHR) {
		return m.crash(s, "an integer is shifted by a negative count")
	}
	if is(t, types.IsUnsigned) {
		return integerOp(op, t, uint64(a), uint64(b))
	}
	return integerOp(op, t, a, b)
}

func integerOp[T int64 | uint64](op token.Token, t *types.Basic, a, b T) value {
	switch op {
	case token.ADD:
		a += b
	case token.SUB:
		a -= b
	case token.MUL:
		a *= b
	case token.QUO:
		a /= b
	case token.REM:
		a %= b
	case token.AND:
		a &= b
	case token.OR:
		a |= b
	case token.XOR:
		a ^= b
	case token.AND_NOT:
		a &^= b
	case token.SHL:
		a <<= b
	case token.SHR:
		a >>= b
	default:
		return ordered(op, a, b)
	}
	return wrap(int64(a), t)
}

// wide reports whether arithmetic in t is that of float64, for any count that a model has use for.
func wide(t *types.Basic) bool { return t.Kind() == types.Int || t.Kind() == types.Int64 }

// refuseNarrow refuses to compute n in a type whose arithmetic is not that of float64.
func (m *Machine) refuseNarrow(n symbolic.Node, t *types.Basic) value {
	const remedy = "use int, with values under 2⁵³"
	return m.refuseFor(n, "this "+t.Name()+" may wrap around, since it", remedy, remedy)
}

// integers returns a op b for integers that are not both known. The graph holds them as float64.
func (m *Machine) integers(s *state, op token.Token, t *types.Basic, a, b symbolic.Node, exact bool) value {
	g := m.g
	switch _, arithmetic := operators[op]; {
	case !arithmetic && op != token.REM:
		return m.refuse(fmt.Sprintf("the bits of an integer that is not known when generating cannot be used by %s", op), "use / and %, or bool fields")
	case op == token.QUO || op == token.REM:
	case !wide(t) || !exact:
		return m.refuseNarrow(g.Apply(symbolic.Add, a, b), t)
	default:
		return m.settle(g.Apply(operators[op], a, b), true)
	}
	return m.branch(s, g.Apply(symbolic.Equal, b, symbolic.Zero), func(s *state, zero bool) value {
		if zero {
			return m.crash(s, "an integer is divided by zero")
		}
		if op == token.REM {
			return m.settle(g.Apply(symbolic.Mod, a, b), true)
		}
		return m.settle(g.Apply(symbolic.Trunc, g.Apply(symbolic.Div, a, b)), true)
	})
}
