package scaling

import (
	"math"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/model/sample"
	"github.com/irrgen/irrgen/runtime/internal/model/trajectory"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// probe holds the sizes of a function's derivatives at a few points near a trajectory.
type probe struct {
	f      *kernel.Function
	sizeOf []int     // by variable of f: its entry in Estimator.sizes, or −1
	scales []float64 // by variable of f; zero if unknown
	spans  []float64 // likewise: the most that a slope may be multiplied by
	rate   []bool    // by variable of f: it is a slope
	out    []kernel.Vec

	entries   [][]int   // by row: those of the Jacobian
	costEntry []int     // by variable of f: its entry in the cost's row, or −1
	slopes    []float64 // by entry of the Jacobian
	rows      []rowSize
	cost      costSize
}

// rowSize holds the size of a row's value, and of its largest term.
type rowSize struct{ value, term float64 }

func (r rowSize) scale() float64 { return firstPositive(r.term, r.value, 1) }

// costSize holds the size of the cost, and of the largest first- and second-order terms in it.
// Rounding is the last of those with one variable at its full magnitude, offset included.
type costSize struct{ value, slope, curvature, rounding float64 }

func (c *costSize) add(d costSize) {
	c.value, c.slope, c.curvature = c.value+d.value, max(c.slope, d.slope), max(c.curvature, d.curvature)
	c.rounding = max(c.rounding, d.rounding)
}

// scale returns the change in cost that matters. At a guess the curvature must stand in for
// a slope that may be zero there; at a solution it only keeps the scale above the rounding in that slope.
func (c costSize) scale(solved bool) float64 {
	least := max(c.curvature, c.rounding) * 1e-6
	if solved {
		return firstPositive(max(c.slope, least, min(c.value, c.curvature)), c.value, 1)
	}
	return firstPositive(max(c.slope, c.curvature, least), c.value, 1)
}

func newProbe(f *kernel.Function) probe {
	costEntry := slices.Repeat([]int{-1}, f.Vars)
	for k, at := range f.Jacobian {
		if at.I == 0 {
			costEntry[at.J] = k
		}
	}
	return probe{
		entries: sample.EntriesByRow(f), costEntry: costEntry,
		f: f, sizeOf: make([]int, f.Vars), scales: make([]float64, f.Vars), spans: make([]float64, f.Vars), rate: make([]bool, f.Vars), out: make([]kernel.Vec, f.Derived()),
		slopes: make([]float64, len(f.Jacobian)), rows: make([]rowSize, len(f.Rows)),
	}
}

// mean returns the mean magnitude of the finite lanes.
func mean(v *kernel.Vec) float64 {
	sum := 0.0
	for _, x := range v {
		if sample.Finite(x) {
			sum += math.Abs(x)
		}
	}
	return sum / kernel.Lanes
}

// lowish returns the second smallest magnitude of the lanes, which an exponential that
// explodes on one side of the trajectory does not reach.
func lowish(v *kernel.Vec) float64 {
	first, second := math.Inf(1), math.Inf(1)
	for _, x := range v {
		if x = math.Abs(x); x < second {
			first, second = min(first, x), max(first, x)
		}
	}
	return firstPositive(second)
}

// evaluate measures the function at the points in, and at points moved a little from
// them, where no derivative is zero by accident.
func (p *probe) evaluate(e *Estimator, in []kernel.Vec) {
	f := p.f
	for j, at := range p.sizeOf {
		if at >= 0 {
			z := &e.sizes[at]
			p.scales[j], p.spans[j] = z.value, math.Inf(1)
			if !p.rate[j] {
				p.spans[j] = z.span()
			}
		}
	}
	clear(in[f.Vars+f.Aux:])
	in[f.Vars+f.Aux] = sample.Splat(1)
	f.Derive(e.env, in, p.out, kernel.Lanes)
	p.measureCost(e)
	p.measureReach(e)
	for i := range p.rows {
		p.rows[i] = rowSize{value: mean(&p.out[i])}
	}
	for k := range p.slopes {
		p.slopes[k] = mean(&p.out[len(f.Rows)+k])
	}

	for j, at := range p.sizeOf {
		if at >= 0 {
			sample.Disturb(&in[j], j, 0.1*p.scales[j], e.sizes[at].lo, e.sizes[at].hi)
		}
	}
	f.Derive(e.env, in, p.out, kernel.Lanes)
	if p.cost.slope == 0 && p.cost.curvature == 0 {
		p.measureCost(e)
	}
	for k, at := range f.Jacobian {
		p.slopes[k] = max(p.slopes[k], lowish(&p.out[len(f.Rows)+k]))
		r, term := &p.rows[at.I], p.slopes[k]*p.scales[at.J]
		if p.sizeOf[at.J] >= 0 || at.I > 0 && f.Aux == 0 {
			r.term = max(r.term, term)
		}
	}
}

func (p *probe) measureCost(e *Estimator) {
	f := p.f
	p.cost = costSize{value: mean(&p.out[0])}
	for k, at := range f.Jacobian {
		if at.I == 0 {
			p.cost.slope = max(p.cost.slope, mean(&p.out[len(f.Rows)+k])*p.scales[at.J])
		}
	}
	for k, at := range f.Hessian {
		second := mean(&p.out[len(f.Rows)+len(f.Jacobian)+k])
		p.cost.curvature = max(p.cost.curvature, second*p.scales[at.I]*p.scales[at.J]/2)
		if z := p.sizeOf[at.I]; at.I == at.J && z >= 0 && !p.rate[at.I] {
			p.cost.rounding = max(p.cost.rounding, second*p.scales[at.I]*e.sizes[z].magnitude/2)
		}
	}
}

// measureReach notes how far each variable lies from where the cost alone would put it. That
// counts only for a term like a squared miss, which the step would not take below zero.
func (p *probe) measureReach(e *Estimator) {
	f := p.f
	for k, at := range f.Hessian {
		if at.I != at.J || p.sizeOf[at.I] < 0 {
			continue
		}
		n := p.costEntry[at.I]
		if n < 0 {
			continue
		}
		slope, z := mean(&p.out[len(f.Rows)+n]), &e.sizes[p.sizeOf[at.I]]
		if reach := slope / mean(&p.out[len(f.Rows)+len(f.Jacobian)+k]); reach*slope <= 4*p.cost.value && (z.shown > 0 || reach > 10*z.magnitude) {
			z.reach = max(z.reach, reach)
		}
	}
}

// unknowns counts the variables of unknown magnitude that an equation feels.
func (p *probe) unknowns(e *Estimator, row int) (n int) {
	entries := p.entries[row]
	for i, k := range entries {
		at := p.sizeOf[p.f.Jacobian[k].J]
		felt := func(k int) bool { return p.sizeOf[p.f.Jacobian[k].J] == at && p.slopes[k] > 0 }
		if at >= 0 && e.sizes[at].value == 0 && felt(k) && !slices.ContainsFunc(entries[:i], felt) {
			n++
		}
	}
	return n
}

// vote lets each equation suggest the magnitude at which a variable would balance its other terms.
// A variable's value and slope count together, so a stiff state is as large as its equilibrium.
func (p *probe) vote(e *Estimator) {
	for i, entries := range p.entries {
		if !p.f.Rows[i].Kind.Equation() {
			continue
		}
		unknowns := p.unknowns(e, i)
		residual := p.rows[i].value
		for _, k := range entries { // it says nothing if it comes from a value that is taken for rounding
			if at := p.sizeOf[p.f.Jacobian[k].J]; at >= 0 && e.sizes[at].value == 0 && residual < 10*p.slopes[k]*e.sizes[at].magnitude {
				residual = 0
			}
		}
		for _, k := range entries {
			at := p.sizeOf[p.f.Jacobian[k].J]
			if at < 0 {
				continue
			}
			own, first := 0.0, true
			for _, n := range entries {
				if p.sizeOf[p.f.Jacobian[n].J] == at {
					own, first = own+p.slopes[n], first && n >= k
				}
			}
			if size := firstPositive(max(residual, p.otherTerm(i, at)) / own); size > 0 && first {
				z := &e.sizes[at]
				if z.vote(size, unknowns); p.f.Rows[i].Kind == kernel.Dynamic && at == p.sizeOf[i-1] && (unknowns == 0 || unknowns == 1 && z.value == 0) {
					z.driven = size
				}
			}
		}
	}
}

// otherTerm returns the largest term of a row but for those of entry at of Estimator.sizes.
func (p *probe) otherTerm(row, at int) (largest float64) {
	for _, k := range p.entries[row] {
		if j := p.f.Jacobian[k].J; p.sizeOf[j] >= 0 && p.sizeOf[j] != at {
			largest = max(largest, p.slopes[k]*min(p.scales[j], p.spans[j]))
		}
	}
	return largest
}

// phase probes the Path of one phase, taken as a single interval.
type phase struct {
	*sample.Path
	probe
	index, first int // first is its first entry in Estimator.sizes

	instants *instantProbe // or nil

	still     []kernel.Vec // the rows on the trajectory
	responses responses

	examined []float64 // by variable: its magnitude at the last stir
	stirred  []bool    // by variable
}

func newPhase(p *kernel.Problem, env *kernel.Env, index, first int) phase {
	f := &p.Phases[index].Path
	ph := phase{Path: sample.NewPath(p, env, index, 1), probe: newProbe(f), index: index, first: first}
	ph.still, ph.responses = make([]kernel.Vec, len(f.Rows)), newResponses(f)
	ph.examined, ph.stirred = make([]float64, f.Vars), make([]bool, f.Vars)
	for v := range ph.sizeOf {
		switch j, rate := ph.Signal(v); {
		case j >= 0:
			ph.sizeOf[v], ph.rate[v] = first+j, rate
		case v < ph.T0:
			ph.sizeOf[v] = v - ph.P
		default:
			ph.sizeOf[v] = -1
		}
	}
	return ph
}

func (ph *phase) measure(e *Estimator, s *trajectory.Scales, t *trajectory.Trajectory) {
	duration := s.Phases[ph.index].Duration
	ph.scales[ph.Duration] = duration
	ph.evaluate(e, ph.Survey(t, duration))
}

func (ph *phase) setRows(out *trajectory.PhaseScales) {
	for i := range out.Instants {
		out.Instants[i] = ph.instants.rows[i].scale()
	}
	for i, r := range ph.f.Rows {
		out.Rows[i] = ph.rows[i].scale() / sample.Factor(r.Kind, 1, out.Duration)
		if r.Kink { // a far threshold is part of its value, whose rounding must not count as an error
			out.Rows[i] = max(out.Rows[i], 1e-5*ph.rows[i].value)
		}
		if r.Kind == kernel.Dynamic {
			out.Rows[i] = out.Vars[i-1] / out.Duration * max(1, ph.stiffness(i)/stiff)
		}
	}
}

// stiff is the duration, in time constants of a state, beyond which its equation is measured by its own terms.
// They would otherwise swamp the other rows.
const stiff = 100

// stiffness returns the duration in time constants of the state of a Dynamic row.
func (ph *phase) stiffness(row int) float64 {
	for _, k := range ph.entries[row] {
		if int(ph.f.Jacobian[k].J) == ph.X+row-1 {
			return ph.slopes[k]
		}
	}
	return 0
}

// endProbe probes Ends.
type endProbe struct {
	point *sample.Ends
	probe
}

func newEndProbe(e *Estimator) *endProbe {
	p := &endProbe{sample.NewEnds(e.p, e.env), newProbe(&e.p.Ends)}
	for i, ph := range e.phases {
		at, nx := e.p.EndVars(i), len(ph.Phase.States)
		for j := range ph.Signals() {
			start, end := at.X0+j, at.XF+j
			if j >= nx {
				start, end = at.U0+j-nx, at.UF+j-nx
			}
			p.sizeOf[start], p.sizeOf[end] = ph.first+j, ph.first+j
		}
		p.sizeOf[at.T0], p.sizeOf[at.TF] = -1, -1
		for j := range e.p.Params {
			p.sizeOf[at.P+j] = j
		}
	}
	return p
}

func (p *endProbe) measure(e *Estimator, s *trajectory.Scales, t *trajectory.Trajectory) {
	for j, at := range p.sizeOf {
		if at < 0 {
			p.scales[j] = s.Time
		}
	}
	p.point.Place(t)
	p.evaluate(e, p.point.In())
}
