package kkt

import (
	"cmp"
	"slices"
	"sort"

	"github.com/irrgen/irrgen/runtime/internal/numeric/lanes"
	"github.com/irrgen/irrgen/runtime/internal/numeric/multifrontal"
)

// Place says where an unknown of an element lies in space and time. It guides the order of elimination, and never the result.
type Place struct {
	// Site is shared by unknowns that are each other's pivots, such as a state and its equations. The border has none.
	Site int32
	Step Step
}

// Border is the Site of an unknown that all elements share.
const Border = -1

// Step is a time within an element.
type Step int32

// The steps. The unknowns AtEnd part an element from the next, so they include a multiplier for each state among them.
const (
	AtStart Step = iota
	Inside
	AtEnd
)

// layer is what a group leaves to the tree: its unknowns from first on, and entries among them.
type layer struct {
	*Group
	first   int
	entries []Entry
	values  []lanes.Vec // by block, then entry
}

// located is an unknown in the product of the sites and time, whose unit is half an element.
type located struct{ id, rank, time int32 }

// dissection builds a tree by cutting that product along whichever is narrower.
type dissection struct {
	multifrontal.Tree
	spare []located
}

// analyse orders the unknowns that are not gone, and works out their fronts. It returns nil if it is stopped.
func (s *System) analyse(layers []layer, gone []bool) *multifrontal.Matrix {
	graph := newSites(layers)
	whole := graph.dissectAll()
	all, border, end := locate(layers, graph.rank, gone)
	d := dissection{multifrontal.Tree{Node: slices.Repeat([]int32{-1}, len(gone))}, make([]located, len(all))}
	d.Order = make([]int32, 0, len(gone))
	for _, u := range all {
		d.Order = append(d.Order, u.id)
	}
	root := d.cut(all, whole, 0, end)
	for _, id := range border {
		d.Node[id], d.Order = root, append(d.Order, id)
	}
	d.attach(s.loose, gone, root)
	if s.now() {
		return nil
	}
	return multifrontal.Analyse(d.Tree, elementsOf(layers, s.loose, s.Loose), s.now)
}

func newSites(layers []layer) *sites {
	g := &sites{}
	for _, l := range layers {
		for _, p := range l.Shape.Places[l.first:] {
			for int(p.Site) >= len(g.weight) {
				g.weight, g.beside = append(g.weight, 0), append(g.beside, nil)
			}
			if p.Site != Border {
				g.weight[p.Site]++
			}
		}
		for _, e := range l.entries {
			if i, j := l.Shape.Places[e.I].Site, l.Shape.Places[e.J].Site; i != Border && j != Border {
				g.tie(i, j)
			}
		}
	}
	return g
}

// locate returns the unknowns of the elements by time and then rank, but for those of the border, and the time at which the last element ends.
// An unknown that is at several times counts as of the border.
func locate(layers []layer, rank []int32, gone []bool) (all []located, border []int32, end int32) {
	const unseen, always = -1, -2
	type element struct{ time, layer, block, lane int32 }
	var elements []element
	slots := make([][]int, len(layers))
	for n, l := range layers {
		for b := range l.Map.Blocks() {
			for lane := range l.Map.Live(b) {
				elements = append(elements, element{l.Time[b*lanes.Width+lane], int32(n), int32(b), int32(lane)})
			}
		}
		places := l.Shape.Places
		for slot := l.first; slot < len(places); slot++ {
			slots[n] = append(slots[n], slot)
		}
		slices.SortStableFunc(slots[n], func(i, j int) int {
			return int(cmp.Or(int32(places[i].Step-places[j].Step), rank[max(places[i].Site, 0)]-rank[max(places[j].Site, 0)]))
		})
	}
	slices.SortFunc(elements, func(a, b element) int { return int(a.time - b.time) })
	times := slices.Repeat([]int32{unseen}, len(gone))
	all = make([]located, 0, len(gone))
	for _, e := range elements {
		l := &layers[e.layer]
		for _, slot := range slots[e.layer] {
			id, p := l.Map.At(int(e.block), slot, int(e.lane)), l.Shape.Places[slot]
			switch time := 2*e.time + int32(p.Step); {
			case gone[id] || times[id] == always || times[id] == time:
			case times[id] == unseen && p.Site != Border:
				times[id], all = time, append(all, located{id, rank[p.Site], time})
			default:
				times[id], border = always, append(border, id)
			}
		}
		end = 2 * (e.time + 1)
	}
	return slices.DeleteFunc(all, func(u located) bool { return times[u.id] == always }), border, end
}

