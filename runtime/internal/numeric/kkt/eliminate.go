package kkt

import (
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/numeric/lanes"
)

// pattern is the sparsity of a small symmetric matrix.
type pattern struct {
	size    int
	entries []Entry
	soft    int  // leading unknowns with a negative diagonal
	hard    bool // the multipliers in 2×2 pivots have a zero diagonal
	sparse  bool // the Schur complement is to hold only its filled entries
}

// step is one pivot with the unknowns that it touches.
type step struct {
	on     []int // one or two unknowns
	beside []int
	// minusL[j][p] is the entry of −L in the row beside[j] and the column on[p].
	minusL  [][2]lanes.Ref
	inverse [2][2]lanes.Ref
	// Signs give the pivot's inertia: none if it is known to have one negative eigenvalue,
	// the pivot itself if it is 1×1, else its determinant and its first entry.
	signs []lanes.Ref
}

// link is an entry of a row that is not always zero, with the values that were given for it.
type link struct {
	to     int32
	values int32 // one more than the latest in elimination.values, or zero
}

// value is one of those, in a list from the latest back.
type value struct {
	ref    lanes.Ref
	before int32
}

// update is what one column of a pivot holds in a row: an entry of −L, and of the matrix.
type update struct {
	column    int32
	minusL, c lanes.Ref
}

// elimination carries out sparse LDLᵀ on symbols. Updates to an entry wait until it is
// needed, so that each entry is one sum of products.
type elimination struct {
	b       *lanes.Builder
	rows    [][]link   // sorted
	updates [][]update // by row, in the order of the pivots
	values  []value
	columns int32 // that have been eliminated
	soft    int

	// Scratch.
	merged []link
	terms  []lanes.Term
}

func newElimination(b *lanes.Builder, p pattern) *elimination {
	return &elimination{b: b, rows: make([][]link, p.size), updates: make([][]update, p.size), soft: p.soft}
}

func (e *elimination) find(i, j int) (at int, found bool) {
	return slices.BinarySearchFunc(e.rows[i], int32(j), func(l link, j int32) int { return int(l.to - j) })
}

func (e *elimination) add(i, j int, v lanes.Ref) {
	l := e.link(i, j)
	e.values = append(e.values, value{v, l.values})
	l.values = int32(len(e.values))
	e.link(j, i).values = int32(len(e.values))
}

// link returns an entry of row i, which it adds if there is none.
func (e *elimination) link(i, j int) *link {
	at, found := e.find(i, j)
	if !found {
		e.rows[i] = slices.Insert(e.rows[i], at, link{to: int32(j)})
	}
	return &e.rows[i][at]
}

// sum returns an entry of row i as base + Σ terms, which are valid until the next call.
func (e *elimination) sum(i int, l link) (base lanes.Ref, terms []lanes.Term) {
	terms = e.terms[:0]
	for n := l.values; n > 0; n = e.values[n-1].before {
		if base != lanes.Zero {
			terms = append(terms, lanes.Term{A: e.b.Const(1), B: base})
		}
		base = e.values[n-1].ref
	}
	slices.Reverse(terms)
	below, above := e.updates[max(i, int(l.to))], e.updates[min(i, int(l.to))]
	for len(below) > 0 && len(above) > 0 {
		switch p, q := below[0], above[0]; {
		case p.column < q.column:
			below = below[1:]
		case p.column > q.column:
			above = above[1:]
		default:
			if below, above = below[1:], above[1:]; p.minusL != lanes.Zero && q.c != lanes.Zero {
				terms = append(terms, lanes.Term{A: p.minusL, B: q.c})
			}
		}
	}
	e.terms = terms
	return base, terms
}

// entry returns the value of one, and whether that is a single given value or none.
func (e *elimination) entry(i, j int) (v lanes.Ref, untouched bool) {
	at, found := e.find(i, j)
	if !found {
		return lanes.Zero, true
	}
	base, terms := e.sum(i, e.rows[i][at])
	return e.b.Sum(base, terms...), len(terms) == 0
}

// fill takes a step's unknowns out of row j of those beside it, and adds the entries that the step makes.
func (e *elimination) fill(s *step, c [][2]lanes.Ref, j int) {
	row, merged := e.rows[s.beside[j]], e.merged[:0]
	keep := func(end int) {
		for ; len(row) > 0 && int(row[0].to) < end; row = row[1:] {
			if to := int(row[0].to); to != s.on[0] && to != s.on[len(s.on)-1] {
				merged = append(merged, row[0])
			}
		}
	}
	for i, other := range s.beside {
		l, c := &s.minusL[max(i, j)], &c[min(i, j)]
		if keep(other); (len(row) == 0 || int(row[0].to) > other) && (l[0] != lanes.Zero && c[0] != lanes.Zero || l[1] != lanes.Zero && c[1] != lanes.Zero) {
			merged = append(merged, link{to: int32(other)})
		}
	}
	keep(len(e.rows))
	e.rows[s.beside[j]], e.merged = append(e.rows[s.beside[j]][:0], merged...), merged
}

