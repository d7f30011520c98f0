package guess

import (
	"context"
	"math"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/check/simulate"
	"github.com/irrgen/irrgen/runtime/internal/model/sample"
	"github.com/irrgen/irrgen/runtime/internal/model/trajectory"
	"github.com/irrgen/irrgen/runtime/internal/solve/colloc"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Simulated returns the guess with its states replaced by those that its inputs lead to, or nil
// if they cannot be simulated. That shows the size of states which grow or react by orders of magnitude.
func (g *Builder) Simulated(ctx context.Context, guesses []kernel.Guess, meshes []colloc.Mesh) []kernel.Guess {
	var t trajectory.Trajectory
	g.Build(&t, guesses, meshes, Variant{})
	return g.Replayed(ctx, &t)
}

// Replayed is Simulated for any trajectory, with the limits as of the last Build.
func (g *Builder) Replayed(ctx context.Context, t *trajectory.Trajectory) []kernel.Guess {
	const samples = 2049
	result, err := simulate.Follow(ctx, g.p, g.env, t, samples)
	if err != nil {
		return nil
	}
	params := slices.Clone(t.Params)
	var simulated []kernel.Guess
	for i, ph := range result.Phases {
		for j, x := range ph.X { // an unstable state that must end nearby has only run away
			at := g.p.EndVars(i).XF + j
			if math.Abs(x[samples-1]) > 1e4*sample.OrOne(max(math.Abs(x[0]), -g.lo[at], g.hi[at])) {
				return nil
			}
		}
		simulated = append(simulated, func(at float64, x, u, p []float64) float64 {
			n := min(int(at*(samples-1)), samples-2)
			between := func(v []float64) float64 { return v[n] + (at*(samples-1)-float64(n))*(v[n+1]-v[n]) }
			for i := range x {
				x[i] = between(ph.X[i])
			}
			for i := range u {
				u[i] = between(ph.U[i])
			}
			copy(p, params)
			return between(ph.T)
		})
	}
	return simulated
}
