package colloc

import (
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/numeric/kkt"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Joining elements in lanes takes about three times the arithmetic of the sweep, and
// pays while their kept unknowns are no more than this.
const maxJoined = 32

// arrange numbers the element's unknowns for the factorisation, and chooses its pivots.
func (e *element) arrange() {
	sh := &kkt.Shape{}
	e.shape = sh
	add := func(unknown int) int {
		e.unknowns = append(e.unknowns, unknown)
		return len(e.unknowns) - 1
	}
	for i, r := range e.rows {
		if r.role == residualRow || e.Path.Rows[r.of].Kind == kernel.Inequality {
			add(^i)
		}
	}
	for i := range e.slotRows {
		if e.Instants.Rows[1+i%(len(e.Instants.Rows)-1)].Kind == kernel.Inequality {
			add(^(len(e.rows) + i))
		}
	}
	sh.Soft = len(e.unknowns)

	last := len(e.collocation.Nodes) // the rank of 1×1 pivots
	defects := slices.Repeat([]int{-1}, e.nx)
	for v, b := range e.bases {
		if v < e.nx && e.equation[v] >= 0 && e.rowAt(e.equation[v], 1) >= 0 {
			row := func(j int) int { return e.rowAt(e.equation[v], e.collocation.Nodes[j]) }
			pairs, leftOver := b.pairs(e.collocation.Nodes)
			for rank, p := range pairs {
				sh.Pivots = append(sh.Pivots, kkt.Pivot{I: add(e.first[v] + p[0]), J: add(^row(p[1])), Rank: rank})
			}
			defects[v] = row(leftOver)
			continue
		}
		if v < e.nx && e.equation[v] < 0 || e.constrained[v] || e.inEnds[v] && !b.continuous {
			continue // its curvature may be zero, or a loose entry may touch it
		}
		for a := range b.functions {
			if !b.continuous || a > 0 && a < b.degree() {
				sh.Pivots = append(sh.Pivots, kkt.Pivot{I: add(e.first[v] + a), J: kkt.Alone, Rank: last})
			}
		}
	}

	cut := len(e.unknowns)
	inner := map[int]bool{}
	for _, unknown := range e.unknowns {
		inner[unknown] = true
	}
	for i, c := range e.coefs {
		if !inner[i] && (c.v >= 0 || e.varies(c.a)) {
			add(i)
		}
	}
	for i := range len(e.rows) + e.slotRows {
		if !inner[^i] {
			add(^i)
		}
	}
	sh.Size = len(e.unknowns)
	if kept := e.unknowns[cut:]; len(kept) <= maxJoined {
		e.planJoins(kept, defects)
	} else if len(kept) > kkt.Large {
		e.locate(defects)
	}
}

// locate gives each unknown its place. A variable is a site, and an equation shares that of the variable which it settles.
func (e *element) locate(defects []int) {
	siteOf, parting := e.settled(), map[int]bool{}
	for _, row := range defects {
		parting[row] = true
	}
	for _, unknown := range e.unknowns {
		p := kkt.Place{Site: kkt.Border, Step: kkt.Inside}
		switch i := ^unknown; {
		case unknown >= 0:
			c := e.coefs[unknown]
			if p.Site = int32(c.v); c.v >= 0 && c.slot < 0 {
				p.Step = kkt.AtStart
			} else if c.v >= 0 && e.bases[c.v].continuous && unknown == e.lastCoef(c.v) {
				p.Step = kkt.AtEnd
			}
		case i >= len(e.rows):
			p.Site = int32(len(e.bases) + len(siteOf) + (i-len(e.rows))%(len(e.Instants.Rows)-1))
		case e.rows[i].role == startRow:
			p = kkt.Place{Site: int32(siteOf[e.rows[i].of]), Step: kkt.AtStart}
		case e.rows[i].role != integralRow:
			// An equation that holds a continuous input at the end is that input's pivot.
			r := &e.rows[i]
			site := siteOf[r.of]
			if p.Site = int32(site); parting[i] || r.role == pointRow && r.tau == 1 && site >= e.nx && site < len(e.bases) && e.bases[site].continuous {
				p.Step = kkt.AtEnd
			}
		}
		e.shape.Places = append(e.shape.Places, p)
	}
}

// varies reports whether P, T0 or Duration is an unknown of the element.
func (e *element) varies(input int) bool {
	if input == e.at.T0 && e.fixedT0 || input == e.at.Duration && e.fixedDuration {
		return false
	}
	return slices.Contains(e.atInstants, input) || slices.ContainsFunc(e.uses, func(uses []int) bool { return slices.Contains(uses, input) })
}

// planJoins pairs each state at the end of the interval with its defect. Elements that keep
// anything else of their own, such as an algebraic equation, are not joined.
func (e *element) planJoins(kept, defects []int) {
	next := make([]int, len(kept))
	var joins []kkt.Pivot
	for i, unknown := range kept {
		next[i] = -1
		if unknown < 0 {
			if ^unknown < len(e.rows) && e.rows[^unknown].role == integralRow {
				next[i] = i
			} else if !slices.Contains(defects, ^unknown) {
				return
			}
			continue
		}
		switch c := e.coefs[unknown]; {
		case c.v < 0:
			next[i] = i
		case c.slot < 0:
		case !e.bases[c.v].continuous || unknown != e.lastCoef(c.v):
			return
		case c.v < e.nx && defects[c.v] >= 0:
			next[i], joins = slices.Index(kept, e.first[c.v]), append(joins, kkt.Pivot{I: i, J: slices.Index(kept, ^defects[c.v])})
		default:
			next[i], joins = slices.Index(kept, e.first[c.v]), append(joins, kkt.Pivot{I: i, J: kkt.Alone, Rank: 1})
		}
	}
	e.shape.Next, e.shape.Joins = next, joins
}
