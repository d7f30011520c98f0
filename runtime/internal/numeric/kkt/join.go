package kkt

import (
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/numeric/lanes"
)

// join is the plan that makes one element of two neighbours, once their insides are gone.
// Its values are the dense triangle of the first, then that of the second. The result has
// the same unknowns as each, so a whole run is joined one element at a time.
type join struct {
	*plan
	from []origin // of each unknown
}

// origin names a kept unknown of the first element of a run, of the last so far, or of the next.
type origin struct {
	element int
	kept    int
}

const (
	firstElement = iota
	lastElement
	nextElement
)

func (s *Shape) joiner(d depth, inside *plan) *join {
	if s.joins[d] != nil {
		return s.joins[d]
	}
	n := len(s.Next)
	j := &join{}
	var place [2][]int // of the kept unknowns of both elements
	place[0], place[1] = make([]int, n), make([]int, n)
	add := func(element, kept int) int {
		j.from = append(j.from, origin{element, kept})
		return len(j.from) - 1
	}
	pivots := slices.Clone(s.Joins)
	for k, p := range s.Joins {
		place[0][p.I] = add(lastElement, p.I)
		pivots[k].I = place[0][p.I]
		if p.J != Alone {
			place[0][p.J] = add(lastElement, p.J)
			pivots[k].J = place[0][p.J]
		}
	}
	for i := range n {
		if slices.Contains(s.Next, i) {
			place[0][i] = add(firstElement, i)
		} else {
			place[1][i] = add(nextElement, i)
		}
	}
	for i, next := range s.Next {
		if next >= 0 {
			place[1][next] = place[0][i]
		}
	}
	entries := slices.Repeat([]Entry{absent}, 2*triangle(n))
	for i := range n {
		for k := range i + 1 {
			entries[triangle(i)+k] = Entry{int32(place[0][i]), int32(place[0][k])}
		}
	}
	for _, e := range inside.filled {
		entries[triangle(n)+int(e.at)] = Entry{int32(place[1][e.i]), int32(place[1][e.j])}
	}
	j.plan = sharedPlan(pattern{size: len(j.from), entries: entries}, pivots, &stopper{})
	s.joins[d] = j
	return j
}

// level returns the level whose block b joins block b + 1 of the group to those before it.
func (j *join) level(g *Group, r *room) level {
	cut := g.Shape.Size - len(g.Shape.Next)
	live := slices.Repeat([]uint8{lanes.Width}, g.Chained-1)
	return newLevel(j.plan, lanes.NewMap(j.size, live, func(b, slot int) lanes.Entries {
		from := j.from[slot]
		block := [...]int{firstElement: 0, lastElement: b, nextElement: b + 1}[from.element]
		return g.Map.Entries(block, cut+from.kept)
	}), nil, r)
}
