package colloc

import (
	"math"

	"github.com/irrgen/irrgen/runtime/internal/model/trajectory"
	"github.com/irrgen/irrgen/runtime/internal/numeric/ipm"
)

// reader samples a phase of a trajectory on another mesh, whose S = 0 lies at offset in the
// trajectory and whose length is stretch times the trajectory's. Past the end it holds the last value.
type reader struct {
	*trajectory.Phase
	offset, stretch float64
	from, share     float64 // of the current interval
	k               int     // a piece near the last sample
	probes          [trajectory.MaxDegree + 1]probe
}

// locate returns the piece and its τ for τ in the current interval. At an end of the
// interval it takes the piece on the inner side, since curves may jump.
func (r *reader) locate(tau float64) (k int, own float64) {
	s := r.offset + r.stretch*(r.from+tau*r.share)
	inner := s + (0.5-tau)*1e-6*r.share
	for r.k > 0 && inner < r.Mesh[r.k] {
		r.k--
	}
	for r.k < len(r.Mesh)-2 && inner > r.Mesh[r.k+1] {
		r.k++
	}
	return r.k, min(max((s-r.Mesh[r.k])/(r.Mesh[r.k+1]-r.Mesh[r.k]), 0), 1)
}

func (r *reader) value(c *trajectory.Curve, i int, tau float64) float64 {
	k, own := r.locate(tau)
	return c.Component(k, i, own)
}

// probe reads any component of a curve at one point.
type probe struct {
	piece       []float64
	dim, degree int
	basis       [trajectory.MaxDegree + 1]float64
}

func (r *reader) aim(p *probe, c *trajectory.Curve, tau float64) {
	k, own := r.locate(tau)
	p.piece, p.dim, p.degree = c.Piece(k), c.Dim, c.Degree(k)
	trajectory.Bernstein(own, p.basis[:p.degree+1])
}

func (p *probe) value(i int) (sum float64) {
	for j, b := range p.basis[:p.degree+1] {
		sum += b * p.piece[j*p.dim+i]
	}
	return sum
}

// Load sets a point from t, which may be on any mesh, taking it up a time shift after its start.
// It loads multipliers too if duals is set, and else zeros.
func (p *NLP) Load(to *ipm.Point, t *trajectory.Trajectory, shift float64, duals bool) {
	s := p.scales
	clear(to.X)
	clear(to.Y)
	clear(to.Z)
	for j, v := range t.Params {
		to.X[j] = v / s.Params[j]
	}
	p.loadInstants(to.X, t, shift)
	for i, ph := range p.phases {
		from := &t.Phases[i]
		for a := ph.firstArc; a <= ph.lastArc; a++ {
			to.X[p.duration(a)] = (to.X[p.instant(a+1)] - to.X[p.instant(a)]) * s.Time / p.arcs[a].share / p.durationScale(a)
		}
		t0, tf := to.X[p.instant(ph.firstArc)], to.X[p.instant(ph.lastArc+1)]
		r := reader{Phase: from, stretch: 1}
		if before := from.TF - from.T0; i == 0 && shift != 0 && before > 0 {
			r.offset, r.stretch = shift/before, (tf-t0)*s.Time/before
		}
		p.shares(ph, to.X, ph.shares)
		for k, at := range ph.where {
			r.from = p.node(ph, k, ph.shares)
			r.share = p.node(ph, k+1, ph.shares) - r.from
			p.loadVariables(to.X, ph, k, &r)
			if a := at.group.arc; duals {
				p.loadMultipliers(to, ph, k, &r, (to.X[p.instant(a+1)]-to.X[p.instant(a)])*s.Time/p.arcs[a].share)
			}
		}
		if duals {
			ph.instants.load(to.Y, from.Instants)
		}
	}
	if !duals {
		return
	}
	for i := 1; i < len(p.endRowScales); i++ {
		to.Y[p.endRow(i)] = t.EndRows[i] / (p.endRowScales[i] * s.Cost)
	}
	for i, j := range p.endVars {
		if z := t.EndBounds[i]; z != 0 {
			to.Z[j] = z * p.endScales[i] / (p.weights[j] * s.Cost)
		}
	}
}

