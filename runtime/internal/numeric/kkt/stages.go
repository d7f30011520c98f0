package kkt

import (
	"cmp"
	"math"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/numeric/lanes"
)

// remnant is what is left of an element: a dense triangle, in one lane of a block of a level.
type remnant struct {
	*level
	schur       []lanes.Vec
	block, lane int32
}

// ids returns its unknowns, in dst's memory.
func (r *remnant) ids(dst []int32) []int32 {
	return r.m.AppendLane(dst[:0], int(r.block), r.plan.cut, int(r.lane))
}

// filledEntry is an entry of a triangle that is not always zero.
type filledEntry struct{ i, j, at int32 }

// staging says what each stage of a sweep adds and completes. It is quick to work out, and allocates
// only to grow, so all the strategies of a system take turns with one.
type staging struct {
	remnants []remnant // from the end of time
	loose    []Entry
	stages   []stage
	last     []int32 // by unknown: the stage that completes it

	// The lists of all stages.
	allLoose, allFresh []int32

	// Scratch.
	seen    []bool
	scratch []int32
}

type stage struct {
	loose     []int32 // indexes of the loose entries added here
	fresh     []int32 // unknowns that first appear here
	completed int

	size, kept int // of the front, before and after elimination
}

// arrange works out the stages for the parts. It returns the number of pivots in lanes on the absent unknown, beyond its first.
func (g *staging) arrange(parts []part, loose []Entry, size int) (repeats int) {
	g.loose, g.seen = loose, cleared(g.seen, size)
	for i := range parts {
		if repeats += parts[i].inside.mark(g.seen); parts[i].chained > 0 {
			repeats += parts[i].joins.mark(g.seen)
		}
	}
	g.listRemnants(parts)
	g.stages = cleared(g.stages, max(len(g.remnants), 1))
	g.findLast()
	g.listFresh()
	return repeats
}

func (g *staging) listRemnants(parts []part) {
	end := 0
	for i := range parts {
		end = max(end, int(slices.Max(parts[i].group.Time))+1)
	}
	g.remnants = cleared(g.remnants, end)
	for i := range parts {
		p := &parts[i]
		for b := max(p.chained-1, 0); b < p.group.Map.Blocks(); b++ {
			l, block := &p.inside, b
			if b < p.chained {
				l, block = &p.joins, b-1
			}
			for lane, time := range p.group.Time[b*lanes.Width:][:l.m.Live(block)] {
				g.remnants[end-1-int(time)] = remnant{l, p.schurOf(b), int32(block), int32(lane)}
			}
		}
	}
	g.remnants = slices.DeleteFunc(g.remnants, func(r remnant) bool { return r.level == nil })
}

// findLast sets the stage that completes each unknown. One that only loose entries touch waits for
// its neighbours, so an end condition is dealt with at its own end, and a periodic one is carried.
func (g *staging) findLast() {
	// Until the end, a negative entry is the complement of the stage of an unknown that is in no remnant.
	const untouched = math.MinInt32
	final := int32(len(g.stages) - 1)
	g.last = sized(g.last, len(g.seen))
	last := g.last
	for id := range last {
		last[id] = untouched
	}
	for s := range g.remnants {
		g.scratch = g.remnants[s].ids(g.scratch)
		for _, id := range g.scratch {
			last[id] = int32(s)
		}
	}
	for _, e := range g.loose {
		for _, e := range [...]Entry{e, {e.J, e.I}} {
			switch own, other := &last[e.I], last[e.J]; {
			case *own >= 0:
			case other < 0:
				*own = ^final
			case *own == untouched || other > ^*own:
				*own = ^other
			}
		}
	}
	for id, s := range last {
		if s < 0 {
			last[id] = min(^s, final)
		}
	}
}

// listFresh gives each stage its loose entries, and the unknowns that first appear there. Those that nothing touches go last.
func (g *staging) listFresh() {
	stageOf := func(k int32) int { return int(min(g.last[g.loose[k].I], g.last[g.loose[k].J])) }
	g.allLoose = sized(g.allLoose, len(g.loose))
	for k := range g.allLoose {
		g.allLoose[k] = int32(k)
	}
	slices.SortStableFunc(g.allLoose, func(k, l int32) int { return cmp.Compare(stageOf(k), stageOf(l)) })
	loose, fresh := g.allLoose, slices.Grow(g.allFresh[:0], len(g.seen))
	for s := range g.stages {
		from, n := len(fresh), 0
		if s < len(g.remnants) {
			g.scratch = g.remnants[s].ids(g.scratch)
			fresh = g.appendUnseen(fresh, g.scratch...)
		}
		for ; n < len(loose) && stageOf(loose[n]) == s; n++ {
			fresh = g.appendUnseen(fresh, g.loose[loose[n]].I, g.loose[loose[n]].J)
		}
		if s == len(g.stages)-1 {
			for id, seen := range g.seen {
				if !seen {
					fresh = g.appendUnseen(fresh, int32(id))
				}
			}
		}
		g.stages[s].loose, g.stages[s].fresh, loose = loose[:n], fresh[from:], loose[n:]
	}
	g.allFresh = fresh
}

func (g *staging) appendUnseen(fresh []int32, ids ...int32) []int32 {
	seen, last, stages := g.seen, g.last, g.stages
	for _, id := range ids {
		if !seen[id] {
			seen[id], fresh = true, append(fresh, id)
			stages[last[id]].completed++
		}
	}
	return fresh
}

// cleared returns n zeros, in s's memory if that is large enough.
func cleared[T any](s []T, n int) []T {
	s = sized(s, n)
	clear(s)
	return s
}
