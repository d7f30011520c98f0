package switches

import (
	"math"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/model/trajectory"
)

// Times returns those of the switches of a solution, and of the nodes that have moved onto any other, in order.
func (f *Finder) Times(t *trajectory.Trajectory) (times []float64) {
	ph, found := &t.Phases[f.phase], f.Find(t, nil).Switches
	joints := slices.DeleteFunc(slices.Clone(ph.Joints), func(node int) bool { return f.astray(t, node) })
	for _, node := range joints {
		times = append(times, ph.Time(node, 0))
	}
	for _, s := range found {
		if !slices.ContainsFunc(joints, func(node int) bool { return s.First < node && node <= s.Last }) {
			times = append(times, ph.T0+s.At*(ph.TF-ph.T0))
		}
	}
	slices.Sort(times)
	return slices.Compact(times)
}

// astray reports whether a moving node has come to rest inside an arc on a limit, with the same limits and inputs on both sides. It follows Find.
func (f *Finder) astray(t *trajectory.Trajectory, node int) bool {
	const jump = 0.01 // of an input's scale
	inside := false
	for _, states := range f.sides {
		if states != nil && states[node-1].on != states[node].on {
			return false
		}
		inside = inside || states != nil && states[node].on
	}
	ph := &t.Phases[f.phase]
	for j := 0; inside && j < ph.U.Dim; j++ {
		inside = math.Abs(ph.U.Component(node, j, 0)-ph.U.Component(node-1, j, 1)) <= jump*t.Tuning.Scales.Phases[f.phase].Vars[ph.X.Dim+j]
	}
	return inside && !f.kinked
}
