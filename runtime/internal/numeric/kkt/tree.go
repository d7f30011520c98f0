package kkt

import (
	"slices"
	"sync/atomic"

	"github.com/irrgen/irrgen/runtime/internal/numeric/lanes"
	"github.com/irrgen/irrgen/runtime/internal/numeric/multifrontal"
	"github.com/irrgen/irrgen/runtime/internal/numeric/team"
)

// Large is the number of unknowns that an element keeps after step 1, above which its Places are worth giving.
const Large = 64

// forest holds the strategies of a system that is factorised by nested dissection.
type forest struct {
	team *team.Team // or nil
	// reduced takes step 1 first, and is nil where that would fill the elements. Whole is made when it is first needed.
	reduced, whole *tree
}

// tree is a strategy whose last step is multifrontal.
type tree struct {
	*multifrontal.Matrix
	parts     []part
	repeats   int
	threshold float64

	reduction reduction
}

// reduction is step 1 on the blocks of a part.
type reduction struct {
	*part
	diag     []float64
	stop     func() bool // or nil
	negative atomic.Int64
	failed   atomic.Bool
}

func (r *reduction) Do(member, b int) {
	if r.failed.Load() {
		return
	}
	p := r.inside.forks[member]
	lanes.Copy(p.factor.Slots(p.values), r.group.Block(b))
	negative, ok := p.run(r.inside.store(b), r.inside.m, b, r.diag)
	lanes.Copy(r.schurOf(b), p.factor.Slots(p.schur))
	if r.negative.Add(int64(negative)); !ok || r.stop != nil && r.stop() {
		r.failed.Store(true)
	}
}

// Team returns the one that shares the work on this system, or nil. There is none before Reserve or Factor.
func (s *System) Team() *team.Team {
	if s.forest == nil {
		return nil
	}
	return s.forest.team
}

func (t *tree) reserve(among *team.Team, room *multifrontal.Room) {
	t.Reserve(among, room)
	for i := range t.parts {
		t.parts[i].inside.share(among)
	}
}

// thresholds are those of a tree on each rung of the ladder.
var thresholds = [len(ladder)]float64{1e-5, 1e-5, 1e-4, completeThreshold}

// choose decides between the sweep and nested dissection, and reports whether it was not stopped.
func (s *System) choose() bool {
	const worthSharing = 2e7 // a few milliseconds
	if s.chosen || slices.ContainsFunc(s.groups, func(g *Group) bool { return g.Shape.Places == nil }) {
		return true
	}
	f := &forest{}
	first := &f.reduced
	if slices.ContainsFunc(s.groups, func(g *Group) bool { return g.Shape.localPivots() == nil }) {
		first = &f.whole
	}
	if *first = s.newTree(first == &f.reduced); *first == nil {
		return false
	}
	s.chosen = true
	if cost := (*first).Work().Cost; cost < s.sweepCost() {
		if cost > worthSharing && !s.Alone {
			f.team = team.New()
		}
		(*first).reserve(f.team, s.Room)
		s.forest = f
	}
	return true
}

// sweepCost returns the least that the sweep would take, in the units of multifrontal.Work.
func (s *System) sweepCost() (cost float64) {
	const slower = 3 // it updates by one pivot at a time
	for _, g := range s.groups {
		kept, open := float64(g.Shape.Size-g.Shape.inside()), 0.0
		for _, p := range g.Shape.Places {
			if p.Step == AtStart {
				open++
			}
		}
		for b := range g.Map.Blocks() {
			cost += float64(g.Map.Live(b)) * (slower*(kept*kept*kept-open*open*open)/6 + 40*kept*kept/2)
		}
	}
	return cost
}

// inside returns the number of unknowns that step 1 can eliminate.
func (s *Shape) inside() int {
	n := s.Soft + len(s.Pivots)
	for _, p := range s.Pivots {
		if p.J != Alone {
			n++
		}
	}
	return n
}

// localPivots returns the soft pivots and the leading 2×2 ones, if eliminating them only ties near neighbours, or else nil.
// That is so if no soft row is long, and no equality touches the inside of another site, as under Hermite-Simpson.
func (s *Shape) localPivots() (pivots []Pivot) {
	const long = 128
	for i := range s.Soft {
		pivots = append(pivots, Pivot{I: i, J: Alone})
	}
	cut, equality := s.Soft, make([]bool, s.Size)
	for _, p := range s.Pivots {
		if p.J == Alone {
			break
		}
		pivots, cut, equality[p.J] = append(pivots, p), cut+2, true
	}
	lengths := make([]int, s.Size)
	for _, e := range s.Entries {
		lengths[e.I]++
		lengths[e.J]++
		if int(max(e.I, e.J)) < cut && (equality[e.I] || equality[e.J]) && s.Places[e.I].Site != s.Places[e.J].Site {
			return nil
		}
	}
	if cut == s.Soft || slices.ContainsFunc(lengths[:cut], func(n int) bool { return n > long }) {
		return nil
	}
	return pivots
}

// newTree returns nil if it is stopped.
func (s *System) newTree(reduce bool) *tree {
	t, gone := &tree{}, make([]bool, s.size)
	var layers []layer
	for _, g := range s.groups {
		l := layer{Group: g, entries: g.Shape.Entries, values: g.Values}
		if reduce {
			plan := g.Shape.plan(local, &s.stopper)
			if plan == nil {
				return nil
			}
			p := part{group: g, inside: newLevel(plan, g.Map, nil, &room{}), schur: make([]lanes.Vec, g.Map.Blocks()*plan.schur.Len)}
			t.parts, t.repeats = append(t.parts, p), t.repeats+p.inside.mark(gone)
			l = layer{Group: g, first: plan.cut, entries: make([]Entry, len(plan.filled)), values: p.schur}
			for k, e := range plan.filled {
				l.entries[k] = Entry{int32(plan.cut) + e.i, int32(plan.cut) + e.j}
			}
		}
		layers = append(layers, l)
	}
	if t.Matrix = s.analyse(layers, gone); t.Matrix == nil {
		return nil
	}
	return t
}

// tree returns the strategy of a rung, or nil if its set-up was stopped.
func (s *System) tree(rung int) *tree {
	f := s.forest
	t := f.reduced
	if t == nil || rung > 0 {
		if f.whole == nil {
			if f.whole = s.newTree(false); f.whole == nil {
				return nil
			}
			f.whole.reserve(f.team, s.Room)
		}
		t = f.whole
	}
	t.threshold = thresholds[rung]
	return t
}

func (t *tree) factor(diag, _ []float64, stop *stopper) (in Inertia, ok bool) {
	r := &t.reduction
	r.diag, r.stop = diag, stop.stop
	r.negative.Store(0)
	for i := range t.parts {
		r.part = &t.parts[i]
		if r.inside.team.Run(r, r.inside.m.Blocks()); r.failed.Swap(false) {
			return in, false
		}
	}
	negative, zero, end := t.Factor(diag, t.threshold, stop.stop)
	if end == multifrontal.Crowded {
		return Inertia{}, true
	}
	return Inertia{Negative: int(r.negative.Load()) + negative - t.repeats, Zero: zero}, end == multifrontal.Complete
}

func (t *tree) solve(b, diag []float64) {
	forwardParts(t.parts, b, diag)
	t.Solve(b)
	backwardParts(t.parts, b, diag)
}
