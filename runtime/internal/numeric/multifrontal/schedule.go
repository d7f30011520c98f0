package multifrontal

import (
	"cmp"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/numeric/panel"
	"github.com/irrgen/irrgen/runtime/internal/numeric/team"
)

// piece is the nodes from first to last: a whole subtree, or one node near the root.
type piece struct {
	first, last int32
	cost        float64
}

// home says where a node's Schur complement lies until its parent has taken it. Parents and children
// use the two sides of a store in turn, so that one is never written over the other.
type home struct {
	shared bool // the store is the Matrix's, since the parent is of another piece
	side   uint8
	offset int
}

// Room is memory for L that matrices take turns with: only the one that was factorised last can solve.
type Room struct{ floats []float64 }

// take returns n numbers with any contents. A quarter more serves the next, finer mesh, and costs nothing until it is touched.
func (r *Room) take(n int) []float64 {
	if len(r.floats) < n {
		r.floats = large[float64](n + n/4)
	}
	return r.floats[:n]
}

// Reserve divides the work among a team, which may be nil, and allocates all that a factorisation needs but for its delayed pivots.
func (m *Matrix) Reserve(t *team.Team, room *Room) {
	const piecesEach = 4 // so that members that are held up leave their share to the others
	m.team, m.members = t, make([]member, t.Size())
	subtrees := m.subtrees()
	largest := subtrees[len(subtrees)-1].cost
	if t.Size() > 1 {
		largest /= float64(piecesEach*t.Size()) - 0.5
	}
	m.divide(subtrees, int32(len(m.nodes)-1), 0, largest)

	var shared, private [2]int
	var alone, together extent // of the fronts that one member takes, and of all
	for depth, level := range m.levels {
		slices.SortStableFunc(level, func(a, b piece) int { return cmp.Compare(b.cost, a.cost) })
		used := 0
		for _, p := range level {
			last := &m.nodes[p.last]
			last.home, used = home{true, uint8(depth % 2), used}, used+schurSize(len(last.border))
			m.stack(last, 0, [2]int{}, &private)
			for v := p.first; v <= p.last; v++ {
				if together.cover(&m.nodes[v]); !m.joint(level) {
					alone.cover(&m.nodes[v])
				}
			}
		}
		shared[depth%2] = max(shared[depth%2], used)
	}
	m.store = [2][]float64{large[float64](shared[0]), large[float64](shared[1])}
	for i := range m.members {
		e := alone
		if i == 0 {
			e = together
		}
		m.members[i].store = [2][]float64{large[float64](private[0]), large[float64](private[1])}
		m.members[i].reserve(e)
	}
	m.reserveFactors(room)
}

// subtrees returns that of each node.
func (m *Matrix) subtrees() []piece {
	all := make([]piece, len(m.nodes))
	for v := range m.nodes {
		n := &m.nodes[v]
		all[v] = piece{int32(v), int32(v), cost(len(n.own), len(n.border))}
		for _, c := range n.children {
			all[v].first, all[v].cost = min(all[v].first, all[c].first), all[v].cost+all[c].cost
		}
	}
	return all
}

// divide makes pieces of a subtree, of which only single nodes cost more than largest.
func (m *Matrix) divide(subtrees []piece, v int32, depth int, largest float64) {
	if depth == len(m.levels) {
		m.levels = append(m.levels, nil)
	}
	p, n := subtrees[v], &m.nodes[v]
	if p.cost > largest {
		p = piece{v, v, cost(len(n.own), len(n.border))}
		for _, c := range n.children {
			m.divide(subtrees, c, depth+1, largest)
		}
	}
	m.levels[depth], n.shared = append(m.levels[depth], p), true
}

// joint reports whether the members do better to share each front of a level than to take a piece each.
func (m *Matrix) joint(level []piece) bool {
	return len(level) < m.team.Size() && !slices.ContainsFunc(level, func(p piece) bool { return p.first < p.last })
}

// stack finds homes for the descendants of a node within its piece, above tops. It raises most to what they need.
func (m *Matrix) stack(n *node, side uint8, tops [2]int, most *[2]int) {
	for _, c := range n.children {
		child := &m.nodes[c]
		if child.shared {
			continue
		}
		child.home = home{false, side, tops[side]}
		m.stack(child, 1-side, tops, most)
		tops[side] += schurSize(len(child.border))
		most[side] = max(most[side], tops[side])
	}
}

// extent is the size of the largest of some fronts.
type extent struct{ rows, panel int }

func (e *extent) cover(n *node) {
	wide := panel.Wide(len(n.own) + 1) // which leaves room for a few delays
	rows := wide + panel.Wide(len(n.border))
	e.rows, e.panel = max(e.rows, rows), max(e.panel, wide*strideOf(rows))
}

func (m *Matrix) reserveFactors(room *Room) {
	var unknowns, numbers int
	sizes := func(n *node) (own, l, update int) {
		own = panel.Wide(len(n.own))
		return own, factorSize(min(own, len(n.own)+1), own+panel.Wide(len(n.border))) + overrun, len(n.border)
	}
	for v := range m.nodes {
		own, l, update := sizes(&m.nodes[v])
		unknowns, numbers = unknowns+own, numbers+l+panel.Wide(update)
	}
	ids, pivots, floats := make([]int32, unknowns), make([]pivot, unknowns), room.take(numbers)
	for v := range m.nodes {
		n := &m.nodes[v]
		own, l, update := sizes(n)
		n.ids, n.pivots, n.l, n.update = ids[:0:own], pivots[:0:own], floats[:0:l], floats[l:][:update]
		ids, pivots, floats = ids[own:], pivots[own:], floats[l+panel.Wide(update):]
	}
}
