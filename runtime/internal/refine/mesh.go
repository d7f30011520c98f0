package refine

import (
	"math"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/colloc"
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
func (r *Refiner) Refine(meshes []colloc.Mesh) []colloc.Mesh {
	r.round++
	next := make([]colloc.Mesh, len(meshes))
	for i, mesh := range meshes {
		for most := maxParts; ; most-- {
			if most < 2 {
				return nil
			}
			if next[i] = r.refinePhase(mesh, r.needs[i], most); len(next[i].Points) <= r.goal.MaxIntervals {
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

func (r *Refiner) refinePhase(mesh colloc.Mesh, needs []need, most int) colloc.Mesh {
	next := colloc.Mesh{Nodes: []float64{0}}
	add := func(end float64, points int) {
		next.Nodes, next.Points = append(next.Nodes, end), append(next.Points, points)
	}
	for k := 0; k < len(needs); k++ {
		n, from, to, points := needs[k], mesh.Nodes[k], mesh.Nodes[k+1], mesh.Points[k]
		switch more := r.morePoints(n, points); {
		case r.merges(mesh, needs, k):
			k++
			add(mesh.Nodes[k+1], max(points, mesh.Points[k]))
		case n.met() || to-from < 2*leastShare:
			add(to, points)
		case more > 0:
			add(to, points+more)
		default:
			parts := 2
			if want := n.shortening(points); !(want <= 2) {
				parts = int(min(math.Ceil(min(want, maxParts)), float64(most), (to-from)/leastShare))
			}
			if max(n.cost, n.violation) > 1 && r.goal.MostPoints > 0 {
				points = r.goal.LeastPoints
			}
			for part := 1; part < parts; part++ {
				add(from+(to-from)*float64(part)/float64(parts), points)
			}
			add(to, points)
		}
	}
	return next
}

// morePoints returns how many collocation points to add instead of splitting. That pays where the
// solution is smooth, and each point then divides the error by about the number of points.
func (r *Refiner) morePoints(n need, points int) int {
	more := math.Ceil(math.Log(2*n.local) / math.Log(float64(points+1)))
	if n.cost > 1 || n.violation > 1 || !(float64(points)+more <= float64(r.goal.MostPoints)) {
		return 0
	}
	return int(more)
}

// merges reports whether interval k and the next can become one with room to spare. It keeps
// them if a neighbour is to be split, since the feature there may move, or if the mesh would grade too steeply.
func (r *Refiner) merges(mesh colloc.Mesh, needs []need, k int) bool {
	const spare, steepest = 0.8, 6
	if r.round > mergingRounds || k+1 >= len(needs) {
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
