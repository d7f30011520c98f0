package kkt

import (
	"math"

	"github.com/irrgen/irrgen/runtime/internal/numeric/lanes"
)

// plan holds the programs that eliminate the first cut unknowns of an element, and
// substitute through them.
type plan struct {
	size, cut int

	factor                *lanes.Program
	values, diag          lanes.Span    // in
	factors, schur, signs lanes.Span    // out; schur is a lower triangle, or only its filled entries
	filled                []filledEntry // of schur
	// Signs holds the 1×1 pivots, then two numbers for each 2×2 pivot.
	// Known counts the other pivots, each with one negative eigenvalue.
	singles, known int

	forward, backward substitution
}

// substitution updates a vector in place, with the factors as its table.
type substitution struct {
	*lanes.Program
	x lanes.Span
}

// absent marks a value that is always zero.
var absent = Entry{-1, -1}

// newPlan returns nil if it is stopped.
func newPlan(p pattern, pivots []Pivot, stop *stopper) *plan {
	pl := &plan{size: p.size}
	hard := make([]bool, p.size)
	for _, pivot := range pivots {
		pl.cut++
		if pivot.J != Alone {
			pl.cut++
			hard[pivot.J] = p.hard
		}
	}
	b := lanes.NewBuilder()
	pl.values, pl.diag = b.Reserve(len(p.entries)), b.Reserve(pl.cut)
	if !p.sparse {
		pl.schur = b.Reserve(triangle(p.size - pl.cut))
	}
	e := newElimination(b, p)
	for k, at := range p.entries {
		if at != absent {
			e.add(int(at.I), int(at.J), pl.values.At(k))
		}
	}
	for i := range pl.cut {
		if !hard[i] {
			e.add(i, i, pl.diag.At(i))
		}
	}
	steps := e.run(pivots, stop)
	if len(steps) < len(pivots) {
		return nil
	}
	pl.collectSchur(e, p.sparse)
	pl.signs = b.Keep(pl.collectSigns(steps))
	pl.factors = b.Keep(pl.compileSubstitutions(steps))
	if stop.now() {
		return nil
	}
	pl.factor = b.Program()
	return pl
}

func (pl *plan) collectSchur(e *elimination, sparse bool) {
	var values []lanes.Ref
	for i, row := range e.rows[pl.cut:] {
		for _, l := range row {
			j := int(l.to) - pl.cut
			if j > i {
				break
			}
			if base, terms := e.sum(pl.cut+i, l); sparse {
				pl.filled, values = append(pl.filled, filledEntry{int32(i), int32(j), int32(len(values))}), append(values, e.b.Sum(base, terms...))
			} else {
				pl.filled = append(pl.filled, filledEntry{int32(i), int32(j), int32(triangle(i) + j)})
				e.b.Store(pl.schur.At(triangle(i)+j), base, terms...)
			}
		}
	}
	if sparse {
		pl.schur = e.b.Keep(values)
	}
}

func (pl *plan) collectSigns(steps []step) []lanes.Ref {
	var singles, pairs []lanes.Ref
	for _, s := range steps {
		switch len(s.signs) {
		case 0:
			pl.known++
		case 1:
			singles = append(singles, s.signs...)
		default:
			pairs = append(pairs, s.signs...)
		}
	}
	pl.singles = len(singles)
	return append(singles, pairs...)
}

// compileSubstitutions builds z = L⁻¹b and x = D⁻¹z − Lᵀx, and returns the factors that they read.
// The forward program leaves in the kept unknowns only what is to be added to them.
func (pl *plan) compileSubstitutions(steps []step) (factors []lanes.Ref) {
	var place []lanes.Ref // in the table, by factor
	term := func(list []lanes.Term, factor, x lanes.Ref) []lanes.Term {
		if factor == lanes.Zero {
			return list
		}
		for int(factor) >= len(place) {
			place = append(place, make([]lanes.Ref, 1+len(place))...)
		}
		if place[factor] == lanes.Zero {
			place[factor] = lanes.FromTable(len(factors))
			factors = append(factors, factor)
		}
		return append(list, lanes.Term{A: place[factor], B: x})
	}

	b := lanes.NewBuilder()
	x := b.Reserve(pl.size)
	updates := make([][]lanes.Term, pl.size)
	for _, s := range steps {
		for k, i := range s.on {
			if len(updates[i]) > 0 {
				b.Store(x.At(i), x.At(i), updates[i]...)
			}
			for j, row := range s.beside {
				updates[row] = term(updates[row], s.minusL[j][k], x.At(i))
			}
		}
	}
	for i := pl.cut; i < pl.size; i++ {
		b.Store(x.At(i), lanes.Zero, updates[i]...)
	}
	pl.forward = substitution{b.Program(), x}

	// The backward program reads z from behind x.
	b = lanes.NewBuilder()
	x = b.Reserve(pl.size + pl.cut)
	var terms []lanes.Term
	for n := len(steps) - 1; n >= 0; n-- {
		s := steps[n]
		for k, i := range s.on {
			terms = terms[:0]
			for l, other := range s.on {
				terms = term(terms, s.inverse[k][l], x.At(pl.size+other))
			}
			for j := len(s.beside) - 1; j >= 0; j-- { // the newest results last
				terms = term(terms, s.minusL[j][k], x.At(s.beside[j]))
			}
			b.Store(x.At(i), lanes.Zero, terms...)
		}
	}
	pl.backward = substitution{b.Program(), x}
	return factors
}

// run eliminates in one block, whose values are in place, and keeps the factors in dst.
// It returns the number of negative pivots, and whether all were usable.
func (pl *plan) run(dst []lanes.Vec, m *lanes.Map, block int, diag []float64) (negative int, ok bool) {
	m.Gather(pl.factor.Slots(pl.diag), diag, block, 0)
	pl.factor.Run()
	lanes.Copy(dst, pl.factor.Slots(pl.factors))

	signs, live := pl.factor.Slots(pl.signs), m.Live(block)
	negative, ok = pl.known*live, true
	for i := range signs[:pl.singles] {
		for _, d := range signs[i][:live] {
			negative += int(math.Float64bits(d) >> 63)
			ok = ok && math.Abs(d) > 0
		}
	}
	for i := pl.singles; i < len(signs); i += 2 {
		for l, det := range signs[i][:live] {
			switch {
			case det < 0:
				negative++
			case det > 0:
				negative += 2 * int(math.Float64bits(signs[i+1][l])>>63)
			default:
				ok = false
			}
		}
	}
	return negative, ok
}
