package scaling

import (
	"math"
	"slices"
	"testing"

	kt "github.com/irrgen/irrgen/runtime/internal/model/kerneltest"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Each state is in the equations of its two neighbours.
func TestVariablesThatShareNoEquationMoveTogether(t *testing.T) {
	const n = 24
	var dynamics []slope
	var diagonal []kernel.Entry
	for i := range n {
		dynamics = append(dynamics, func(p kt.Point) float64 { return math.Exp(p.X[(i+n-1)%n]) * (2 + math.Sin(p.X[(i+1)%n])) })
		diagonal = append(diagonal, kernel.Entry{I: int32(i), J: int32(i)})
	}
	p, env := kt.Problem{Phases: []kt.Phase{{States: n, Inputs: 1, Dynamics: dynamics}}}.Build()
	path, evaluations := &p.Phases[0].Path, 0
	value := path.Value
	path.Value = func(env *kernel.Env, in, out []kernel.Vec, points int) { evaluations++; value(env, in, out, points) }
	e := New(p, env)
	ph := &e.phases[0]
	in := ph.Survey(kt.Join(kt.Fit(0, 1, 2, 3, func(float64) []float64 { return make([]float64, n) }, func(float64) []float64 { return []float64{1} })), 1)
	value(env, in, ph.still, kernel.Lanes)
	for v := range n {
		ph.stirred[v], e.sizes[ph.sizeOf[v]] = true, size{value: 1, lo: -9, hi: 9, inferred: true}
	}

	var alone [n][]response
	for v := range n {
		alone[v] = slices.Clone(ph.respond(e, in, diagonal[v:v+1]))
	}
	clear(ph.responses.measured)
	evaluations = 0
	for v := range n {
		if got := ph.respond(e, in, diagonal[v:]); !slices.Equal(got, alone[v]) || len(got) != 2 || !(0 < got[0].near && got[0].near < got[0].far) {
			t.Errorf("state %d has the responses %v, and on its own %v", v, got, alone[v])
		}
	}
	if evaluations != 4 {
		t.Errorf("%d evaluations, want two for each of two colours", evaluations)
	}
}
