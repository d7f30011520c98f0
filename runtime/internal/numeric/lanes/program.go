// Package lanes runs one straight-line program on eight mesh intervals at a time.
//
// Every interval of a mesh needs the same sparse arithmetic: interpolation, the chain rule,
// elimination, substitution. That arithmetic is worked out once, as a list of sums of products
// with all structural zeros left out, and a small interpreter runs the list in vector lanes.
package lanes

import (
	"unsafe"

	"github.com/irrgen/irrgen/runtime/kernel"
)

// Width is the number of lanes.
const Width = kernel.Lanes

// Vec holds one number in each lane.
type Vec = kernel.Vec

// An instruction is the words n, dst, src and then n pairs a, b, all offsets in bytes:
//
//	mem[dst] = mem[src] + Σ left[a]·mem[b]
//
// or, with n = negRecip and no pairs, mem[dst] = −1/mem[src]. The assembly also runs fans: several sums that share each b.
// The first word then has fanned set and their number at fanShift, and dst, src and each a come once for every sum.
const (
	negRecip  = ^uint32(0)
	fanned    = 1 << 31
	fanShift  = 24
	slotShift = 6
)

// Program is a compiled list of instructions with its own memory.
type Program struct {
	mem []Vec

	// These are never modified, so forks share them.
	code      []uint32
	constants []constant
	slots     int
	table     int // how many slots RunOn reads from its table
	terms     int
}

// Slots returns the memory of a span, to fill before a run or to read after it.
func (p *Program) Slots(s Span) []Vec { return p.mem[s.first:][:s.Len:s.Len] }

// Terms returns the number of multiplications in one lane of one run.
func (p *Program) Terms() int { return p.terms }

// Run runs a program whose factors all lie in its own memory.
func (p *Program) Run() { p.RunOn(p.mem) }

// RunOn runs a program whose left factors were given by FromTable.
func (p *Program) RunOn(table []Vec) {
	if len(table) < p.table {
		panic("lanes: table too short")
	}
	if len(p.code) > 0 {
		run(p.code, table, p.mem)
	}
}

func runGo(code []uint32, left, mem []Vec) {
	for len(code) >= 3 {
		n, dst, src := code[0], &mem[code[1]>>slotShift], &mem[code[2]>>slotShift]
		if n == negRecip {
			for l, v := range src {
				dst[l] = -1 / v
			}
			code = code[3:]
			continue
		}
		s0, s1, s2, s3, s4, s5, s6, s7 := src[0], src[1], src[2], src[3], src[4], src[5], src[6], src[7]
		for pairs := code[3 : 3+2*n]; len(pairs) >= 2; pairs = pairs[2:] {
			a, b := &left[pairs[0]>>slotShift], &mem[pairs[1]>>slotShift]
			s0 += a[0] * b[0]
			s1 += a[1] * b[1]
			s2 += a[2] * b[2]
			s3 += a[3] * b[3]
			s4 += a[4] * b[4]
			s5 += a[5] * b[5]
			s6 += a[6] * b[6]
			s7 += a[7] * b[7]
		}
		dst[0], dst[1], dst[2], dst[3], dst[4], dst[5], dst[6], dst[7] = s0, s1, s2, s3, s4, s5, s6, s7
		code = code[3+2*n:]
	}
}

// Scale multiplies every lane of v[i] by by[i].
func Scale(v []Vec, by []float64) { ScaleTo(v, v, by) }

// ScaleTo sets dst[i] to by[i]·v[i].
func ScaleTo(dst, v []Vec, by []float64) { scale(dst[:len(by)], v[:len(by)], by) }

// Copy is the built-in copy, which for runs of this length starts slowly. The slices must not overlap.
func Copy(dst, v []Vec) int {
	n := min(len(dst), len(v))
	move(dst[:n], v[:n])
	return n
}

func scaleGo(dst, v []Vec, by []float64) {
	for i, s := range by {
		d, p := &dst[i], &v[i]
		d[0], d[1], d[2], d[3], d[4], d[5], d[6], d[7] = s*p[0], s*p[1], s*p[2], s*p[3], s*p[4], s*p[5], s*p[6], s*p[7]
	}
}

// Broadcast returns v in every lane.
func Broadcast(v float64) Vec { return Vec{v, v, v, v, v, v, v, v} }

// Flat returns the same memory as numbers.
func Flat(v []Vec) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(v))), len(v)*Width)
}
