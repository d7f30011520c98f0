package colloc

import (
	"github.com/irrgen/irrgen/runtime/internal/model/sample"
	"github.com/irrgen/irrgen/runtime/internal/numeric/ipm"
	"github.com/irrgen/irrgen/runtime/internal/numeric/lanes"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Change is the change in an NLP along Env.DConsts. It is an ipm.Change.
type Change struct {
	p          *NLP
	collectors map[*element]*rowCollector
	in, out    []lanes.Vec // of the ends, and of the instants

	moves   [][]float64
	stretch []float64 // by row: the change in the duration at which its price is reckoned
}

// NewChange returns the change in p.
func (p *NLP) NewChange() *Change {
	f := &p.problem.Ends
	c, size := &Change{p: p, collectors: map[*element]*rowCollector{}}, f.Stride()
	for _, ph := range p.phases {
		if ph.mesh.Timed() && c.stretch == nil {
			c.stretch = make([]float64, p.m)
		}
		if ph.Instants != nil {
			size = max(size, ph.Instants.Stride())
		}
		for _, g := range ph.groups {
			if c.collectors[g.element] == nil {
				c.collectors[g.element] = g.varyCollector()
			}
		}
	}
	c.in, c.out = make([]lanes.Vec, size), make([]lanes.Vec, size)
	return c
}

// limit returns the change in one end of a span.
func (c *Change) limit(r *span, at int, side float64) float64 {
	switch {
	case at == -1:
		return 0
	case at >= 0:
		return c.p.env.DConsts[at] / r.scale
	}
	return c.p.phases[r.phase].points.ScheduledRate(-2-at, side) / r.scale
}

// Limits returns the change in the limits of a variable.
func (c *Change) Limits(j int) (lo, hi float64) {
	p := c.p
	r := &p.ranges[p.class[j]]
	if i := j - p.duration(0); i >= 0 && i < len(p.arcs) && p.fixedClock[i] {
		from, _ := c.Limits(p.instant(i))
		to, _ := c.Limits(p.instant(i + 1))
		lo = (to - from) * p.scales.Time / p.arcs[i].share / r.scale
		return lo, lo
	}
	return c.limit(r, r.loAt, r.sides[0]), c.limit(r, r.hiAt, r.sides[1])
}

// Row returns the change in the limits and the price of a row.
func (c *Change) Row(i int) (d ipm.Row) {
	p := c.p
	r := &p.rowTerms[p.class[p.n+i]]
	if r.source == nil || r.scale == 0 {
		return d
	}
	var rates sample.Limits
	if r.instant > 0 {
		rates = p.phases[p.arcs[r.arc].phase].instants.RatesOf(r.source, r.instant-1)
	} else {
		rates = sample.Limits{Lo: p.env.DConsts[r.source.Lo], Hi: p.env.DConsts[r.source.Hi], Price: p.env.DConsts[r.source.Price]}
	}
	if d.Lo, d.Hi = r.scale*rates.Lo, r.scale*rates.Hi; r.Soft {
		d.Price = r.price * rates.Price
	}
	if r.Soft && r.timed && c.stretch != nil {
		d.Price += r.Price * c.stretch[i] / p.terms.Durations[r.arc]
	}
	return d
}

// Residuals sets the change in ∇L and in the rows, and returns that in the cost, when the variables move by dx.
func (c *Change) Residuals(x, y, dx, lagrangian, rows []float64) float64 {
	p := c.p
	clear(lagrangian)
	clear(rows)
	cost := c.ends(x, y, dx, lagrangian, rows)
	for _, ph := range p.phases {
		for _, g := range ph.groups {
			out, derived := c.collectors[g.element], g.derivatives.Slots(g.derivatives.outputs)
			for b := range g.live {
				in, step := g.spreadWeighted(b, x, y, 1/p.scales.Cost), g.spread(&g.values, b, dx)
				if c.moves != nil && len(c.moves[ph.index]) > 0 {
					g.move(step, b, c.moves[ph.index])
				}
				vary(&g.Path, p.env, in, step, derived, out.Slots(out.outputs), len(g.points)*lanes.Width)
				clear(out.Slots(out.gradient))
				out.Run()
				cost += g.collect(out, b, rows)
				g.addGradient(lagrangian, out.Slots(out.gradient), b)
			}
		}
		cost += c.instants(ph.instants, x, y, dx, lagrangian, rows)
	}
	return cost / p.scales.Cost
}

func (c *Change) ends(x, y, dx, lagrangian, rows []float64) (cost float64) {
	p, f := c.p, &c.p.problem.Ends
	p.loadEnds(p.endIn, x)
	p.loadEndMultipliers(y, 1/p.scales.Cost)
	p.loadEnds(c.in, dx)
	vary(f, p.env, p.endIn, c.in, p.endOut, c.out, 1)
	for i := 1; i < len(f.Rows); i++ {
		rows[p.endRow(i)] = p.endRowScales[i] * c.out[i][0]
	}
	for i, j := range p.endVars {
		lagrangian[j] += p.endScales[i] * c.out[len(f.Rows)+i][0]
	}
	for i := range p.arcs {
		rows[p.clockRow(i)] = p.clock(i, dx)
	}
	return c.out[0][0]
}

func (c *Change) instants(s *instants, x, y, dx, lagrangian, rows []float64) (cost float64) {
	for first := 0; s != nil && s.Select(first); first += lanes.Width {
		s.spread(x, s.In)
		s.spread(dx, c.in)
		s.weigh(y, 1/c.p.scales.Cost)
		vary(&s.Function, c.p.env, s.In, c.in, s.Out, c.out, s.Live)
		cost += s.collect(c.out, rows)
		for l := range s.Live {
			g, gradient := s.phase.where[s.sites[first+l].k].group, c.out[len(s.Rows):]
			for i, coef := range g.coefs {
				value, slope := g.inputsOf(coef.v)
				if coef.v < 0 {
					lagrangian[s.variables[l][i]] += gradient[coef.a][l] * s.factors[l][i]
				} else {
					lagrangian[s.variables[l][i]] += gradient[value][l]*s.factors[l][i] + gradient[slope][l]*s.factors[l][len(g.coefs)+i]
				}
			}
		}
	}
	return cost
}

// vary sets out as f.Vary does, and adds what follows from moving the variables by step.
func vary(f *kernel.Function, env *kernel.Env, in, step, derived, out []lanes.Vec, n int) {
	f.Derive(env, in, derived, n)
	f.Vary(env, in, out, n)
	add := func(to, a, b *lanes.Vec) {
		for l := range to {
			to[l] += a[l] * b[l]
		}
	}
	for q := range (n + lanes.Width - 1) / lanes.Width {
		d, dz, rows := derived[q*f.Derived()+len(f.Rows):], step[q*f.Stride():], out[q*(len(f.Rows)+f.Vars):]
		for k, e := range f.Jacobian {
			add(&rows[e.I], &d[k], &dz[e.J])
		}
		gradient, d := rows[len(f.Rows):], d[len(f.Jacobian):]
		for k, e := range f.Hessian {
			if add(&gradient[e.I], &d[k], &dz[e.J]); e.I != e.J {
				add(&gradient[e.J], &d[k], &dz[e.I])
			}
		}
	}
}
