// Package multifrontal factorises a large, sparse, symmetric indefinite matrix as LDLᵀ, and gives its inertia (Duff and Reid, 1983).
//
// A tree orders the unknowns. Each node gathers a dense front from its entries of the matrix and from its children,
// eliminates its own unknowns, and hands the Schur complement on its border to its parent:
//
//	┌ A  Bᵀ ┐  own       S = C − B·A⁻¹·Bᵀ
//	└ B  C  ┘  border
//
// An unknown that finds no stable pivot is delayed to the parent. Subtrees, and the tiles of the fronts near the root,
// are shared among cores. Every sum has one order, so the bits do not depend on how many there are.
package multifrontal

import "slices"

// Entry is a position in either triangle. Repeated entries add up.
type Entry struct{ I, J int32 }

// Element is a part of a matrix. Its entries index its Unknowns, and the value of entry k is Values[First+k·Step].
type Element struct {
	Unknowns    []int32
	Entries     []Entry
	Values      []float64
	First, Step int
}

// Tree is an order of elimination. It need not suit the matrix: of two unknowns that an entry
// ties across branches, the later in Order moves up to where those meet.
type Tree struct {
	Parent []int32 // by node, in postorder; the root's is −1
	Node   []int32 // by unknown, or −1 to leave it out
	Order  []int32 // the unknowns that are in. Within a node, those that make a good 2×2 pivot should be neighbours.
}

// node is a supernode.
type node struct {
	own, border []int32 // in the order of elimination
	children    []int32
	columns     [][]term // of each own unknown

	// The runs tie its border to its parent's own unknowns, and then to its parent's border.
	toOwn, toBorder []run

	home
	factors
}

// term is an entry of the matrix in a column of a front. Its row counts the own unknowns, and then the border.
type term struct{ row, element, at int32 }

// run is a stretch of rows that are consecutive in a child and in its parent.
type run struct{ from, to, n int32 }

// Analyse works out the fronts of a matrix. It overwrites the tree, and returns nil once stop returns true.
func Analyse(t Tree, elements []Element, stop func() bool) *Matrix {
	t.promote(elements)
	unknowns, starts := t.number()
	if stop() {
		return nil
	}
	columns := t.columns(elements, unknowns)
	if stop() {
		return nil
	}
	m := &Matrix{nodes: amalgamate(t.borders(starts, columns))}
	for _, e := range elements {
		m.values = append(m.values, e.Values)
	}
	m.connect(columns, unknowns)
	return m
}

// promote makes the tree one of elimination: each entry ties a node to itself or to an ancestor.
func (t Tree) promote(elements []Element) {
	first, rank := make([]int32, len(t.Parent)), make([]int32, len(t.Node)) // first is that of a node's subtree
	for v := range first {
		first[v] = int32(v)
	}
	for v, p := range t.Parent[:len(t.Parent)-1] {
		first[p] = min(first[p], first[v])
	}
	for k, id := range t.Order {
		rank[id] = int32(k)
	}
	for _, element := range elements {
		for _, e := range element.Entries {
			i, j := element.Unknowns[e.I], element.Unknowns[e.J]
			low, high := min(t.Node[i], t.Node[j]), max(t.Node[i], t.Node[j])
			if low < 0 || first[high] <= low {
				continue
			}
			for first[high] > low {
				high = t.Parent[high]
			}
			t.Node[t.Order[max(rank[i], rank[j])]] = high
		}
	}
}

// number returns the unknowns in the order of elimination, and where those of each node start.
func (t Tree) number() (unknowns, starts []int32) {
	unknowns, starts = make([]int32, len(t.Order)), make([]int32, len(t.Parent)+2)
	for _, id := range t.Order {
		starts[t.Node[id]+2]++
	}
	for v := 2; v < len(starts); v++ {
		starts[v] += starts[v-1]
	}
	for _, id := range t.Order {
		next := &starts[t.Node[id]+1]
		unknowns[*next] = id
		*next++
	}
	return unknowns, starts
}

// columns returns the lower triangle, with numbers in the order of elimination for its rows and columns.
func (t Tree) columns(elements []Element, unknowns []int32) [][]term {
	numberOf, lengths, total := slices.Repeat([]int32{-1}, len(t.Node)), make([]int32, len(unknowns)), 0
	for k, id := range unknowns {
		numberOf[id] = int32(k)
	}
	var numbers []int32
	local := func(e *Element) {
		numbers = numbers[:0]
		for _, id := range e.Unknowns {
			numbers = append(numbers, numberOf[id])
		}
	}
	for n := range elements {
		local(&elements[n])
		for _, e := range elements[n].Entries {
			if j := min(numbers[e.I], numbers[e.J]); j >= 0 {
				lengths[j]++
				total++
			}
		}
	}
	terms, columns := large[term](total), make([][]term, len(unknowns))
	for j, n := range lengths {
		columns[j], terms, lengths[j] = terms[:n], terms[n:], 0
	}
	for n := range elements {
		element := &elements[n]
		local(element)
		for k, e := range element.Entries {
			if i, j := max(numbers[e.I], numbers[e.J]), min(numbers[e.I], numbers[e.J]); j >= 0 {
				columns[j][lengths[j]] = term{i, int32(n), int32(element.First + k*element.Step)}
				lengths[j]++
			}
		}
	}
	return columns
}

