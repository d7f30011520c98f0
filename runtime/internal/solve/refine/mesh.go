package refine

import (
	"math"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/solve/colloc"
)

// Uniform returns a mesh of equal intervals.
func Uniform(intervals, points int) colloc.Mesh {
	nodes := make([]float64, intervals+1)
	for k := range nodes {
		nodes[k] = float64(k) / float64(intervals)
	}
	return colloc.Mesh{Nodes: nodes, Points: slices.Repeat([]int{points}, intervals)}
}

const (
	maxParts = 6
	// leastShare is the smallest part of a phase that an interval may take; slopes on less are mostly rounding.
	leastShare = 1e-11
	// Merging stops after this many rounds, so that it cannot undo the same split for ever.
	mergingRounds = 8
)

// Refine returns meshes that should meet the goal, given the last Judge, or nil if they would be too large.
// Intervals are merged only after a solve that converged with ease.
func (r *Refiner) Refine(family colloc.Family, meshes []colloc.Mesh, converged, easy bool) []colloc.Mesh {
	r.round, r.radau = r.round+1, family == colloc.Radau
	next := make([]colloc.Mesh, len(meshes))
	for i, mesh := range meshes {
		if converged && r.goal.Spill {
			r.history[i].spill(&mesh, r.needs[i])
		}
		most := maxParts
		if !converged { // part of the error is then the iterate's own
			most /= 2
		}
		for ; ; most-- {
			if most < 2 {
				return nil
			}
			if next[i] = r.refinePhase(mesh, r.needs[i], most, converged && easy); len(next[i].Points) <= r.goal.MaxIntervals(mesh.Marks()) {
				break
			}
		}
	}
	return next
}

// shortening returns by what factor an interval must shrink, or below 1 by what it may.
// It aims a little inside each tolerance.
func (n need) shortening(points int) float64 {
	const margin = 1.4
	return max(math.Pow(margin*n.local, 1/float64(points+1)), math.Pow(margin*n.violation, 0.5), math.Pow(n.cost, 0.5))
}

func (n need) met() bool { return n.local <= 1 && n.violation <= 1 && n.cost <= 1 }

func (r *Refiner) refinePhase(mesh colloc.Mesh, needs []need, most int, mayMerge bool) colloc.Mesh {
	// A merge shifts the solution a little, which can bring back a violation that a split has just removed.
	merging := mayMerge && r.round <= mergingRounds && (r.round <= 2 || slices.ContainsFunc(needs, func(n need) bool { return n.local > 1 }))
	next := colloc.Mesh{Nodes: []float64{0}}
	for k := 0; k < len(needs); k++ {
		n, from, to, points := needs[k], mesh.Nodes[k], mesh.Nodes[k+1], mesh.Points[k]
		switch more := r.morePoints(n, points); {
		case merging && merges(mesh, needs, k):
			k++
			divide(&next, mesh.Nodes[k+1], 1, max(points, mesh.Points[k]))
		case n.met() || to-from < 2*leastShare:
			divide(&next, to, 1, points)
		case more > 0:
			divide(&next, to, 1, points+more)
		default:
			parts := 2
			if want := n.shortening(points); !(want <= 2) {
				parts = int(min(math.Ceil(min(want, maxParts)), float64(most), (to-from)/leastShare))
			}
			if max(n.cost, n.violation) > 1 && r.radau {
				points = r.goal.LeastPoints
			}
			divide(&next, to, parts, points)
		}
	}
	return next
}

// morePoints returns how many collocation points to add instead of splitting. That pays where the
// solution is smooth, and each point then divides the error by about the number of points.
func (r *Refiner) morePoints(n need, points int) int {
	more := math.Ceil(math.Log(2*n.local) / math.Log(float64(points+1)))
	if !r.radau || n.cost > 1 || n.violation > 1 || !(float64(points)+more <= float64(r.goal.MostPoints)) {
		return 0
	}
	return int(more)
}

// merges reports whether interval k and the next can become one with room to spare. It keeps
// them if a neighbour is to be split, since the feature there may move, or if the mesh would grade too steeply.
func merges(mesh colloc.Mesh, needs []need, k int) bool {
	const spare, steepest = 0.8, 6
	if k+1 >= len(needs) || mesh.Holds(k+1) {
		return false
	}
	joint := mesh.Nodes[k+2] - mesh.Nodes[k]
	for i := max(k-1, 0); i < min(k+3, len(needs)); i++ {
		growth := joint / (mesh.Nodes[i+1] - mesh.Nodes[i])
		if own := i == k || i == k+1; !needs[i].met() || growth > steepest || own && growth*needs[i].shortening(mesh.Points[i]) > spare {
			return false
		}
	}
	return joint <= 1.0/8
}

// Graded returns a mesh of equal intervals whose first and last are halved until they are shorter by the ratio, for layers at the ends.
func Graded(intervals, points int, ratio float64) colloc.Mesh {
	const mostHalvings = 24
	halvings := int(min(math.Log2(ratio), mostHalvings))
	nodes := Uniform(intervals, points).Nodes
	for range halvings {
		nodes = slices.Insert(nodes, 1, nodes[1]/2)
		nodes = slices.Insert(nodes, len(nodes)-1, (1+nodes[len(nodes)-2])/2)
	}
	return colloc.Mesh{Nodes: nodes, Points: slices.Repeat([]int{points}, len(nodes)-1)}
}

// Split returns the mesh with every interval in equal parts.
func Split(mesh colloc.Mesh, parts int) colloc.Mesh {
	next := colloc.Mesh{Nodes: []float64{0}}
	for k, points := range mesh.Points {
		divide(&next, mesh.Nodes[k+1], parts, points)
	}
	return next
}

// divide extends a mesh to a node, in equal parts.
func divide(mesh *colloc.Mesh, to float64, parts, points int) {
	from := mesh.Nodes[len(mesh.Nodes)-1]
	for part := parts - 1; part >= 0; part-- {
		mesh.Nodes, mesh.Points = append(mesh.Nodes, to-(to-from)*float64(part)/float64(parts)), append(mesh.Points, points)
	}
}
