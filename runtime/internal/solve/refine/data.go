package refine

import (
	"math"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/check/accuracy"
	"github.com/irrgen/irrgen/runtime/internal/model/sample"
	"github.com/irrgen/irrgen/runtime/internal/model/trajectory"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// This file estimates what a mesh loses by what the data do between its collocation points.

// noteSizes sets how far each signal of a phase could usefully move. That is its scale, unless that has all but
// vanished because it rests on a limit of zero throughout: a peak in the data may yet call for the size that it had before.
func (r *Refiner) noteSizes(phase int, shown, used *trajectory.PhaseScales) {
	const vanished = 1e-6
	for j, now := range shown.Vars {
		if before := max(r.sizes[phase][j], used.Vars[j]); now < vanished*before {
			now = before
		}
		r.sizes[phase][j] = now
	}
}

// gradientLoss returns what each input of the interval in the path's block could gain by itself, from
// σ = ∂H/∂u with the costate and the true data. For a move d down that slope the gain is
//
//	|σ|·d − ½·∂²H/∂u²·d².
//
// An input on a limit has no room times multiplier to show that. A free one counts only beside a break or an
// instant, where its kinks say nothing, and only if it has curvature: on a singular arc σ is all noise.
// So it is for an input that an algebraic equation ties, unless the data enter σ, as they may on any timed mesh.
func gradientLoss(path *sample.Path, out []kernel.Vec, sizes []float64, free, timed bool) (loss float64) {
	const touching = 1e-3 // of the input's scale
	f, in := &path.Phase.Path, path.In(0)
	for j := len(path.Phase.States); j < path.Signals(); j++ {
		slot, rate := path.Slots(j)
		var slope, curvature kernel.Vec
		rated, tied := false, false
		for n, e := range f.Jacobian {
			for l := 0; int(e.J) == slot && l < kernel.Lanes; l++ {
				slope[l] += in[path.Multipliers+int(e.I)][l] * out[len(f.Rows)+n][l]
			}
			rated, tied = rated || int(e.J) == rate, tied || int(e.J) == slot && f.Rows[e.I].Kind == kernel.Algebraic
		}
		if rated || tied && !timed && !slices.Contains(f.Hessian, kernel.Entry{I: int32(path.T0), J: int32(slot)}) {
			continue
		}
		if n := slices.Index(f.Hessian, kernel.Entry{I: int32(slot), J: int32(slot)}); n >= 0 {
			curvature = out[len(f.Rows)+len(f.Jacobian)+n]
		}
		for l := range kernel.Lanes {
			ahead, behind, size := in[slot][l]-path.Lo[j], path.Hi[j]-in[slot][l], sizes[j]
			if slope[l] < 0 {
				ahead, behind = behind, ahead
			}
			sigma, bend := math.Abs(slope[l]), max(curvature[l], 0)
			if move := min(max(ahead, 0), size); behind < touching*size || free && sigma < bend*move {
				move = min(move, sigma/(bend+1e-300))
				loss += lossRule.Weights[l] * move * (sigma - bend*move/2)
			}
		}
	}
	return loss
}

// addInstants adds to each interval's loss what the error of the states between its nodes may falsify the cost
// of its instants by, and returns the sum. On a node the costate sees to that.
func (r *Refiner) addInstants(losses []float64, phase int, t *trajectory.Trajectory, errs *accuracy.Phase, scales *trajectory.PhaseScales) (sum float64) {
	b, multipliers := r.instants[phase], t.Phases[phase].Instants
	for first := 0; b != nil && b.Select(first); first += kernel.Lanes {
		b.Place(t)
		b.Differentiate()
		for l := range b.Live {
			k, steepness, relative := b.Interval[l], 0.0, 0.0
			if b.Tau[l] == 0 || b.Tau[l] == 1 {
				continue
			}
			for n, e := range b.Jacobian {
				if weight := 1.0; int(e.J) < b.DX {
					if e.I > 0 {
						weight = multipliers[(first+l)*len(b.Rows)+int(e.I)]
					}
					steepness += math.Abs(weight*b.Out[len(b.Rows)+n][l]) * scales.Vars[e.J]
				}
			}
			for i, local := range errs.Local[k*errs.Rows:][:errs.Rows] {
				relative = max(relative, local/(scales.Rows[i]*scales.Duration))
			}
			losses[k], sum = losses[k]+steepness*relative, sum+steepness*relative
		}
	}
	return sum
}
