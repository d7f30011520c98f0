package kkt

import (
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/numeric/lanes"
)

// strategy is one division of the work between lanes and sweep, with its factors.
type strategy struct {
	parts []part
	sys   *System
	pivoting
	l []float64 // room for the sweep's factors
	// repeats counts the pivots on the absent unknown beyond its first.
	repeats int
}

// part is the work in lanes on one group.
type part struct {
	group   *Group
	inside  level
	joins   level
	chained int
	// schur holds the joined runs, if any, then each block that is not chained.
	schur []lanes.Vec
}

// Huge is the number of unknowns above which the factors of step 1 are worked out again for
// each solve. That saves a sixth of all memory, and costs little: they would not be in any cache.
const Huge = 1 << 20

func newStrategy(sys *System, d depth, chain bool) *strategy {
	st := &strategy{sys: sys, pivoting: pivoting{threshold: 1e-5}}
	sys.room.vacate()
	for _, g := range sys.groups {
		var again *Group
		if sys.size > Huge {
			again = g
		}
		plan := g.Shape.plan(d, &sys.stopper)
		if plan == nil {
			return nil
		}
		p := part{group: g, inside: newLevel(plan, g.Map, again, &sys.room)}
		if chain && g.Chained > 0 {
			p.chained, p.joins = g.Chained, g.Shape.joiner(d, plan).level(g, &sys.room)
		}
		p.schur = sys.room.vecs((g.Map.Blocks() - max(p.chained-1, 0)) * p.inside.plan.schur.Len)
		st.parts = append(st.parts, p)
	}
	if d == softOnly {
		st.threshold = completeThreshold
	}
	l, delays := st.sweep().reserve()
	st.l, st.mostDelayed = sys.room.floats(l)[:0], delays
	return st
}

// sweep returns that of the system, arranged for this strategy.
func (st *strategy) sweep() *sweep {
	sys := st.sys
	if sys.sweeping != st {
		sys.sweeping, st.repeats = st, sys.sweep.arrange(st.parts, sys.loose, sys.size)
	}
	return &sys.sweep
}

// mark marks the unknowns that the level eliminates, and counts those that were marked already.
func (l *level) mark(gone []bool) (repeats int) {
	for b := range l.m.Blocks() {
		for slot := range l.plan.cut {
			at := l.m.Entries(b, slot)
			for _, id := range at[:l.m.Live(b)] {
				if gone[id] {
					repeats++
				}
				gone[id] = true
			}
		}
	}
	return repeats
}

// schurOf returns where the remnants of a block end up.
func (p *part) schurOf(block int) []lanes.Vec {
	n := p.inside.plan.schur.Len
	return p.schur[max(block-max(p.chained-1, 0), 0)*n:][:n]
}

func (st *strategy) factor(diag, loose []float64, stop *stopper) (in Inertia, ok bool) {
	for i := range st.parts {
		negative, ok := st.parts[i].factor(diag, stop)
		if !ok {
			return in, false
		}
		in.Negative += negative
	}
	w := st.sweep()
	w.pivoting, w.l = st.pivoting, st.l
	negative, zero, end := w.factor(diag, loose, stop)
	st.l = w.l
	if end == crowded {
		return Inertia{}, true
	}
	return Inertia{Negative: in.Negative + negative - st.repeats, Zero: zero}, end == complete
}

func (p *part) factor(diag []float64, stop *stopper) (negative int, ok bool) {
	inside, join := p.inside.plan, p.joins.plan
	for b := range p.group.Map.Blocks() {
		lanes.Copy(inside.factor.Slots(inside.values), p.group.Block(b))
		n, ok := inside.run(p.inside.store(b), p.inside.m, b, diag)
		if !ok || stop.after(inside.factors.Len*lanes.Width) {
			return 0, false
		}
		negative += n
		schur := inside.factor.Slots(inside.schur)
		if b > 0 && b < p.chained {
			lanes.Copy(join.factor.Slots(join.values)[len(schur):], schur)
			if n, ok = join.run(p.joins.store(b-1), p.joins.m, b-1, diag); !ok {
				return 0, false
			}
			negative += n
			schur = join.factor.Slots(join.schur)
		}
		if b < p.chained-1 {
			lanes.Copy(join.factor.Slots(join.values), schur)
		} else {
			lanes.Copy(p.schurOf(b), schur)
		}
	}
	return negative, true
}

func (st *strategy) solve(b, diag []float64) {
	forwardParts(st.parts, b, diag)
	st.sweep().solve(b, diag)
	backwardParts(st.parts, b, diag)
}

func forwardParts(parts []part, b, diag []float64) {
	for i := range parts {
		p := &parts[i]
		p.inside.forward(b, diag)
		if p.chained > 0 {
			p.joins.forward(b, diag)
		}
	}
}

func backwardParts(parts []part, b, diag []float64) {
	for i := range slices.Backward(parts) {
		p := &parts[i]
		if p.chained > 0 {
			p.joins.backward(b, diag)
		}
		p.inside.backward(b, diag)
	}
}
