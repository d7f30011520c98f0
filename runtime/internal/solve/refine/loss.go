package refine

import (
	"math"

	"github.com/irrgen/irrgen/runtime/internal/model/sample"
	"github.com/irrgen/irrgen/runtime/internal/model/trajectory"
	"github.com/irrgen/irrgen/runtime/internal/numeric/quadrature"
	"github.com/irrgen/irrgen/runtime/internal/solve/colloc"
	"github.com/irrgen/irrgen/runtime/kernel"
)

var lossRule = quadrature.Lobatto(kernel.Lanes)

// limit is a multiplier and the room left to the limit that it belongs to, at some time.
type limit struct {
	multiplier     float64
	toLow, toUpper float64
	// A kink of the cost also has an excess, negative below the limits, and its price for each unit of time.
	excess, price float64
}

// shrink caps the room to each limit that there is.
func (l *limit) shrink(size float64) {
	for _, room := range [...]*float64{&l.toLow, &l.toUpper} {
		if sample.Finite(*room) {
			*room = min(*room, 2*size)
		}
	}
}

// forgetFar drops a limit that is far beside the other. A spike in the multiplier rings, and so takes the far limit's sign too.
func (l *limit) forgetFar() {
	switch {
	case l.toLow < l.toUpper/10:
		l.toUpper = math.Inf(1)
	case l.toUpper < l.toLow/10:
		l.toLow = math.Inf(1)
	}
}

// gap returns what the cost would gain, for each unit of time, if the room in other were used up.
func (l limit) gap(other limit) float64 {
	room := other.toUpper
	if l.multiplier < 0 {
		room = other.toLow
	}
	if !sample.Finite(room) {
		room = 0
	}
	// Wherever there is an excess, the multiplier should be the price.
	return math.Abs(l.multiplier*room) + math.Abs(l.price*math.Abs(other.excess)-l.multiplier*other.excess)
}

// losses estimates for each interval how much cost is lost because the mesh cannot follow the
// best input. A residual does not show that: a double integrator follows any straight input exactly.
//
// At the optimum a multiplier is zero wherever its limit leaves room, so ∫ multiplier·room dt is
// lost at each switch and junction. Where the input is free, the loss is half the
// curvature of the Hamiltonian times the square of the input's error, which its kinks at the nodes show.
func (r *Refiner) losses(phase int, t *trajectory.Trajectory, mesh *colloc.Mesh, scales *trajectory.PhaseScales) (losses []float64, falsified float64) {
	path, ph := r.paths[phase], &t.Phases[phase]
	f := &path.Phase.Path
	path.LoadBounds()
	losses = make([]float64, ph.Intervals())
	before := make([]limit, path.Signals()+len(f.Rows))
	out := make([]kernel.Vec, f.Derived())
	taus := kernel.Vec(lossRule.Nodes)
	for k := range losses {
		path.Place(0, t, k, &taus)
		in, h := path.In(0), ph.Time(k, 1)-ph.Time(k, 0)
		path.Weigh(0, t, k, &taus)
		f.Derive(r.env, in, out, kernel.Lanes)
		losses[k] = weightedResidual(f, in[path.Multipliers:], out)
		falsified += losses[k]

		for n := range before {
			var now [kernel.Lanes]limit
			if !r.limits(&now, n, ph, mesh, path, k, out) {
				continue
			}
			// Room beyond the size of the quantity itself is of no use, and would magnify a multiplier's noise.
			size := scales.Rows[max(n-path.Signals(), 0)]
			if n < path.Signals() {
				size = scales.Vars[n]
			}
			for l := range now {
				now[l].shrink(size)
			}
			loss := 0.0
			for l, at := range now {
				loss += h * lossRule.Weights[l] * at.gap(at)
			}
			if losses[k] += loss; k > 0 && !mesh.Holds(k) { // a switch that is caught on a node
				losses[k] += h / 4 * max(now[0].gap(before[n])-now[0].gap(now[0]), 0)
				last := before[n]
				losses[k-1] += (ph.Time(k, 0) - ph.Time(k-1, 0)) / 4 * max(last.gap(now[0])-last.gap(last), 0)
			}
			before[n] = now[kernel.Lanes-1]
		}
		losses[k] += freeLoss(path, t, mesh, k, out[len(f.Rows)+len(f.Jacobian):])
		if path.Phase.Signals != "" || mesh.Timed() {
			losses[k] += gradientLoss(path, out, r.sizes[phase], mesh.Holds(k) || mesh.Holds(k+1), mesh.Timed())
		}
		if !sample.Finite(losses[k]) {
			losses[k] = 0
		}
	}
	return losses, falsified
}

// weightedResidual returns |∫ μ·r dt| over an interval, by which its residuals falsify the cost.
func weightedResidual(f *kernel.Function, multipliers, rows []kernel.Vec) float64 {
	sum := 0.0
	for i, row := range f.Rows {
		if row.Kind.Equation() {
			for l, w := range lossRule.Weights {
				sum += w * multipliers[i][l] * rows[i][l]
			}
		}
	}
	return math.Abs(sum)
}

