// Package avx writes straight-line vector code as Go assembly for AVX2 and FMA.
//
// Code is built on unlimited values. A linear pass then gives them the sixteen registers,
// and when those run out evicts the value whose next use is furthest away (Belady, 1966).
package avx

import "math"

// Value is the result of an instruction, or something that lies in memory.
type Value int32

// Space is one of the arrays that a function is given.
type Space uint8

// The arrays. All but Consts hold a kernel.Vec at each index.
const (
	nowhere Space = iota
	Consts
	In
	Out
	Scratch
	literals
)

// place is an element of an array.
type place struct {
	space Space
	index int
}

// vector reports whether the place holds a number for each lane, and so can be an operand.
func (p place) vector() bool { return p.space == In || p.space == Out || p.space == Scratch }

// Op is an instruction whose last argument may be in memory.
type Op struct {
	name     string // with its immediate operand, if it has one
	commutes bool
}

// The instructions. A comparison gives a mask, with all bits set where it holds.
var (
	Add = Op{"VADDPD", true}
	Sub = Op{"VSUBPD", false}
	Mul = Op{"VMULPD", true}
	Div = Op{"VDIVPD", false}

	And    = Op{"VANDPD", true}
	AndNot = Op{"VANDNPD", false} // ¬a ∧ b
	Or     = Op{"VORPD", true}
	Xor    = Op{"VXORPD", true}

	Equal     = Op{"VCMPPD $0x00,", true}
	Less      = Op{"VCMPPD $0x11,", false}
	LessEqual = Op{"VCMPPD $0x12,", false}

	Sqrt        = Op{"VSQRTPD", false}
	RoundToEven = Op{"VROUNDPD $8,", false}
	Floor       = Op{"VROUNDPD $9,", false}
	Ceil        = Op{"VROUNDPD $10,", false}
	Trunc       = Op{"VROUNDPD $11,", false}
)

// Fused is one of the forms of ±a·b ± c.
type Fused string

// The forms.
const (
	MulAdd    Fused = "VFMADD"  // a·b + c
	MulSub    Fused = "VFMSUB"  // a·b − c
	NegMulAdd Fused = "VFNMADD" // c − a·b
)

type form uint8

const (
	plain form = iota
	fused
	blend
	call
	store
)

type instruction struct {
	form    form
	op      Op
	args    []Value
	results []Value
	to      place // of a store
}

// Code is the body of one function. The zero value is empty.
type Code struct {
	instructions []instruction
	homes        []place // for each value, where it starts out
	loaded       map[place]Value
	numbers      []uint64 // the bits of the literals
	literal      map[uint64]Value
}

func (c *Code) value(home place) Value {
	c.homes = append(c.homes, home)
	return Value(len(c.homes) - 1)
}

func (c *Code) add(f form, op Op, results int, args ...Value) []Value {
	in := instruction{form: f, op: op, args: args}
	for range results {
		in.results = append(in.results, c.value(place{}))
	}
	c.instructions = append(c.instructions, in)
	return in.results
}

// Load returns an element of an array, which this function must not store to.
func (c *Code) Load(s Space, index int) Value {
	p := place{s, index}
	if _, ok := c.loaded[p]; !ok {
		if c.loaded == nil {
			c.loaded = map[place]Value{}
		}
		c.loaded[p] = c.value(p)
	}
	return c.loaded[p]
}

// Literal returns x in every lane.
func (c *Code) Literal(x float64) Value { return c.Bits(math.Float64bits(x)) }

// Bits returns a bit pattern in every lane.
func (c *Code) Bits(b uint64) Value {
	if _, ok := c.literal[b]; !ok {
		if c.literal == nil {
			c.literal = map[uint64]Value{}
		}
		c.literal[b] = c.value(place{literals, len(c.numbers)})
		c.numbers = append(c.numbers, b)
	}
	return c.literal[b]
}

// Do applies op to one or two arguments.
func (c *Code) Do(op Op, args ...Value) Value { return c.add(plain, op, 1, args...)[0] }

// Fuse returns ±a·b ± addend, rounded once.
func (c *Code) Fuse(f Fused, a, b, addend Value) Value {
	return c.add(fused, Op{name: string(f)}, 1, a, b, addend)[0]
}

// Select returns yes where the mask is set and no elsewhere.
func (c *Code) Select(mask, yes, no Value) Value { return c.add(blend, Op{}, 1, mask, no, yes)[0] }

// Exp returns e^x.
func (c *Code) Exp(x Value) Value { return c.add(call, Op{name: "exp4"}, 1, x)[0] }

// Log returns ln x.
func (c *Code) Log(x Value) Value { return c.add(call, Op{name: "log4"}, 1, x)[0] }

// Sincos returns sin x and cos x.
func (c *Code) Sincos(x Value) (sin, cos Value) {
	r := c.add(call, Op{name: "sincos4"}, 2, x)
	return r[0], r[1]
}

// Store writes v to an element of Out or Scratch. Each may be written once.
func (c *Code) Store(v Value, s Space, index int) {
	c.instructions = append(c.instructions, instruction{form: store, args: []Value{v}, to: place{s, index}})
}