// run eliminates the pivots: the soft ones whenever they are cheapest but before any other
// 1×1 pivot, and the others by rank, then least degree. If it is stopped, steps are missing.
func (e *elimination) run(pivots []Pivot, stop *stopper) []step {
	left := slices.Clone(pivots)
	var steps []step
	for len(left) > 0 && !stop.now() {
		rank, softLeft := int(^uint(0)>>1), false
		for _, p := range left {
			if p.I < e.soft {
				softLeft = true
			} else {
				rank = min(rank, p.Rank)
			}
		}
		best, least := 0, int(^uint(0)>>1)
		for k, p := range left {
			if p.I >= e.soft && (p.Rank > rank || softLeft && p.J == Alone) {
				continue
			}
			cost := len(e.rows[p.I]) * len(e.rows[p.I])
			if p.J != Alone {
				cost = len(e.rows[p.J]) * (2*len(e.rows[p.I]) + len(e.rows[p.J]))
			}
			if cost < least {
				best, least = k, cost
			}
		}
		steps = append(steps, e.pivot(left[best]))
		left = slices.Delete(left, best, best+1)
	}
	return steps
}

// pivot eliminates one pivot D with the columns C beside it: −L = −C·D⁻¹, and the rest gains −L·Cᵀ.
func (e *elimination) pivot(p Pivot) step {
	b := e.b
	s, minusInverse := e.invert(p)
	for _, i := range s.on {
		for _, l := range e.rows[i] {
			if !slices.Contains(s.on, int(l.to)) {
				s.beside = append(s.beside, int(l.to))
			}
		}
	}
	slices.Sort(s.beside)
	s.beside = slices.Compact(s.beside)
	c := make([][2]lanes.Ref, len(s.beside))
	s.minusL = make([][2]lanes.Ref, len(s.beside))
	for j, row := range s.beside {
		for k, i := range s.on {
			c[j][k], _ = e.entry(i, row)
		}
		for k := range s.on {
			s.minusL[j][k] = b.Sum(lanes.Zero, lanes.Term{A: c[j][0], B: minusInverse[0][k]}, lanes.Term{A: c[j][1], B: minusInverse[1][k]})
			e.updates[row] = append(e.updates[row], update{e.columns + int32(k), s.minusL[j][k], c[j][k]})
		}
	}
	for j := range s.beside {
		e.fill(&s, c, j)
	}
	e.columns += int32(len(s.on))
	for i := range 2 {
		for k := range i + 1 {
			s.inverse[i][k] = e.times(b.Const(-1), minusInverse[i][k])
			s.inverse[k][i] = s.inverse[i][k]
		}
	}
	return s
}

func (e *elimination) times(x, y lanes.Ref) lanes.Ref {
	return e.b.Sum(lanes.Zero, lanes.Term{A: x, B: y})
}

// invert takes the pivot D out of the matrix and returns −D⁻¹.
func (e *elimination) invert(p Pivot) (s step, minusInverse [2][2]lanes.Ref) {
	b := e.b
	if p.J == Alone {
		s.on = []int{p.I}
		d, untouched := e.entry(p.I, p.I)
		if p.I >= e.soft || !untouched {
			s.signs = []lanes.Ref{d}
		}
		minusInverse[0][0] = b.NegRecip(d)
		return s, minusInverse
	}
	s.on = []int{p.I, p.J}
	h, _ := e.entry(p.I, p.I)
	a, _ := e.entry(p.I, p.J)
	g, _ := e.entry(p.J, p.J)
	if g == lanes.Zero {
		r := b.NegRecip(a)
		return s, [2][2]lanes.Ref{{lanes.Zero, r}, {r, e.times(e.times(h, r), r)}}
	}
	minusA := e.times(b.Const(-1), a)
	det := b.Sum(lanes.Zero, lanes.Term{A: h, B: g}, lanes.Term{A: minusA, B: a})
	s.signs = []lanes.Ref{det, h}
	r := b.NegRecip(det)
	off := e.times(minusA, r)
	return s, [2][2]lanes.Ref{{e.times(g, r), off}, {off, e.times(h, r)}}
}