// loadInstants keeps the durations where the limits allow. A shift uses up part of the first phase.
func (p *NLP) loadInstants(x []float64, t *trajectory.Trajectory, shift float64) {
	within := func(i int, v float64) float64 {
		lo, hi := p.Limits(p.instant(i))
		x[p.instant(i)] = min(max(v/p.scales.Time, lo), hi)
		return x[p.instant(i)] * p.scales.Time
	}
	// An end is where its mesh has it, unless it is free and leaves its arc a fair length.
	const fair = 2 * LeastPace
	end := func(ph *phase, n int, v float64) float64 {
		m := &ph.mesh
		planned, inner := m.T0, p.arcs[ph.firstArc].end
		if n == 1 {
			planned, inner = m.TF, p.arcs[ph.lastArc].first
		}
		if m.Timed() && (!m.Ends[n].Free || len(m.Joints) > 0 && (v-m.Time(inner))/(planned-m.Time(inner)) < fair) {
			return planned
		}
		return v
	}
	now := within(0, end(p.phases[0], 0, t.Phases[0].T0+shift))
	for i, ph := range p.phases {
		duration := t.Phases[i].TF - t.Phases[i].T0
		if i == 0 {
			duration = max(duration-shift, duration/100)
		}
		start := now
		if now = end(ph, 1, now+duration); i+1 < len(p.phases) {
			now = end(p.phases[i+1], 0, now)
		}
		now = within(ph.lastArc+1, now)
		for n, node := range ph.mesh.Joints {
			// A start on this very mesh has its joints where its solve has moved them.
			nodes := ph.mesh.Nodes
			if from := &t.Phases[i]; len(from.Mesh) == len(nodes) && t.Tuning.Layout == p.layout {
				nodes = from.Mesh
			}
			within(ph.firstArc+1+n, start+(now-start)*nodes[node])
		}
	}
}

func (p *NLP) loadVariables(x []float64, ph *phase, k int, r *reader) {
	at := ph.where[k]
	g := at.group
	var samples [trajectory.MaxDegree + 1]float64
	for v, b := range g.bases {
		curve, component := &r.X, v
		if v >= ph.nx {
			curve, component = &r.U, v-ph.nx
		}
		for i, tau := range b.samples {
			if component == 0 || b.degree() != g.bases[v-1].degree() {
				r.aim(&r.probes[i], curve, tau)
			}
			samples[i] = r.probes[i].value(component)
		}
		for a, fit := range b.fit {
			sum, i := 0.0, g.first[v]+a
			for n, f := range fit {
				sum += f * samples[n]
			}
			if g.coefs[i].slot < 0 && k > 0 {
				continue
			}
			x[g.coefMap.At(int(at.block), i, int(at.lane))] = sum / g.coefScales[i]
		}
	}
}

func (p *NLP) loadMultipliers(to *ipm.Point, ph *phase, k int, r *reader, duration float64) {
	at := ph.where[k]
	g := at.group
	for i, c := range g.coefs[:len(g.primal)] {
		if f := &g.bases[c.v].functions[c.a]; f.bounded && ph.bounded[c.v] {
			to.Z[g.coefMap.At(int(at.block), i, int(at.lane))] = r.value(&r.Bounds, c.v, f.node) * g.coefScales[i] * duration / (p.scales.Cost * g.firmness(c.v))
		}
	}
	for i := range g.rows {
		row := &g.rows[i]
		if row.role == residualRow && p.config.Collocate || row.role == startRow && (k > 0 || !g.lobatto) {
			continue
		}
		mu := r.value(&r.Rows, row.of, row.tau) / p.multiplierUnit(g, i, duration)
		if g.doubles[i] {
			mu /= ph.portion(k)
		}
		to.Y[g.rowMap.At(int(at.block), i, int(at.lane))] = mu
	}
}

// Disturb adds a smooth, irregular bump of the given size to each state, input and parameter, to break any symmetry.
func (p *NLP) Disturb(x []float64, size float64) { p.disturb(x, size, false) }

// DisturbZeros is Disturb for what is exactly zero.
func (p *NLP) DisturbZeros(x []float64, size float64) { p.disturb(x, size, true) }

func (p *NLP) disturb(x []float64, size float64, zeros bool) {
	bump := func(j int32, v int, s float64) {
		if !zeros || x[j] == 0 {
			x[j] += size * math.Sin(2.4*float64(v)+0.7+2.2*s)
		}
	}
	for j := range p.problem.Params {
		bump(int32(j), j, 0)
	}
	for _, ph := range p.phases {
		for k, at := range ph.where {
			for i, c := range at.group.coefs {
				if c.slot >= 0 || c.v >= 0 && k == 0 {
					node := at.group.bases[c.v].functions[c.a].node
					bump(p.variableOf(ph, k, i), c.v, ph.mesh.Nodes[k]+node*ph.share(k))
				}
			}
		}
	}
}