// cut makes the subtree of the unknowns of a region between two times, and returns its root.
func (d *dissection) cut(all []located, r *region, from, to int32) int32 {
	const few = 16 // a front that is too small to gain by a cut
	middle := from + (to-from)/4*2
	before := sort.Search(len(all), func(i int) bool { return all[i].time >= middle })
	after := sort.Search(len(all), func(i int) bool { return all[i].time > middle })
	inSpace := 0
	for _, u := range all {
		if u.rank >= r.separator {
			inSpace++
		}
	}
	var children []int32
	switch {
	case len(all) <= few:
	case middle > from && (r.halves[0] == nil || after-before < inSpace):
		children, all = []int32{d.cut(all[:before], r, from, middle), d.cut(all[after:], r, middle, to)}, all[before:after]
	case r.halves[0] != nil:
		halves, separator := all[:len(all)-inSpace], all[len(all)-inSpace:]
		d.moveBack(all, r.separator)
		n := d.moveBack(halves, r.halves[0].end)
		children, all = []int32{d.cut(halves[:n], r.halves[0], from, to), d.cut(halves[n:], r.halves[1], from, to)}, separator
	}
	node := int32(len(d.Parent))
	d.Parent = append(d.Parent, -1)
	for _, c := range children {
		d.Parent[c] = node
	}
	for _, u := range all {
		d.Node[u.id] = node
	}
	return node
}

// moveBack puts the unknowns from a rank on after the others, and returns how many those others are. Each side keeps its order.
func (d *dissection) moveBack(all []located, rank int32) (n int) {
	spare := d.spare[:0]
	for _, u := range all {
		if u.rank < rank {
			all[n], n = u, n+1
		} else {
			spare = append(spare, u)
		}
	}
	copy(all[n:], spare)
	return n
}

// attach puts an unknown that only loose entries touch after the last of its neighbours, and one that has none at the root.
func (d *dissection) attach(loose []Entry, gone []bool, root int32) {
	placed := slices.Clone(d.Node)
	for _, e := range loose {
		for _, e := range [...]Entry{e, {e.J, e.I}} {
			if placed[e.I] < 0 && !gone[e.I] {
				d.Node[e.I] = max(d.Node[e.I], placed[e.J])
			}
		}
	}
	for id, node := range placed {
		if node >= 0 || gone[id] {
			continue
		}
		if d.Order = append(d.Order, int32(id)); d.Node[id] < 0 {
			d.Node[id] = root
		}
	}
}

// elementsOf returns those of the layers, and one more for the loose entries.
func elementsOf(layers []layer, loose []Entry, values []float64) (all []multifrontal.Element) {
	for _, l := range layers {
		entries, flat := make([]multifrontal.Entry, len(l.entries)), lanes.Flat(l.values)
		for k, e := range l.entries {
			entries[k] = multifrontal.Entry{I: e.I - int32(l.first), J: e.J - int32(l.first)}
		}
		for b := range l.Map.Blocks() {
			for lane := range l.Map.Live(b) {
				ids := l.Map.AppendLane(make([]int32, 0, l.Shape.Size-l.first), b, l.first, lane)
				all = append(all, multifrontal.Element{Unknowns: ids, Entries: entries, Values: flat[b*len(entries)*lanes.Width:], First: lane, Step: lanes.Width})
			}
		}
	}
	last := multifrontal.Element{Values: values, Step: 1}
	for k, e := range loose {
		last.Unknowns, last.Entries = append(last.Unknowns, e.I, e.J), append(last.Entries, multifrontal.Entry{I: int32(2 * k), J: int32(2*k + 1)})
	}
	return append(all, last)
}