// limits samples the simple bounds of signal n, or after those an inequality, and reports whether there is one.
func (r *Refiner) limits(dst *[kernel.Lanes]limit, n int, ph *trajectory.Phase, mesh *colloc.Mesh, path *sample.Path, k int, rows []kernel.Vec) bool {
	in := path.In(0)
	var limits sample.Limits
	var values kernel.Vec
	multipliers, kink, gradual := &ph.Bounds, false, false
	state := n < len(path.Phase.States)
	if n < path.Signals() {
		slot, _ := path.Slots(n)
		limits, values = sample.Limits{Lo: path.Lo[n], Hi: path.Hi[n]}, in[slot]
	} else {
		n, multipliers = n-path.Signals(), &ph.Rows
		row := &path.Phase.Path.Rows[n]
		if row.Kind != kernel.Inequality {
			return false
		}
		limits, kink, gradual = sample.LimitsOf(row, r.env), row.Kink, !row.Kink && !path.Steered(n)
		for l := range values {
			values[l] = rows[n][l] / in[path.Share][l]
		}
	}
	if limits.Off() {
		return false
	}
	impulses := [...]bool{state && (k == 0 || mesh.Holds(k)), state && (k == ph.Intervals()-1 || mesh.Holds(k+1))}
	for l, v := range values {
		dst[l] = limit{multiplier: density(multipliers, k, n, lossRule.Nodes[l], impulses), toLow: v - limits.Lo, toUpper: limits.Hi - v}
		if kink { // its value has the duration in it
			dst[l].excess, dst[l].price = math.Copysign(limits.Excess(v), v), limits.Price/(ph.TF-ph.T0)
		}
		if limits.Soft { // past the limit the multiplier is the price, and nothing is lost
			dst[l].toLow, dst[l].toUpper = max(dst[l].toLow, 0), max(dst[l].toUpper, 0)
		}
		if gradual {
			dst[l].forgetFar()
		}
	}
	return true
}

// density returns multiplier i at τ in interval k. That of a state's bound may have an impulse at an end of
// the phase, of any size if an end condition puts the state there, and on a break or an instant. It meets no room, so it is left out.
func density(c *trajectory.Curve, k, i int, tau float64, impulses [2]bool) float64 {
	value, n, piece := c.Component(k, i, tau), c.Degree(k), c.Piece(k)
	impulse := func(end, next int) float64 {
		if z := piece[end*c.Dim+i]; math.Abs(z) > math.Abs(piece[next*c.Dim+i]) {
			return z - piece[next*c.Dim+i]
		}
		return 0
	}
	if impulses[0] {
		value -= impulse(0, 1) * math.Pow(1-tau, float64(n))
	}
	if impulses[1] {
		value -= impulse(n, n-1) * math.Pow(tau, float64(n))
	}
	return value
}

// freeLoss returns ½∫ ∂²H/∂v²·e² dt over interval k, for the error e of each state, input and rate v.
func freeLoss(path *sample.Path, t *trajectory.Trajectory, mesh *colloc.Mesh, k int, hessian []kernel.Vec) (loss float64) {
	for n, at := range path.Phase.Path.Hessian {
		j, rate := path.Signal(int(at.I))
		if at.I != at.J || j < 0 {
			continue
		}
		curvature := 0.0
		for l, w := range lossRule.Weights {
			curvature += w * math.Abs(hessian[n][l])
		}
		if curvature == 0 {
			continue
		}
		curve, i := path.Curve(t, j)
		e := roughness(curve, i, mesh, k)
		if rate {
			e *= float64(2*curve.Degree(k) + 1)
		}
		loss += curvature * e * e / 2
	}
	return loss
}

// roughness estimates the error of component i on interval k from how its value and its first two
// derivatives jump at the nodes. With n coefficients, each further derivative
// of an error is about n times larger at the ends.
func roughness(c *trajectory.Curve, i int, m *colloc.Mesh, k int) (e float64) {
	n, mesh := float64(c.Degree(k)+1), m.Nodes
	for node := max(k, 1); node <= min(k+1, len(mesh)-2); node++ {
		if m.Holds(node) {
			continue
		}
		before, after := mesh[node]-mesh[node-1], mesh[node+1]-mesh[node]
		left, right := endDerivatives(c, node-1, i, true), endDerivatives(c, node, i, false)
		reach := min(before, after)
		sum := math.Abs(left[0]-right[0])/(2*n) + math.Abs(left[1]/before-right[1]/after)*reach/(2*n*n)
		if n > 3 {
			sum += math.Abs(left[2]/(before*before)-right[2]/(after*after)) * reach * reach / (n * n * n / 2)
		}
		e = max(e, sum)
	}
	return e
}

// endDerivatives returns the value and two derivatives in τ at one end of a piece.
func endDerivatives(c *trajectory.Curve, k, i int, last bool) [3]float64 {
	degree := c.Degree(k)
	var b [3]float64
	for j := range b {
		at := min(j, degree)
		if last {
			at = degree - at
		}
		b[j] = c.Piece(k)[at*c.Dim+i]
	}
	n, slope := float64(degree), b[1]-b[0]
	if last {
		slope = -slope
	}
	return [3]float64{b[0], n * slope, n * (n - 1) * (b[2] - 2*b[1] + b[0])}
}
