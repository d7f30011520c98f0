package avx

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

const (
	registers = 16
	clobbered = 8 // a routine of package vecmath may overwrite the registers below this
	none      = -1
)

// allocator writes a Code's instructions, choosing registers as it goes.
type allocator struct {
	w    *strings.Builder
	pool string // the symbol of the literals

	uses   [][]int // for each value, the instructions yet to read it
	homes  []place // for each value, a copy in memory, if there is one
	in     []int   // for each value, its register, or none
	holds  [registers]Value
	pinned [registers]bool // operands of the current instruction

	firstSpill, scratch int   // spills lie in Scratch[firstSpill:scratch]
	vacant              []int // those of them that may be reused
	leaving             []int // those that the current instruction reads for the last time
}

func newAllocator(w *strings.Builder, c *Code, pool string, firstSpill int) *allocator {
	a := &allocator{
		w: w, pool: pool, firstSpill: firstSpill, scratch: firstSpill,
		uses:  make([][]int, len(c.homes)),
		homes: slices.Clone(c.homes),
		in:    slices.Repeat([]int{none}, len(c.homes)),
	}
	for r := range a.holds {
		a.holds[r] = none
	}
	for i, in := range c.instructions {
		for _, v := range in.args {
			a.uses[v] = append(a.uses[v], i)
		}
	}
	return a
}

// emit writes one instruction with the loads and spills that it needs.
func (a *allocator) emit(in instruction) {
	switch in.form {
	case plain, blend:
		a.emitPlain(in)
	case fused:
		a.emitFused(in)
	case call:
		a.emitCall(in)
	case store:
		a.emitStore(in)
	}
	for _, v := range in.results {
		a.dropIfDead(v)
	}
	a.pinned = [registers]bool{}
	a.vacant, a.leaving = append(a.vacant, a.leaving...), a.leaving[:0]
}

func (a *allocator) emitPlain(in instruction) {
	args := slices.Clone(in.args)
	if in.op.commutes && a.inMemory(args[0]) {
		slices.Reverse(args)
	}
	ops := a.operands(args)
	a.consume(args)
	a.pinned = [registers]bool{} // the result may replace an operand
	dst := a.free()
	a.assign(in.results[0], dst)
	if in.form == blend {
		a.line("VBLENDVPD", ops[0], ops[2], ops[1], ymm(dst))
		return
	}
	slices.Reverse(ops)
	a.line(in.op.name, append(ops, ymm(dst))...)
}

// emitFused overwrites an operand that is not needed again, or else a copy of the addend.
func (a *allocator) emitFused(in instruction) {
	x, y, z := in.args[0], in.args[1], in.args[2]
	if a.expendable(y, in) || !a.expendable(x, in) && a.inMemory(x) {
		x, y = y, x
	}
	order, args := "231PD", []Value{z, x, y} // z = x·y + z
	if !a.expendable(z, in) && a.expendable(x, in) {
		order, args = "213PD", []Value{x, y, z} // x = y·x + z
		if a.inMemory(y) {
			order, args = "132PD", []Value{x, z, y} // x = x·y + z
		}
	}
	a.pin(args)
	ops := a.operands(args[1:])
	dst := a.in[args[0]]
	if !a.expendable(args[0], in) {
		dst = a.free()
		a.copyTo(dst, args[0])
	}
	a.consume(args)
	a.assign(in.results[0], dst)
	a.line(in.op.name+order, ops[1], ops[0], ymm(dst))
}

func (a *allocator) emitCall(in instruction) {
	x := in.args[0]
	for r, v := range a.holds[:clobbered] {
		if v != none && (v != x || len(a.uses[x]) > 1) {
			a.preserve(r)
		}
	}
	if a.in[x] != 0 {
		a.copyTo(0, x)
	}
	a.consume(in.args)
	for r := range clobbered {
		a.vacate(r)
	}
	a.line("CALL", strings.ToUpper(in.op.name)+"(SB)")
	for r, v := range in.results {
		a.assign(v, r)
	}
}

