package colloc

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/irrgen/irrgen/runtime/internal/model/trajectory"
	"github.com/irrgen/irrgen/runtime/internal/numeric/ipm"
	"github.com/irrgen/irrgen/runtime/internal/numeric/quadrature"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// tables give the Bernstein form of what each coefficient and multiplier stands for.
type tables struct {
	inputDegree int
	primal      [][]float64 // by coefficient, at the degree of the states or of the inputs
	dual        [][]float64 // by coefficient, at the degree of the states
	multiplier  [][]float64 // by row, at one degree less
	// A row at the end of an interval may also stand for the start of the next, whose row is then absent.
	before  []int  // by start row: that row at the end
	doubles []bool // by row: it is one of those
}

func elevate(bernstein []float64, degree int) []float64 {
	at := make([]float64, len(bernstein))
	coef := trajectory.Fit(degree, func(tau float64) float64 {
		trajectory.Bernstein(tau, at)
		return floats.Dot(at, bernstein)
	})
	for i, v := range coef {
		coef[i] = snap(v)
	}
	return coef
}

func (e *element) tabulate() {
	for _, b := range e.bases[e.nx:] {
		e.inputDegree = max(e.inputDegree, b.degree())
	}
	for v, b := range e.bases {
		degree := e.degree()
		if v >= e.nx {
			degree = e.inputDegree
		}
		for _, f := range b.functions {
			e.primal, e.dual = append(e.primal, elevate(f.bernstein, degree)), append(e.dual, elevate(f.dual, e.degree()))
		}
	}
	e.before, e.doubles = make([]int, len(e.rows)), make([]bool, len(e.rows))
	for i, r := range e.rows {
		if e.multiplier = append(e.multiplier, r.dual); r.dual == nil {
			e.multiplier[i] = trajectory.Fit(e.degree()-1, func(tau float64) float64 { return e.represent(&r, tau) })
		}
		if r.role == startRow && e.lobatto {
			e.before[i] = e.rowAt(r.of, 1)
			e.doubles[e.before[i]] = true
		}
	}
}

// represent returns at τ the polynomial μ for which Σ w·μ·φ over the collocation points
// equals the row's own sum of φ, for every polynomial φ through those points.
func (e *element) represent(r *row, tau float64) (mu float64) {
	rule := e.collocation
	if !e.lobatto && e.Path.Rows[r.of].Kind == kernel.Inequality && e.dependence(r.of).input {
		rule = quadrature.Gauss(min(e.inputDegree+1, e.degree())) // the inputs determine no more than this
	}
	nodes := rule.Nodes
	for j, w := range rule.Weights {
		for _, t := range r.terms {
			mu += t.weight * quadrature.Lagrange(nodes, j, e.points[t.point]) / w * quadrature.Lagrange(nodes, j, tau)
		}
	}
	return mu
}

// multiplierUnit returns what a scaled multiplier of 1 on row i of a group is in the model's units.
func (p *NLP) multiplierUnit(g *group, i int, duration float64) float64 {
	unit := p.scales.Cost * g.rowScales[i]
	if kind := g.Path.Rows[g.rows[i].of].Kind; kind == kernel.Algebraic || kind == kernel.Inequality {
		unit /= max(duration, 1e-300)
	}
	return unit
}

// portion returns the part of the node after interval k that belongs to that interval.
func (ph *phase) portion(k int) float64 {
	if k == len(ph.where)-1 {
		return 1
	}
	return ph.share(k) / (ph.share(k) + ph.share(k+1))
}

// Extract writes a point to t. It is linear in the point but for the durations, which it takes
// from x, so it also converts a change in the solution x.
func (p *NLP) Extract(t *trajectory.Trajectory, from *ipm.Point, x []float64) {
	p.Outline(t, from, x)
	for i, ph := range p.phases {
		out := &t.Phases[i]
		for k, at := range ph.where {
			duration := p.Duration(at.group.arc, x)
			p.extractVariables(out, ph, k, from, duration)
			p.extractRows(out, ph, k, from.Y, duration)
		}
		if p.config.Collocate && p.config.Penalise {
			smoothCostates(out, ph)
		}
	}
}

