package refine

import (
	"math"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/solve/colloc"
)

// history holds the mesh of a phase in the round before, and the local errors on it.
type history struct{ nodes, local []float64 }

// spill follows a fault that moves on by one interval a round. The penalty weighs short intervals more, so a split
// pushes residual into the next long one. Where that has put an interval at fault, those beyond it are taken to gain as much in their turn.
func (h *history) spill(mesh *colloc.Mesh, needs []need) {
	const most, alike = 4, 0.75 // of that gain; the least ratio of the lengths that it is carried to
	length := func(k int) float64 { return mesh.Nodes[k+1] - mesh.Nodes[k] }
	measured := make([]float64, len(needs))
	for k, n := range needs {
		measured[k] = n.local
	}
	for k, now := range measured {
		before := h.localOn(mesh.Nodes[k], mesh.Nodes[k+1])
		if !(now > 1 && before <= 1) {
			continue
		}
		gain := min(now/before, most)
		for _, step := range [...]int{-1, 1} {
			if behind := k - step; behind < 0 || behind == len(needs) || length(behind) > alike*length(k) {
				continue
			}
			for j := k + step; j >= 0 && j < len(needs) && length(j) > alike*length(k) && gain*measured[j] > 1; j += step {
				needs[j].local = max(needs[j].local, gain*measured[j])
			}
		}
	}
	h.nodes, h.local = append(h.nodes[:0], mesh.Nodes...), measured
}

// localOn returns the error that an interval had, or NaN if there was none with those ends.
func (h *history) localOn(from, to float64) float64 {
	slack := (to - from) / 1000
	if k, _ := slices.BinarySearch(h.nodes, from-slack); k < len(h.local) && h.nodes[k] < from+slack && math.Abs(h.nodes[k+1]-to) < slack {
		return h.local[k]
	}
	return math.NaN()
}