// preserve makes sure that the value in r outlives a call.
func (a *allocator) preserve(r int) {
	v := a.holds[r]
	i := slices.Index(a.holds[clobbered:], none)
	if i < 0 || a.homes[v].space != nowhere {
		a.spill(v)
		return
	}
	a.copyTo(clobbered+i, v)
	a.vacate(r)
	a.assign(v, clobbered+i)
}

func (a *allocator) emitStore(in instruction) {
	v := in.args[0]
	a.line("VMOVUPD", ymm(a.load(v)), a.address(in.to))
	if a.homes[v].space == nowhere {
		a.homes[v] = in.to
	}
	a.consume(in.args)
}

// operands puts all arguments in registers, but leaves the last in memory if it is there.
func (a *allocator) operands(args []Value) []string {
	a.pin(args)
	ops := make([]string, len(args))
	for i, v := range args {
		if i == len(args)-1 && a.inMemory(v) {
			ops[i] = a.address(a.homes[v])
		} else {
			ops[i] = ymm(a.load(v))
		}
	}
	return ops
}

func (a *allocator) inMemory(v Value) bool { return a.in[v] == none && a.homes[v].vector() }

// expendable reports whether v is in a register that nothing reads after this instruction.
func (a *allocator) expendable(v Value, in instruction) bool {
	reads := 0
	for _, arg := range in.args {
		if arg == v {
			reads++
		}
	}
	return a.in[v] != none && len(a.uses[v]) == reads
}

func (a *allocator) pin(args []Value) {
	for _, v := range args {
		if r := a.in[v]; r != none {
			a.pinned[r] = true
		}
	}
}

// load returns a pinned register that holds v.
func (a *allocator) load(v Value) int {
	if a.in[v] == none {
		r := a.free()
		a.copyTo(r, v)
		a.assign(v, r)
	}
	a.pinned[a.in[v]] = true
	return a.in[v]
}

func (a *allocator) copyTo(r int, v Value) {
	switch {
	case a.in[v] != none:
		a.line("VMOVAPD", ymm(a.in[v]), ymm(r))
	case a.homes[v].vector():
		a.line("VMOVUPD", a.address(a.homes[v]), ymm(r))
	default:
		a.line("VBROADCASTSD", a.address(a.homes[v]), ymm(r))
	}
}

// consume counts one read of each argument.
func (a *allocator) consume(args []Value) {
	for _, v := range args {
		a.uses[v] = a.uses[v][1:]
		a.dropIfDead(v)
	}
}

func (a *allocator) dropIfDead(v Value) {
	if len(a.uses[v]) > 0 {
		return
	}
	if r := a.in[v]; r != none {
		a.vacate(r)
	}
	if h := a.homes[v]; h.space == Scratch && h.index >= a.firstSpill {
		a.leaving = append(a.leaving, h.index)
	}
}

// free returns an empty register, preferring those that calls keep.
func (a *allocator) free() int {
	victim, furthest := none, math.MinInt
	for r, v := range slices.Backward(a.holds[:]) {
		if v == none {
			return r
		}
		if !a.pinned[r] && a.uses[v][0] > furthest {
			victim, furthest = r, a.uses[v][0]
		}
	}
	a.spill(a.holds[victim])
	a.vacate(victim)
	return victim
}

// spill makes sure that v has a copy in memory.
func (a *allocator) spill(v Value) {
	if a.homes[v].space != nowhere {
		return
	}
	slot := a.scratch
	if n := len(a.vacant); n > 0 {
		slot, a.vacant = a.vacant[n-1], a.vacant[:n-1]
	} else {
		a.scratch++
	}
	a.homes[v] = place{Scratch, slot}
	a.line("VMOVUPD", ymm(a.in[v]), a.address(a.homes[v]))
}

func (a *allocator) assign(v Value, r int) { a.in[v], a.holds[r] = r, v }

func (a *allocator) vacate(r int) {
	if v := a.holds[r]; v != none {
		a.in[v], a.holds[r] = none, none
	}
}

func ymm(r int) string { return fmt.Sprintf("Y%d", r) }
