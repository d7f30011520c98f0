// Package kkt factorises the symmetric indefinite systems of a mesh, and gives their inertia.
//
// The matrix is a diagonal, plus a small sparse element for each interval, plus a few loose
// entries. Neighbouring elements share the unknowns at their node, and any element may touch
// the border: free times, parameters, integral rows.
//
//	┌ ■■■         ▒ ┐
//	│ ■■▣■■       ▒ │   ■ inside one element
//	│   ■■▣■■     ▒ │   ▣ shared by two
//	│     ■■▣■■   ▒ │   ▒ border
//	│       ■■■   ▒ │
//	└ ▒▒▒▒▒▒▒▒▒   ▒ ┘
//
// LDLᵀ proceeds in three steps, each linear in the mesh:
//
//  1. The inside of every element is eliminated in vector lanes, in one shared pivot order.
//  2. Each lane holds a run of consecutive elements, and joins them into one, again in lanes.
//  3. A frontal sweep with threshold pivoting eliminates what is left, from the end of time.
//
// The shared orders cannot see the numbers. Iterative refinement shows when they are unstable,
// and then steps 2 and 1 hand their work to step 3.
//
// The sweep costs the cube of the number of states. Where those are many and each touches few others,
// nested dissection over the states and time together takes its place, if it counts less work.
package kkt

import "github.com/irrgen/irrgen/runtime/internal/numeric/lanes"

// Entry is a position in a symmetric matrix, in either triangle. Repeated entries add up.
type Entry struct{ I, J int32 }

// Pivot is a 2×2 pivot on the unknowns I and J, or with J = Alone a 1×1 pivot on I.
// In a 2×2 pivot J is the multiplier of an equality.
type Pivot struct {
	I, J int
	// Pivots go by rising rank, and within a rank so as to make little fill.
	Rank int
}

// Alone is the J of a 1×1 pivot.
const Alone = -1

// Shape is the structure that the elements of a group share. Its unknowns are numbered with
// Soft first, then those of the Pivots, then the rest, which are kept.
type Shape struct {
	Size    int
	Entries []Entry

	// Soft counts the multipliers whose diagonal is always negative, which are safe pivots.
	Soft   int
	Pivots []Pivot

	// Next and Joins describe step 2, if it applies. Kept unknown i, counted from the first kept
	// one, is kept unknown Next[i] of the next element, or −1. Joins are the pivots on the kept
	// unknowns that an element does not share with the one before it.
	Next  []int
	Joins []Pivot

	// Places has that of each unknown, or is nil to rule out nested dissection.
	Places []Place

	plans    [4]*plan
	joins    [2]*join
	products []product
}

// Group is a set of elements of one Shape, in blocks of lanes.
type Group struct {
	Shape  *Shape
	Map    *lanes.Map  // from the unknowns of an element to those of the system
	Values []lanes.Vec // by block, then entry
	Time   []int32     // by block, then lane: the element's place in time, which no other has

	// Chained counts the leading blocks, all full, in which each element is the one
	// after that in the same lane of the block before. It is 0 or at least 2.
	Chained int
}

// Block returns the values of one block.
func (g *Group) Block(block int) []lanes.Vec {
	n := len(g.Shape.Entries)
	return g.Values[block*n:][:n]
}

// depth says how much of an element is eliminated in lanes.
type depth int

const (
	exact    depth = iota // all pivots, with zero on the diagonal of their equalities
	elastic               // all pivots, with any diagonal
	softOnly              // only the safe pivots; from here on the Schur complement is left sparse
	local                 // as exact, with only the localPivots
)

// plan returns the elimination of an element's inside, and compiles it on first use. It returns nil if that is stopped.
func (s *Shape) plan(d depth, stop *stopper) *plan {
	if s.plans[d] == nil {
		var pivots []Pivot
		for i := range s.Soft {
			pivots = append(pivots, Pivot{I: i, J: Alone})
		}
		if d != softOnly {
			pivots = append(pivots, s.Pivots...)
		}
		if d == local {
			pivots = s.localPivots()
		}
		s.plans[d] = sharedPlan(pattern{size: s.Size, entries: s.Entries, soft: s.Soft, hard: d == exact || d == local, sparse: d >= softOnly}, pivots, stop)
	}
	return s.plans[d]
}

// product multiplies an element by a vector.
type product struct {
	*lanes.Program
	in, out lanes.Span
}

// multipliers returns at least n products, each with memory of its own.
func (s *Shape) multipliers(n int) []product {
	if s.products == nil {
		s.products = []product{s.sharedProduct()}
	}
	for p := s.products[0]; len(s.products) < n; {
		s.products = append(s.products, product{p.Fork(), p.in, p.out})
	}
	return s.products
}

func (s *Shape) newProduct() product {
	b := lanes.NewBuilder()
	in, out := b.Reserve(s.Size), b.Reserve(s.Size)
	rows := make([][]lanes.Term, s.Size)
	for k, e := range s.Entries {
		rows[e.I] = append(rows[e.I], lanes.Term{A: lanes.FromTable(k), B: in.At(int(e.J))})
		if e.I != e.J {
			rows[e.J] = append(rows[e.J], lanes.Term{A: lanes.FromTable(k), B: in.At(int(e.I))})
		}
	}
	for i, terms := range rows {
		b.Store(out.At(i), lanes.Zero, terms...)
	}
	return product{b.Program(), in, out}
}

// triangle returns the number of entries in the lower triangle of a matrix of order n,
// which is also where row n starts.
func triangle(n int) int { return n * (n + 1) / 2 }

// Arrange spreads count elements over blocks. It returns the lanes in use in each block, which
// element lies where, and Group.Chained. Ask for a chain only if the elements are consecutive.
func Arrange(count int, chain bool) (live []uint8, element func(block, lane int) int, chained int) {
	for left := count; left > 0; left -= lanes.Width {
		live = append(live, uint8(min(left, lanes.Width)))
	}
	if chain && count >= 2*lanes.Width {
		chained = count / lanes.Width
	}
	return live, func(block, lane int) int {
		if block < chained {
			return lane*chained + block
		}
		return block*lanes.Width + lane
	}, chained
}
