package colloc

import (
	"math"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/model/sample"
	"github.com/irrgen/irrgen/runtime/internal/numeric/kkt"
	"github.com/irrgen/irrgen/runtime/internal/numeric/lanes"
	"github.com/irrgen/irrgen/runtime/internal/numeric/multifrontal"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Transcription transcribes one problem on any mesh. Its NLPs share memory: use one at a time.
type Transcription struct {
	problem    *kernel.Problem
	env        *kernel.Env
	config     Config
	structures []*structure
	elements   map[[3]int]*element // by phase, points and slots
	room       multifrontal.Room
}

// New returns a transcription of p with the data in env.
func New(p *kernel.Problem, env *kernel.Env, c Config) *Transcription {
	t := &Transcription{problem: p, env: env, config: c, elements: map[[3]int]*element{}}
	for i := range p.Phases {
		s := newStructure(p, i)
		s.fixedT0, s.fixedDuration = s.fixedT0 && !c.Moving, s.fixedDuration && !c.Moving
		t.structures = append(t.structures, s)
	}
	return t
}

func (t *Transcription) element(phase, points, slots int) *element {
	key := [3]int{phase, points, slots}
	if t.elements[key] == nil {
		t.elements[key] = t.sharedElement(phase, points, slots)
	}
	return t.elements[key]
}

// NLP is the transcription on one mesh. It is an ipm.Problem in scaled variables.
//
// Its variables begin with P, the instants between arcs, and the durations of the arcs. Its rows begin with
// one that stands in for absent rows, then those that tie instants to durations, then those of the ends.
type NLP struct {
	*Transcription
	*kkt.System
	n, m    int
	phases  []*phase
	arcs    []arc
	weights []float64
	layout  uint64 // identifies the numbering

	ends
	limits

	evaluation evaluation
	derivation derivation
}

const absentRow = 0

func (p *NLP) instant(i int) int  { return len(p.problem.Params) + i }
func (p *NLP) duration(i int) int { return p.instant(len(p.arcs) + 1 + i) }
func (p *NLP) clockRow(i int) int { return 1 + i }
func (p *NLP) endRow(i int) int   { return len(p.arcs) + i } // row 0 of Ends is the cost

// phase numbers the unknowns of one phase.
type phase struct {
	*structure
	index  int
	mesh   Mesh
	groups []*group
	where  []place // by interval

	start  []int32 // by variable: its value at the first node, if it is continuous
	shared []int32 // by row of Path: its start row or its integral row

	firstArc, lastArc int
	points            *sample.Path // if it has bounds that follow a schedule
	instants          *instants    // or nil
	firstCrossing     int          // the class of the row of its first Crossing
	shares            []float64    // scratch, by instant
	departures        [2][]float64 // of its nodes, when each end moves
}

type place struct {
	group       *group
	block, lane int32
}

// group holds the intervals of an arc that have the same element. It numbers what they own
// slot by slot, so that the lanes of a slot are neighbours.
type group struct {
	*element
	phase     *phase
	arc       int
	live      []uint8
	intervals [][lanes.Width]int32 // by block and lane; idle lanes repeat the last
	x0, y0    int                  // the first variable and row that it owns

	coefMap, rowMap *lanes.Map
	aux             [][3]lanes.Vec // by block: where in its arc each interval starts, its share, and its side
	lifted          []lanes.Vec    // by block: the further Aux of a lifted phase
	matrix          *kkt.Group
	hands           []hand

	coefScales, rowScales, entryScales []float64
}

// On returns the NLP on the given meshes, one for each phase, which it keeps.
func (t *Transcription) On(meshes []Mesh) *NLP {
	p := &NLP{Transcription: t}
	for i := range meshes {
		p.addArcs(i, &meshes[i])
	}
	p.n, p.m = p.duration(len(p.arcs)), p.endRow(len(t.problem.Ends.Rows))
	for i, mesh := range meshes {
		p.phases = append(p.phases, p.number(i, mesh))
	}
	var groups []*kkt.Group
	time := 0
	for _, ph := range p.phases {
		for _, g := range ph.groups {
			p.connect(g, time)
			groups = append(groups, g.matrix)
		}
		time += len(ph.where)
	}
	p.System = kkt.NewSystem(p.n+p.m, groups, p.connectEnds())
	p.Alone, p.Room = t.config.Alone, &t.room
	p.allocateClasses()
	p.Retime(meshes)
	return p
}

// Retime moves the NLP to meshes of the same shape, which it keeps, and to the present instants.
// It allocates only if there are more of those than ever before.
func (p *NLP) Retime(meshes []Mesh) {
	for i, ph := range p.phases {
		ph.mesh = meshes[i]
		for a := ph.firstArc; a <= ph.lastArc; a++ {
			p.arcs[a].measure(&ph.mesh)
		}
		for _, g := range ph.groups {
			g.place(&p.arcs[g.arc])
		}
		ph.instants.locate(ph)
	}
	p.classify()
	p.layout = p.fingerprint()
}

func (p *NLP) number(index int, mesh Mesh) *phase {
	ph := &phase{structure: p.structures[index], index: index, mesh: mesh, where: make([]place, len(mesh.Points))}
	ph.firstArc = slices.IndexFunc(p.arcs, func(a arc) bool { return a.phase == index })
	ph.lastArc = ph.firstArc + len(mesh.Joints)
	ph.shares = make([]float64, len(mesh.Joints)+2)
	for a := ph.firstArc; a <= ph.lastArc; a++ {
		p.group(ph, a)
	}
	if ph.Schedule != nil && len(ph.Schedule.Bounds) > 0 {
		ph.points = sample.NewPath(p.problem, p.env, index, 1)
	}
	for n := 0; mesh.Timed() && n < len(ph.departures); n++ {
		ph.departures[n] = make([]float64, len(mesh.Nodes))
	}
	ph.instants = p.newInstants(ph)

	e := ph.where[0].group.element
	ph.start, ph.shared = make([]int32, len(e.bases)), make([]int32, len(e.Path.Rows))
	for v, b := range e.bases {
		if b.continuous {
			ph.start[v] = int32(p.n)
			p.n++
		}
	}
	for _, r := range e.rows {
		if r.slot < 0 {
			ph.shared[r.of] = int32(p.m)
			p.m++
		}
	}
	return ph
}

// group sorts the intervals of an arc by their elements.
func (p *NLP) group(ph *phase, a int) {
	members := map[[2]int][]int32{}
	var order [][2]int
	for k := p.arcs[a].first; k < p.arcs[a].end; k++ {
		key := [2]int{ph.mesh.Points[k], ph.mesh.slots(k)}
		if members[key] == nil {
			order = append(order, key)
		}
		members[key] = append(members[key], int32(k))
	}
	for _, key := range order {
		g := &group{element: p.element(ph.index, key[0], key[1]), phase: ph, arc: a, x0: p.n, y0: p.m}
		g.seat(members[key], len(order) == 1)
		p.n += len(members[key]) * g.ownedCoefs
		p.m += len(members[key]) * g.ownedRows
		ph.groups = append(ph.groups, g)
	}
}

// place sets the inputs of Path that say where each interval lies.
func (g *group) place(a *arc) {
	mesh := &g.phase.mesh
	for b := range g.intervals {
		for l, k := range &g.intervals[b] {
			g.aux[b][0][l], g.aux[b][1][l] = mesh.Nodes[k]-a.from, g.phase.share(int(k))
			g.aux[b][2][l] = (mesh.Time(int(k)) + mesh.Time(int(k)+1)) / 2
		}
	}
}

// seat gives each interval its block and lane.
func (g *group) seat(intervals []int32, consecutive bool) {
	live, element, chained := kkt.Arrange(len(intervals), consecutive && g.shape.Next != nil)
	g.live, g.matrix = live, &kkt.Group{Shape: g.shape, Chained: chained}
	g.intervals, g.aux = make([][lanes.Width]int32, len(live)), make([][3]lanes.Vec, len(live))
	for b, n := range live {
		for l := range lanes.Width {
			k := intervals[element(b, min(l, int(n)-1))]
			if g.intervals[b][l] = k; l < int(n) {
				g.phase.where[k] = place{g, int32(b), int32(l)}
			}
		}
	}
}

func (ph *phase) share(k int) float64 { return ph.mesh.Nodes[k+1] - ph.mesh.Nodes[k] }

func (at place) owned(first, slots, slot int) int32 {
	return int32(first+int(at.block)*lanes.Width*slots+slot*int(at.group.live[at.block])) + at.lane
}

// variableOf returns the variable that is coefficient i of interval k.
func (p *NLP) variableOf(ph *phase, k, i int) int32 {
	at := ph.where[k]
	switch c := at.group.coefs[i]; {
	case c.slot >= 0:
		return at.owned(at.group.x0, at.group.ownedCoefs, c.slot)
	case c.v >= 0 && k == 0:
		return ph.start[c.v]
	case c.v >= 0:
		return p.variableOf(ph, k-1, ph.where[k-1].group.lastCoef(c.v))
	case c.a == ph.at.T0:
		return int32(p.instant(at.group.arc))
	case c.a == ph.at.Duration:
		return int32(p.duration(at.group.arc))
	default:
		return int32(c.a - ph.at.P)
	}
}

// rowOf returns the row of the NLP that is row i of interval k. Those of its slots follow the others.
func (ph *phase) rowOf(k, i int) int32 {
	at := ph.where[k]
	if slotted := i - len(at.group.rows); slotted >= 0 {
		return at.owned(at.group.y0, at.group.ownedRows, at.group.ownedRows-at.group.slotRows+slotted)
	}
	switch r := &at.group.rows[i]; {
	case r.slot >= 0:
		return at.owned(at.group.y0, at.group.ownedRows, r.slot)
	case r.role == startRow && k > 0:
		return absentRow
	default:
		return ph.shared[r.of]
	}
}

// connect builds the group's maps.
func (p *NLP) connect(g *group, time int) {
	ph := g.phase
	g.coefMap = lanes.NewMap(len(g.coefs), g.live, func(b, i int) lanes.Entries {
		return g.entries(b, g.coefs[i].slot >= 0, func(k int) int32 { return p.variableOf(ph, k, i) })
	})
	rows := func(b, i, first int) lanes.Entries {
		return g.entries(b, i >= len(g.rows) || g.rows[i].slot >= 0, func(k int) int32 { return int32(first) + ph.rowOf(k, i) })
	}
	g.rowMap = lanes.NewMap(len(g.rows), g.live, func(b, i int) lanes.Entries { return rows(b, i, 0) })
	g.matrix.Map = lanes.NewMap(len(g.unknowns), g.live, func(b, i int) lanes.Entries {
		if u := g.unknowns[i]; u >= 0 {
			return g.coefMap.Entries(b, u)
		}
		return rows(b, ^g.unknowns[i], p.n)
	})
	g.matrix.Values = make([]lanes.Vec, len(g.live)*len(g.shape.Entries))
	g.matrix.Time = make([]int32, 0, len(g.live)*lanes.Width)
	for b := range g.live {
		for _, k := range g.intervals[b] {
			g.matrix.Time = append(g.matrix.Time, int32(time)+k)
		}
	}
	g.coefScales, g.rowScales = make([]float64, len(g.coefs)), make([]float64, len(g.rows))
	g.lifted = make([]lanes.Vec, len(g.live)*g.liftedAux())
	g.entryScales = make([]float64, g.derivatives.entries.Len)
}

// entries returns the unknown of each interval of a block. Those that the intervals own are neighbours.
func (g *group) entries(block int, owned bool, of func(k int) int32) (at lanes.Entries) {
	if owned {
		return lanes.From(of(int(g.intervals[block][0])))
	}
	for l, k := range g.intervals[block] {
		at[l] = of(int(k))
	}
	return at
}

func (p *NLP) fingerprint() uint64 {
	h := uint64(p.n)<<32 | uint64(p.m)
	for _, ph := range p.phases {
		for k, points := range ph.mesh.Points {
			h = (h^math.Float64bits(ph.mesh.Nodes[k]))*0x100000001b3 + uint64(points)
		}
	}
	if p.config.Everywhere {
		h = ^h
	}
	return h
}

// Size returns the numbers of variables and of rows.
func (p *NLP) Size() (n, m int) { return p.n, p.m }

// Weights returns the quadrature weight of each variable, then of each row.
func (p *NLP) Weights() []float64 { return p.weights }
