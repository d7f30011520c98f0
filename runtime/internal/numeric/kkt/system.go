package kkt

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/irrgen/irrgen/runtime/internal/numeric/multifrontal"
	"github.com/irrgen/irrgen/runtime/internal/numeric/vector"
)

// Inertia counts the eigenvalues that are not positive.
type Inertia struct{ Negative, Zero int }

// System is a matrix of fixed structure, with its latest factors.
type System struct {
	// Loose holds the values of the loose entries. They may touch only kept unknowns.
	Loose []float64
	// Alone keeps all the work on the caller's thread. Set it before any.
	Alone bool
	// Room holds the factors of nested dissection. Systems that are used one at a time may be given the same, before any work.
	Room *multifrontal.Room

	size   int
	groups []*Group
	loose  []Entry

	strategies [len(ladder)]*strategy
	sweep      sweep
	sweeping   *strategy // the one that it is arranged for
	chosen     bool      // between those and a forest
	forest     *forest   // or nil
	current    factoriser
	rung       int // of the current factors
	floor      int // the first rung to try
	patience   int // factorisations until the floor is lifted
	setbacks   int

	stopper
	room        room
	diag        []float64
	residual    []float64
	multiplying multiplying
}

// factoriser is a way to factorise a system, with its factors.
type factoriser interface {
	factor(diag, loose []float64, stop *stopper) (in Inertia, ok bool)
	// solve overwrites b with the solution.
	solve(b, diag []float64)
}

// ladder lists the strategies from the fastest to the most careful.
var ladder = [...]struct {
	depth depth
	chain bool
}{{exact, true}, {elastic, true}, {elastic, false}, {softOnly, false}}

// NewSystem returns a system of the given size. One unknown whose diagonal is −Inf
// may stand in, any number of times, for rows that some elements lack.
func NewSystem(size int, groups []*Group, loose []Entry) *System {
	return &System{
		Loose: make([]float64, len(loose)), size: size, groups: groups, loose: loose,
		residual: make([]float64, size), Room: &multifrontal.Room{},
	}
}

// Reserve prepares every strategy, so that no later call allocates. Of nested dissection it prepares only the first.
func (s *System) Reserve() {
	s.choose()
	for rung := len(ladder) - 1; rung >= 0 && s.forest == nil; rung-- { // the most careful takes the most room
		s.strategy(rung)
	}
	for _, g := range s.groups {
		g.Shape.multipliers(min(s.Team().Size(), g.Map.Blocks()))
	}
}

// Forget drops what earlier factorisations taught, so that a solve is repeatable.
func (s *System) Forget() { s.floor, s.patience, s.setbacks = 0, 0, 0 }

// strategy returns that of a rung, unless its set-up was stopped.
func (s *System) strategy(rung int) (f factoriser, ok bool) {
	if !s.choose() {
		return nil, false
	}
	if s.forest != nil {
		t := s.tree(rung)
		return t, t != nil
	}
	if s.strategies[rung] == nil {
		s.strategies[rung] = newStrategy(s, ladder[rung].depth, ladder[rung].chain)
	}
	return s.strategies[rung], s.strategies[rung] != nil
}

// Factor factorises the matrix with diag added, and keeps diag for Solve. An infinite
// entry holds its unknown at zero, and counts by its sign. Unless elastic is set, the
// equalities in 2×2 pivots must have a zero diagonal. It fails only if the matrix is not finite, or it is stopped.
// One that is too near singular to pivot within its memory counts as having no negative eigenvalue.
func (s *System) Factor(diag []float64, elastic bool) (in Inertia, ok bool) {
	s.diag = diag
	if s.patience--; s.patience < 0 {
		s.floor = 0
	}
	s.rung = s.floor
	if elastic {
		s.rung = max(s.rung, 1)
	}
	for {
		if s.current, ok = s.strategy(s.rung); !ok {
			return in, false
		}
		if in, ok = s.current.factor(diag, s.Loose, &s.stopper); ok || s.rung == len(ladder)-1 || s.now() {
			return in, ok
		}
		s.rung = max(s.rung+1, 2)
	}
}

// Harden makes the next factorisations more careful than the last, for longer each time,
// and reports whether that was possible.
func (s *System) Harden() bool {
	if s.rung == len(ladder)-1 {
		return false
	}
	s.floor = max(s.rung+1, 2)
	s.setbacks++
	s.patience = 1 << min(s.setbacks, 10)
	return true
}

// Substitute sets x to the solution of Kx = b as the factors give it.
func (s *System) Substitute(x, b []float64) {
	copy(x, b)
	s.current.solve(x, s.diag)
}

// Solve sets x to the solution of Kx = b, with iterative refinement, and reports whether
// it is accurate. Entries of b must be zero where the diagonal is infinite.
func (s *System) Solve(x, b []float64) bool {
	const (
		tight, loose, usable = 1e-9, 1e-7, 1e-5 // residuals, relative to b
		rounding             = 1e-5             // the share of ‖x‖ that is counted with ‖b‖
	)
	good := tight
	if s.forest != nil { // each round then reads all its factors from memory, and Newton's method converges as fast without (Dembo et al., 1982)
		good = loose
	}
	s.Substitute(x, b)
	before := math.Inf(1)
	for round := 0; ; round++ {
		s.multiply(s.residual, x)
		m := vector.Residual(s.residual[:len(x)], s.diag, x, b)
		ratio := m.Residual / (m.B + rounding*min(m.X, 1e8*m.B) + 1e-300)
		if ratio <= good || !(ratio < before/2) || round == 8 || s.after(s.size) {
			return ratio <= usable
		}
		before = ratio
		s.current.solve(s.residual, s.diag)
		floats.Add(x, s.residual)
	}
}

// Diagonal sets dst to the leading entries of the diagonal, without what Factor adds.
func (s *System) Diagonal(dst []float64) {
	clear(dst)
	for _, g := range s.groups {
		for k, e := range g.Shape.Entries {
			for b := 0; e.I == e.J && b < g.Map.Blocks(); b++ {
				for l, v := range g.Block(b)[k][:g.Map.Live(b)] {
					if i := int(g.Map.At(b, int(e.I), l)); i < len(dst) {
						dst[i] += v
					}
				}
			}
		}
	}
	for k, e := range s.loose {
		if e.I == e.J && int(e.I) < len(dst) {
			dst[e.I] += s.Loose[k]
		}
	}
}

// multiply sets y to the product of x with the elements and the loose entries.
func (s *System) multiply(y, x []float64) {
	clear(y)
	for _, g := range s.groups {
		s.multiplying = multiplying{g, g.Shape.multipliers(min(s.Team().Size(), g.Map.Blocks())), x, y}
		s.Team().RunStaged(&s.multiplying, g.Map.Blocks())
	}
	for k, e := range s.loose {
		y[e.I] += s.Loose[k] * x[e.J]
		if e.I != e.J {
			y[e.J] += s.Loose[k] * x[e.I]
		}
	}
}

// multiplying adds the product of a group with x to y.
type multiplying struct {
	*Group
	products []product // by slot
	x, y     []float64
}

func (m *multiplying) Prepare(slot, b int) {
	p := &m.products[slot]
	m.Map.Gather(p.Slots(p.in), m.x, b, 0)
	p.RunOn(m.Block(b))
}

func (m *multiplying) Finish(slot, b int) {
	p := &m.products[slot]
	m.Map.Add(m.y, p.Slots(p.out), b, 0)
}
