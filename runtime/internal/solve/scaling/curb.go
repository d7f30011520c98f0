package scaling

import (
	"math"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/model/sample"
	"github.com/irrgen/irrgen/runtime/internal/model/trajectory"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// findAngles marks the states that the trajectory shows to be angles of more than half a turn.
func (ph *phase) findAngles(e *Estimator, t *trajectory.Trajectory, duration float64) {
	surveyed := false
	for _, at := range ph.f.Hessian {
		j := int(at.I) - ph.X
		if at.I != at.J || j >= len(ph.Phase.States) {
			continue
		}
		for _, turn := range sample.Turns {
			if z := &e.sizes[ph.first+j]; z.value > turn/2 && z.radian == 0 {
				if !surveyed {
					ph.Survey(t, duration)
					surveyed = true
				}
				if ph.Periodic(j, turn) {
					z.radian = turn / (2 * math.Pi)
				}
			}
		}
	}
}

// stir marks the variables that curb and confine are to try: all, or those in a row with one whose magnitude is new. Each try
// evaluates the model, and magnitudes may spread along a chain by one state a pass, so trying all would take the cube of their number.
func (ph *phase) stir(e *Estimator, all bool) {
	isNew := func(k int) bool {
		v := ph.f.Jacobian[k].J
		return ph.sizeOf[v] >= 0 && ph.examined[v] != e.sizes[ph.sizeOf[v]].value
	}
	for v, at := range ph.sizeOf {
		ph.stirred[v] = all || at >= 0 && ph.examined[v] != e.sizes[at].value
	}
	for _, entries := range ph.entries[1:] {
		if slices.ContainsFunc(entries, isNew) {
			for _, k := range entries {
				ph.stirred[ph.f.Jacobian[k].J] = true
			}
		}
	}
	for v, at := range ph.sizeOf {
		if at >= 0 {
			ph.examined[v] = e.sizes[at].value
		}
	}
}

// curb lowers the inferred magnitudes that only a straight line would justify, and reports whether there were any.
// A slope suggests far too much for an angle, or for a part of a unit vector that starts at zero.
func (ph *phase) curb(e *Estimator, t *trajectory.Trajectory, duration float64) (curbed bool) {
	var in []kernel.Vec
	for k, at := range ph.f.Hessian {
		j, slope := ph.Signal(int(at.I))
		if at.I != at.J || ph.sizeOf[at.I] < 0 || !ph.stirred[at.I] {
			continue
		}
		z, input := &e.sizes[ph.sizeOf[at.I]], j >= len(ph.Phase.States)
		if !z.inferred && (!input || z.value < 10) {
			continue
		}
		if in == nil {
			in = ph.Survey(t, duration)
			ph.f.Value(e.env, in, ph.still, kernel.Lanes)
			clear(ph.responses.measured)
		}
		for _, turn := range sample.Turns {
			if j >= 0 && !slope && (z.value > turn/2 || input && z.inferred) && ph.Periodic(j, turn) {
				if z.value = turn / 2; input && z.inferred { // steps of a few times this stay on one branch
					z.value = z.within(turn / 12)
				}
				z.ceiling, z.shown, z.inferred, curbed = turn/2, 0, false, true
				break
			}
		}
		for n := 0; n < 20 && z.inferred && ph.overshoots(ph.respond(e, in, ph.f.Hessian[k:]), int(at.I), z); n++ {
			z.value /= 2
			z.ceiling, curbed = z.value, true
		}
	}
	return curbed
}

// overshoots reports whether a move of variable v by its magnitude swamps a row through
// its curvature, or does little more to any row than a quarter of that move.
func (ph *phase) overshoots(responses []response, v int, z *size) bool {
	saturated, growing := false, false
	for _, r := range responses {
		i, near, far := r.row, r.near, r.far
		if near == 0 || ph.f.Rows[i].Kind == kernel.Dynamic && ph.X+i-1 == v {
			continue
		}
		others := max(ph.rows[i].value, ph.otherTerm(i, ph.sizeOf[v]))
		if far > 8*near && far > 2*others && others > 0 {
			return true
		}
		saturated, growing = saturated || far < 2*near, growing || far >= 2*near
	}
	return saturated && !growing && z.hi-z.lo > 2*z.value
}
