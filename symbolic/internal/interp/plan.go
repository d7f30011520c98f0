package interp

import (
	"slices"

	"golang.org/x/tools/go/ssa"
)

// plan is what is worked out once about a function: where its values
// are kept, and in which order its blocks run when several paths are under way.
type plan struct {
	registers map[ssa.Value]int
	homes     []*ssa.BasicBlock // for each register, the block that sets it
	locals    map[*ssa.Alloc]int
	stack     int // the cells that its locals take

	// A path waits at a stop, and the lowest stop goes first. A block has one stop for
	// entering it and, if it heads a loop, another for coming round again, after the body.
	stops        []*ssa.BasicBlock
	enter, again []int // by block
	loops        []*loop
}

func (m *Machine) plan(fn *ssa.Function) *plan {
	if p := m.plans[fn]; p != nil {
		return p
	}
	p := &plan{
		registers: map[ssa.Value]int{}, locals: map[*ssa.Alloc]int{},
		enter: make([]int, len(fn.Blocks)), again: make([]int, len(fn.Blocks)),
	}
	m.plans[fn] = p
	assign := func(v ssa.Value, home *ssa.BasicBlock) {
		p.registers[v] = len(p.homes)
		p.homes = append(p.homes, home)
	}
	for _, v := range fn.Params {
		assign(v, fn.Blocks[0])
	}
	for _, v := range fn.FreeVars {
		assign(v, fn.Blocks[0])
	}
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			if v, ok := instr.(ssa.Value); ok {
				assign(v, b)
			}
			if v, ok := instr.(*ssa.Alloc); ok && !v.Heap {
				p.locals[v] = p.stack
				p.stack += max(m.size(element(v.Type())), 1)
			}
		}
		if l := findLoop(b); l != nil {
			p.loops = append(p.loops, l)
		}
	}
	p.order(fn)
	return p
}

// order numbers the stops by a walk of the dominator tree. Any order gives the right
// result; this one makes paths meet as early as they can, but not across passes of a loop.
func (p *plan) order(fn *ssa.Function) {
	rank := reversePostorder(fn)
	sorted := func(blocks []*ssa.BasicBlock) []*ssa.BasicBlock {
		return slices.SortedFunc(slices.Values(blocks), func(a, b *ssa.BasicBlock) int { return rank[a.Index] - rank[b.Index] })
	}
	stop := func(b *ssa.BasicBlock) int {
		p.stops = append(p.stops, b)
		return len(p.stops) - 1
	}
	after := map[*loop][]*ssa.BasicBlock{}
	var visit func(b *ssa.BasicBlock, open []*loop)
	visit = func(b *ssa.BasicBlock, open []*loop) {
		p.enter[b.Index] = stop(b)
		heads := slices.IndexFunc(p.loops, func(l *loop) bool { return l.head == b })
		inner := open
		if heads >= 0 {
			inner = append(slices.Clip(open), p.loops[heads])
		}
		for _, next := range sorted(b.Dominees()) {
			left := slices.IndexFunc(inner, func(l *loop) bool { return l.body[b] && !l.body[next] })
			if left < 0 || finishesPass(next) {
				visit(next, inner)
			} else {
				after[inner[left]] = append(after[inner[left]], next)
			}
		}
		if heads >= 0 {
			p.again[b.Index] = stop(b)
			for _, next := range sorted(after[p.loops[heads]]) {
				visit(next, open)
			}
		}
	}
	visit(fn.Blocks[0], nil)
}

// finishesPass reports whether b, which a loop leads out to, is written inside it, as is
// "if x < knots[i] { return values[i] }". It must run while i is still known.
func finishesPass(b *ssa.BasicBlock) bool {
	return len(b.Preds) == 1 || slices.Contains([]string{"if.then", "if.else", "switch.body", "switch.next"}, b.Comment)
}

// reversePostorder ranks the blocks so that only the edges that close loops lead back.
func reversePostorder(fn *ssa.Function) []int {
	rank := make([]int, len(fn.Blocks))
	next := len(fn.Blocks)
	var visit func(*ssa.BasicBlock)
	visit = func(b *ssa.BasicBlock) {
		if rank[b.Index] == 0 {
			rank[b.Index] = -1
			for _, succ := range slices.Backward(b.Succs) {
				visit(succ)
			}
			rank[b.Index] = next
			next--
		}
	}
	visit(fn.Blocks[0])
	return rank
}