// Outline is Extract with zeros for the curves, which gives t all its memory.
func (p *NLP) Outline(t *trajectory.Trajectory, from *ipm.Point, x []float64) {
	s := p.scales
	if len(t.Phases) != len(p.phases) {
		t.Phases = make([]trajectory.Phase, len(p.phases))
	}
	t.Params = append(t.Params[:0], from.X[:len(s.Params)]...)
	floats.Mul(t.Params, s.Params)
	t.EndRows, t.EndBounds = append(t.EndRows[:0], 0), t.EndBounds[:0]
	for i := 1; i < len(p.endRowScales); i++ {
		t.EndRows = append(t.EndRows, from.Y[p.endRow(i)]*p.endRowScales[i]*s.Cost)
	}
	for i, j := range p.endVars {
		z := 0.0
		if int(p.class[j]) == 1+i && p.heldAtEnd(j, from.Z[j]) {
			z = from.Z[j] * p.weights[j] * s.Cost / p.endScales[i]
		}
		t.EndBounds = append(t.EndBounds, z)
	}
	for i, a := range p.arcs {
		z := from.Z[p.duration(i)] * p.weights[p.duration(i)] * s.Cost / (a.share * p.durationScale(i))
		for n, sign := range [...]float64{-1, 1} { // a fixed duration's multiplier belongs to its two instants
			if v := int(p.class[p.instant(i+n)]) - 1; p.fixedClock[i] && v < len(t.EndBounds) {
				t.EndBounds[v] += sign * z
			}
		}
	}
	for i, ph := range p.phases {
		out := &t.Phases[i]
		out.T0, out.TF = p.shares(ph, x, ph.shares)
		out.Mesh = slices.Grow(out.Mesh[:0], len(ph.mesh.Nodes))
		for k := range ph.mesh.Nodes {
			out.Mesh = append(out.Mesh, p.node(ph, k, ph.shares))
		}
		out.Joints = out.Joints[:0]
		for n, node := range ph.mesh.Joints {
			const jammed = 1e-3 // of its reach
			j := p.instant(ph.firstArc + 1 + n)
			if lo, hi := p.Limits(j); min(x[j]-lo, hi-x[j]) > jammed*(hi-lo) && lo < hi {
				out.Joints = append(out.Joints, node)
			}
		}
		if &x[0] != &from.X[0] {
			out.T0, out.TF = from.X[p.instant(ph.firstArc)]*s.Time, from.X[p.instant(ph.lastArc+1)]*s.Time
		} else {
			p.holdMarks(t, ph, from)
		}
		out.Breaks = append(slices.Grow(out.Breaks[:0], cap(ph.mesh.Breaks)), ph.mesh.Breaks...)
		out.Instants = ph.instants.extract(out.Instants, from.Y)
		ph.clearCurves(out)
	}
}

// clearCurves gives each curve a piece of zeros on every interval.
func (ph *phase) clearCurves(out *trajectory.Phase) {
	fill := func(c *trajectory.Curve, dim int, degree func(*group) int) {
		c.Reset(dim)
		c.Grow(len(ph.where), degree(ph.groups[0]))
		for _, at := range ph.where {
			c.Append(degree(at.group))
		}
	}
	fill(&out.X, ph.nx, (*group).degree)
	fill(&out.U, ph.nu, func(g *group) int { return g.inputDegree })
	fill(&out.Bounds, ph.nx+ph.nu, (*group).degree)
	fill(&out.Rows, len(ph.Path.Rows), func(g *group) int { return g.degree() - 1 })
}

// heldAtEnd reports whether the multiplier z of a variable belongs to an end bound.
func (p *NLP) heldAtEnd(j int32, z float64) bool {
	r := &p.ranges[p.class[j]]
	return z < 0 && r.loEnd || z > 0 && r.hiEnd
}