// borders returns the nodes, with numbers for unknowns. A border is all that the subtree touches above it.
func (t Tree) borders(starts []int32, columns [][]term) []node {
	nodes, seen := make([]node, len(t.Parent)), make([]int32, len(t.Order))
	var border []int32
	for v := range nodes {
		n := &nodes[v]
		border = border[:0]
		touch := func(i int32) {
			if i >= starts[v+1] && seen[i] != int32(v+1) {
				seen[i], border = int32(v+1), append(border, i)
			}
		}
		for _, c := range n.children {
			for _, i := range nodes[c].border {
				touch(i)
			}
		}
		for _, column := range columns[starts[v]:starts[v+1]] {
			for _, e := range column {
				touch(e.row)
			}
		}
		slices.Sort(border)
		n.border, n.own = slices.Clone(border), make([]int32, starts[v+1]-starts[v])
		for k := range n.own {
			n.own[k] = starts[v] + int32(k)
		}
		if p := t.Parent[v]; p >= 0 {
			nodes[p].children = append(nodes[p].children, int32(v))
		}
	}
	return nodes
}

// cost returns the time that a front takes, in multiply-adds of the tile kernel.
func cost(own, border int) float64 {
	const perFront, perBorderEntry, perFactorEntry = 20_000, 15, 40 // the last is for pivoting, storing, and some substitutions
	p, q := float64(own), float64(border)
	return perFront + p*(p*p/6+p*q/2+q*q/2) + perBorderEntry*q*q/2 + perFactorEntry*p*(p/2+q)
}

// amalgamate merges each child into its parent where the larger front costs less than the two (Ashcraft and Grimes, 1989).
func amalgamate(nodes []node) (merged []node) {
	for v := range nodes {
		n := &nodes[v]
		var children []int32
		for _, c := range n.children {
			child := &nodes[c]
			if cost(len(n.own)+len(child.own), len(n.border)) > cost(len(n.own), len(n.border))+cost(len(child.own), len(child.border)) {
				children = append(children, c)
				continue
			}
			n.own, children = append(child.own, n.own...), append(children, child.children...)
			child.own, child.children = nil, nil
		}
		slices.Sort(n.own)
		n.children = children
	}
	var visit func(v int32) int32
	visit = func(v int32) int32 {
		for k, c := range nodes[v].children {
			nodes[v].children[k] = visit(c)
		}
		merged = append(merged, nodes[v])
		return int32(len(merged) - 1)
	}
	visit(int32(len(nodes) - 1))
	return merged
}

// connect gives each node its terms and runs, and then turns the numbers back into unknowns.
func (m *Matrix) connect(columns [][]term, unknowns []int32) {
	place := make([]int32, len(unknowns))
	for v := range m.nodes {
		n := &m.nodes[v]
		for k, i := range n.own {
			place[i] = int32(k)
		}
		for k, i := range n.border {
			place[i] = int32(len(n.own) + k)
		}
		n.columns = make([][]term, len(n.own))
		for k, j := range n.own {
			n.columns[k] = columns[j]
			for i := range columns[j] {
				columns[j][i].row = place[columns[j][i].row]
			}
		}
		for _, c := range n.children {
			child := &m.nodes[c]
			for k, i := range child.border {
				if to := place[i]; int(to) < len(n.own) {
					child.toOwn = extend(child.toOwn, int32(k), to)
				} else {
					child.toBorder = extend(child.toBorder, int32(k), to-int32(len(n.own)))
				}
			}
		}
	}
	for v := range m.nodes {
		for _, list := range [...][]int32{m.nodes[v].own, m.nodes[v].border} {
			for k, i := range list {
				list[k] = unknowns[i]
			}
		}
	}
}

// extend adds the next row of a child to its runs.
func extend(runs []run, from, to int32) []run {
	if last := len(runs) - 1; last >= 0 && runs[last].to+runs[last].n == to {
		runs[last].n++
		return runs
	}
	return append(runs, run{from, to, 1})
}

// Work counts what a matrix takes if no pivot is delayed.
type Work struct {
	Cost               float64 // the time of a factorisation and some substitutions, in multiply-adds at full speed
	Factor, Substitute int     // multiply-adds
}

// Work returns that of the matrix.
func (m *Matrix) Work() (w Work) {
	for v := range m.nodes {
		p, q := len(m.nodes[v].own), len(m.nodes[v].border)
		w.Cost += cost(p, q)
		w.Factor += p * (p*p/6 + p*q/2 + q*q/2)
		w.Substitute += p * (p + 2*q)
	}
	return w
}
