package colloc

import (
	"cmp"
	"maps"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/numeric/kkt"
	"github.com/irrgen/irrgen/runtime/internal/numeric/lanes"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// programs carry a block of intervals to the inputs of Path, and its outputs back, in the model's units.
type programs struct {
	values, weighted spreader // without and with the multipliers
	rowsOut          rowCollector
	derivatives      derivativeCollector
	varying          *varying
}

const plainAux = 4

// spreader interpolates the coefficients to the points.
type spreader struct {
	*lanes.Program
	coefs, y lanes.Span
	aux      lanes.Span // where the interval starts, its share, its side, the weight of the cost, and then the Aux of a lifted phase
	points   lanes.Span
}

// rowCollector sums outputs into rows. For Vary it also sums the gradient.
type rowCollector struct {
	*lanes.Program
	outputs, rows, cost, gradient lanes.Span
}

// derivativeCollector applies the chain rule.
type derivativeCollector struct {
	*lanes.Program
	outputs, y, costWeight    lanes.Span
	grad, lagrangian, entries lanes.Span
}

// share is the part that a coefficient has in an input of Path.
type share struct {
	coef   int
	factor float64
}

// shares returns the coefficients of each input of Path at each point.
func (e *element) shares() [][][]share {
	all := make([][][]share, len(e.points))
	for q, tau := range e.points {
		all[q] = make([][]share, e.Path.Vars)
		for input := range all[q] {
			v, rate := e.variable(input)
			if v < 0 {
				all[q][input] = []share{{slices.Index(e.coefs, coef{-1, input, -1}), 1}}
				continue
			}
			for a := range e.bases[v].functions {
				factor := e.bases[v].value(a, tau)
				if rate {
					factor = e.bases[v].slope(a, tau)
				}
				if factor != 0 && (!rate || e.rateUsed[v]) {
					all[q][input] = append(all[q][input], share{e.first[v] + a, factor})
				}
			}
		}
	}
	return all
}

func (e *element) compile() {
	shares := e.shares()
	e.values, e.weighted = e.compileSpreader(shares, false), e.compileSpreader(shares, true)
	e.rowsOut, e.varying = e.compileRows(nil), &varying{}
	e.compileDerivatives(shares)
}

func (e *element) compileSpreader(shares [][][]share, multipliers bool) spreader {
	b := lanes.NewBuilder()
	stride := e.Path.Stride()
	s := spreader{coefs: b.Reserve(len(e.coefs)), y: b.Reserve(len(e.rows)), aux: b.Reserve(plainAux + e.liftedAux()), points: b.Reserve(len(e.points) * stride)}
	inputs := make([][]lanes.Term, s.points.Len)
	add := func(point, input int, factor float64, from lanes.Ref) {
		inputs[point*stride+input] = append(inputs[point*stride+input], lanes.Term{A: b.Const(factor), B: from})
	}
	for q, tau := range e.points {
		for input, list := range shares[q] {
			for _, sh := range list {
				add(q, input, sh.factor, s.coefs.At(sh.coef))
			}
		}
		add(q, e.at.S, 1, s.aux.At(0))
		add(q, e.at.S, tau, s.aux.At(1))
		add(q, e.at.Share, 1, s.aux.At(1))
		if e.Schedule != nil {
			add(q, e.at.Side, 1, s.aux.At(2))
		}
		for n := range e.liftedAux() {
			add(q, e.at.Index+1+n, 1, s.aux.At(plainAux+n))
		}
	}
	if multipliers {
		for _, t := range e.costTerms() {
			add(t.point, e.at.Multipliers, t.weight, s.aux.At(3))
		}
		for i, r := range e.rows {
			for _, t := range r.terms {
				add(t.point, e.at.Multipliers+r.of, t.weight, s.y.At(i))
			}
		}
	}
	for i, terms := range inputs {
		if len(terms) > 0 {
			b.Store(s.points.At(i), lanes.Zero, terms...)
		}
	}
	s.Program = b.Program()
	return s
}

// compileRows builds the collector for Value, or given the shares that for Vary.
func (e *element) compileRows(shares [][][]share) rowCollector {
	b := lanes.NewBuilder()
	stride := len(e.Path.Rows)
	if shares != nil {
		stride += e.Path.Vars
	}
	c := rowCollector{outputs: b.Reserve(len(e.points) * stride), rows: b.Reserve(len(e.rows)), cost: b.Reserve(1), gradient: b.Reserve(len(e.coefs))}
	sum := func(dst lanes.Ref, of int, from []rowTerm) {
		var terms []lanes.Term
		for _, t := range from {
			terms = append(terms, lanes.Term{A: b.Const(t.weight), B: c.outputs.At(t.point*stride + of)})
		}
		b.Store(dst, lanes.Zero, terms...)
	}
	sum(c.cost.At(0), 0, e.costTerms())
	for i, r := range e.rows {
		sum(c.rows.At(i), r.of, r.terms)
	}
	for q := range shares {
		for input, list := range shares[q] {
			for _, sh := range list {
				to := c.gradient.At(sh.coef)
				b.Store(to, to, lanes.Term{A: b.Const(sh.factor), B: c.outputs.At(q*stride + len(e.Path.Rows) + input)})
			}
		}
	}
	c.Program = b.Program()
	return c
}

// linear is constant + Σ terms.
type linear struct {
	constant float64
	terms    []lanes.Term
}

// chainRule collects the derivatives of an element with respect to its unknowns.
type chainRule struct {
	*element
	b       *lanes.Builder
	shares  [][][]share
	outputs lanes.Span
	place   map[int]int32 // in the shape, of each unknown
	entries map[kkt.Entry]*linear
}

func (c *chainRule) output(point, i int) lanes.Ref {
	return c.outputs.At(point*c.Path.Derived() + len(c.Path.Rows) + i)
}

// entry returns the matrix entry of two unknowns, or a spare one if either is not in the shape.
func (c *chainRule) entry(u, v int) *linear {
	i, okI := c.place[u]
	j, okJ := c.place[v]
	if !okI || !okJ {
		return &linear{}
	}
	at := kkt.Entry{I: max(i, j), J: min(i, j)}
	if c.entries[at] == nil {
		c.entries[at] = &linear{}
	}
	return c.entries[at]
}

func (c *chainRule) add(to *linear, factor float64, output lanes.Ref) {
	to.terms = append(to.terms, lanes.Term{A: c.b.Const(factor), B: output})
}

// jacobian adds the derivatives of Σ weight·Path[of] to the entries that target gives.
func (c *chainRule) jacobian(of int, terms []rowTerm, target func(coef int) *linear) {
	for _, k := range c.entriesOf[of] {
		at := c.Path.Jacobian[k]
		v, rate := c.variable(int(at.J))
		unit := c.Path.Rows[of].Kind == kernel.Dynamic && rate && v < c.nx
		for _, t := range terms {
			for _, sh := range c.shares[t.point][at.J] {
				if to := target(sh.coef); unit {
					to.constant += t.weight * sh.factor
				} else {
					c.add(to, t.weight*sh.factor, c.output(t.point, k))
				}
			}
		}
	}
}

func (c *chainRule) hessian() {
	for q := range c.points {
		for k, at := range c.Path.Hessian {
			for _, a := range c.shares[q][at.I] {
				for _, b := range c.shares[q][at.J] {
					factor := a.factor * b.factor
					if at.I == at.J && b.coef > a.coef {
						continue
					} else if at.I != at.J && a.coef == b.coef {
						factor *= 2
					}
					c.add(c.entry(a.coef, b.coef), factor, c.output(q, len(c.Path.Jacobian)+k))
				}
			}
		}
	}
}

func (e *element) compileDerivatives(shares [][][]share) {
	b := lanes.NewBuilder()
	d := derivativeCollector{
		outputs: b.Reserve(len(e.points) * e.Path.Derived()), y: b.Reserve(len(e.rows)), costWeight: b.Reserve(1),
		grad: b.Reserve(len(e.coefs)), lagrangian: b.Reserve(len(e.coefs)),
	}
	c := &chainRule{element: e, b: b, shares: shares, outputs: d.outputs, place: map[int]int32{}, entries: map[kkt.Entry]*linear{}}
	for i, unknown := range e.unknowns {
		c.place[unknown] = int32(i)
	}
	grad := make([]linear, len(e.coefs))
	c.jacobian(0, e.costTerms(), func(coef int) *linear { return &grad[coef] })
	products := make([][]lanes.Term, len(e.coefs)) // Jᵀy
	for i, r := range e.rows {
		fixed := map[int]*linear{} // fixed times are not in the matrix, but have multipliers
		c.jacobian(r.of, r.terms, func(coef int) *linear {
			if _, ok := c.place[coef]; !ok {
				fixed[coef] = cmp.Or(fixed[coef], &linear{})
				return fixed[coef]
			}
			return c.entry(^i, coef)
		})
		for _, coef := range slices.Sorted(maps.Keys(fixed)) {
			products[coef] = append(products[coef], lanes.Term{A: b.Sum(lanes.Zero, fixed[coef].terms...), B: d.y.At(i)})
		}
	}
	c.hessian()

	var values []lanes.Ref
	for _, at := range slices.SortedFunc(maps.Keys(c.entries), func(p, q kkt.Entry) int { return int(cmp.Or(p.I-q.I, p.J-q.J)) }) {
		value := b.Sum(b.Const(snap(c.entries[at].constant)), c.entries[at].terms...)
		if value == lanes.Zero {
			continue
		}
		values, e.shape.Entries = append(values, value), append(e.shape.Entries, at)
		if u, v := e.unknowns[at.I], e.unknowns[at.J]; min(u, v) < 0 {
			products[max(u, v)] = append(products[max(u, v)], lanes.Term{A: value, B: d.y.At(^min(u, v))})
		}
	}
	for i := range e.coefs {
		g := b.Store(d.grad.At(i), lanes.Zero, lanes.Term{A: d.costWeight.At(0), B: b.Sum(lanes.Zero, grad[i].terms...)})
		b.Store(d.lagrangian.At(i), g, products[i]...)
	}
	d.entries = b.Keep(values)
	d.Program = b.Program()
	e.derivatives = d
}
