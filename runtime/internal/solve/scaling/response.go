package scaling

import (
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/model/sample"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// response is the mean change in an equation when one variable moves by a quarter of its magnitude, and by all of it.
type response struct {
	row       int
	near, far float64
}

// responses holds those of each variable. Variables that share no equation move in the same evaluation
// (Curtis, Powell and Reid, 1974), so a sparse model takes a few in all.
type responses struct {
	of       [][]response // by variable
	measured []float64    // by variable: the magnitude that they are for, or zero

	// Scratch.
	claimed []bool // by row
	moving  []int
	before  []kernel.Vec
}

func newResponses(f *kernel.Function) responses {
	r := responses{
		of: make([][]response, f.Vars), measured: make([]float64, f.Vars),
		claimed: make([]bool, len(f.Rows)), moving: make([]int, 0, f.Vars), before: make([]kernel.Vec, f.Vars),
	}
	for _, e := range f.Jacobian {
		if f.Rows[e.I].Kind.Equation() {
			r.of[e.J] = append(r.of[e.J], response{row: int(e.I)})
		}
	}
	return r
}

// claim adds a variable to those that move, unless it shares an equation with one of them.
func (r *responses) claim(v int) {
	if slices.ContainsFunc(r.of[v], func(to response) bool { return r.claimed[to.row] }) {
		return
	}
	for _, to := range r.of[v] {
		r.claimed[to.row] = true
	}
	r.moving = append(r.moving, v)
}

// respond returns the responses to the variable of the first of some entries of the Hessian. If it has to measure
// them, it also measures those that curb will ask for among the rest.
func (ph *phase) respond(e *Estimator, in []kernel.Vec, entries []kernel.Entry) []response {
	r, first := &ph.responses, int(entries[0].I)
	due := func(v int) bool {
		return ph.sizeOf[v] >= 0 && ph.stirred[v] && e.sizes[ph.sizeOf[v]].inferred && r.measured[v] != e.sizes[ph.sizeOf[v]].value
	}
	if !due(first) {
		return r.of[first]
	}
	clear(r.claimed)
	r.moving = r.moving[:0]
	for _, at := range entries {
		if at.I == at.J && due(int(at.I)) {
			r.claim(int(at.I))
		}
	}
	for _, part := range [...]float64{0.25, 1} {
		for n, v := range r.moving {
			z := &e.sizes[ph.sizeOf[v]]
			r.before[n], r.measured[v] = in[v], z.value
			sample.Disturb(&in[v], v, part*z.value, z.lo, z.hi)
		}
		ph.f.Value(e.env, in, ph.out, kernel.Lanes)
		for n, v := range r.moving {
			in[v] = r.before[n]
			for k := range r.of[v] {
				to := &r.of[v][k]
				to.near, to.far = to.far, ph.change(to.row)
			}
		}
	}
	return r.of[first]
}

// change returns the mean by which a row of the latest evaluation differs from that on the trajectory.
func (ph *phase) change(row int) float64 {
	if ph.out[row] == ph.still[row] {
		return 0
	}
	for l, still := range &ph.still[row] {
		ph.out[row][l] -= still
	}
	return mean(&ph.out[row])
}