// addScaled adds factor times a polynomial to component i of a piece.
func addScaled(piece []float64, dim, i int, factor float64, bernstein []float64) {
	for j, b := range bernstein {
		piece[j*dim+i] += factor * b
	}
}

func (p *NLP) extractVariables(out *trajectory.Phase, ph *phase, k int, from *ipm.Point, duration float64) {
	at := ph.where[k]
	g := at.group
	x, u, bounds := out.X.Piece(k), out.U.Piece(k), out.Bounds.Piece(k)
	unit := p.scales.Cost / max(duration, 1e-300)
	for i := range g.primal {
		j, v := g.coefMap.At(int(at.block), i, int(at.lane)), g.coefs[i].v
		if value := from.X[j] * g.coefScales[i]; v < ph.nx {
			addScaled(x, ph.nx, v, value, g.primal[i])
		} else {
			addScaled(u, ph.nu, v-ph.nx, value, g.primal[i])
		}
		if z := from.Z[j]; z != 0 && !p.heldAtEnd(j, z) {
			addScaled(bounds, ph.nx+ph.nu, v, z*unit*g.firmness(v)/g.coefScales[i], g.dual[i])
		}
	}
}

func (p *NLP) extractRows(out *trajectory.Phase, ph *phase, k int, y []float64, duration float64) {
	at := ph.where[k]
	g := at.group
	piece := out.Rows.Piece(k)
	for i := range g.rows {
		r := &g.rows[i]
		if len(r.terms) > 1 && r.role == residualRow { // it stands for nothing at the collocation points
			continue
		}
		mu := y[g.rowMap.At(int(at.block), i, int(at.lane))]
		switch {
		case g.doubles[i]:
			mu *= ph.portion(k)
		case r.role == startRow && k > 0 && g.lobatto:
			mu = y[ph.rowOf(k-1, g.before[i])] * ph.portion(k-1)
		}
		addScaled(piece, len(ph.Path.Rows), r.of, mu*p.multiplierUnit(g, i, duration), g.multiplier[i])
	}
}

// Remember keeps a point's multipliers in t, for a warm start on this NLP.
func (p *NLP) Remember(t *trajectory.Tuning, from *ipm.Point) {
	t.Layout, t.Duals = p.layout, append(append(slices.Grow(t.Duals[:0], p.n+p.m), from.Y...), from.Z...)
}

// Recall undoes Remember, and reports whether t belongs to this NLP.
func (p *NLP) Recall(to *ipm.Point, t *trajectory.Tuning) bool {
	if t.Layout != p.layout || len(t.Duals) != p.n+p.m {
		return false
	}
	copy(to.Z, t.Duals[copy(to.Y, t.Duals):])
	return true
}

// Reading is a parameter, or a state at some time, as a weighted sum of the NLP's variables.
type Reading struct {
	Variables [trajectory.MaxDegree + 1]int32
	Weights   [trajectory.MaxDegree + 1]float64
}

// Parameter returns the reading of one.
func (p *NLP) Parameter(j int) (r Reading) {
	r.Variables[0], r.Weights[0] = int32(j), p.scales.Params[j]
	return r
}

// State returns the reading of one at τ in interval k of a phase.
func (p *NLP) State(phase, k int, tau float64, state int) (r Reading) {
	ph := p.phases[phase]
	g := ph.where[k].group
	var basis [trajectory.MaxDegree + 1]float64
	trajectory.Bernstein(tau, basis[:g.degree()+1])
	for a, f := range g.bases[state].functions {
		i := g.first[state] + a
		r.Variables[a] = p.variableOf(ph, k, i)
		for n, b := range f.bernstein { // floats.Dot would move basis to the heap
			r.Weights[a] += g.coefScales[i] * basis[n] * b
		}
	}
	return r
}
