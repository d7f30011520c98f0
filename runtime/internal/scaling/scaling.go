// Package scaling finds a typical magnitude for everything in a problem.
//
// No rule here compares a quantity with a number that has units, except where nothing at
// all is known of it. So a change of units changes the scales alike, and the scaled problem not at all.
package scaling

import (
	"math"

	"github.com/irrgen/irrgen/runtime/internal/sample"
	"github.com/irrgen/irrgen/runtime/internal/trajectory"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Estimator estimates the scales of one problem. It does not allocate.
type Estimator struct {
	p      *kernel.Problem
	env    *kernel.Env
	phases []phase
	ends   *endProbe

	// Every variable has an entry here: P, then the states and inputs of each phase.
	sizes []size
}

// size is what is known of one variable's magnitude.
type size struct {
	value  float64 // zero while unknown
	lo, hi float64 // its simple bounds
	// Equations suggest magnitudes for it, whose logarithms are summed.
	logSum, votes float64
	reach         float64 // a Newton step on the cost alone
	inferred      bool    // its magnitude comes from the votes
	raised        int
}

// New returns an estimator for p with the data in env.
func New(p *kernel.Problem, env *kernel.Env) *Estimator {
	e := &Estimator{p: p, env: env}
	n := len(p.Params)
	for i := range p.Phases {
		e.phases = append(e.phases, newPhase(p, env, i, n))
		n += e.phases[i].Signals()
	}
	e.sizes = make([]size, n)
	e.ends = newEndProbe(e)
	return e
}

// NewScales returns scales of the right shape for p.
func NewScales(p *kernel.Problem) trajectory.Scales {
	s := trajectory.Scales{Params: make([]float64, len(p.Params)), EndRows: make([]float64, len(p.Ends.Rows))}
	for _, ph := range p.Phases {
		s.Phases = append(s.Phases, trajectory.PhaseScales{
			Vars: make([]float64, len(ph.States)+len(ph.Inputs)), Rows: make([]float64, len(ph.Path.Rows)),
		})
	}
	return s
}

// Estimate sets s from t, which is a guess or, if solved is set, near a solution.
func (e *Estimator) Estimate(s *trajectory.Scales, t *trajectory.Trajectory, solved bool) {
	setTimes(s, t)
	e.observe(t)
	e.propagate(s, t, solved)
	for j := range s.Params {
		s.Params[j] = e.sizes[j].value
	}
	var cost costSize
	for i := range e.phases {
		ph, out := &e.phases[i], &s.Phases[i]
		for j := range out.Vars {
			out.Vars[j] = e.sizes[ph.first+j].value
		}
		ph.setRows(out)
		cost.add(ph.cost)
	}
	for i, row := range e.ends.rows {
		s.EndRows[i] = row.scale()
	}
	cost.add(e.ends.cost)
	s.Cost = cost.scale(solved)
}

// Outgrown reports whether some variable of t is far larger than its scale.
func (e *Estimator) Outgrown(s *trajectory.Scales, t *trajectory.Trajectory) bool {
	const far = 30
	e.observe(t)
	for i := range e.phases {
		for j, scale := range s.Phases[i].Vars {
			if e.sizes[e.phases[i].first+j].value > far*scale {
				return true
			}
		}
	}
	return false
}

func setTimes(s *trajectory.Scales, t *trajectory.Trajectory) {
	s.Time = firstPositive(t.Phases[len(t.Phases)-1].TF-t.Phases[0].T0, 1)
	for i := range t.Phases {
		s.Phases[i].Duration = max(t.Phases[i].TF-t.Phases[i].T0, s.Time/100)
	}
}

// firstPositive returns the first value that is positive and finite.
func firstPositive(values ...float64) float64 {
	for _, v := range values {
		if v > 0 && sample.Finite(v) {
			return v
		}
	}
	return 0
}

// observe takes the magnitudes that the trajectory and the fixed ends show.
func (e *Estimator) observe(t *trajectory.Trajectory) {
	for j, v := range t.Params {
		e.sizes[j] = size{value: math.Abs(v), lo: math.Inf(-1), hi: math.Inf(1)}
	}
	for i := range e.phases {
		ph := &e.phases[i]
		ph.LoadBounds()
		for j := range ph.Signals() {
			curve, component := ph.Curve(t, j)
			lo, hi := curve.Coef[component], curve.Coef[component]
			for n := component; n < len(curve.Coef); n += curve.Dim {
				if v := curve.Coef[n]; v < lo {
					lo = v
				} else if v > hi {
					hi = v
				}
			}
			// A variable that moves little about a large offset is measured by its movement.
			magnitude := max(-lo, hi)
			if hi-lo > 1e-9*magnitude {
				magnitude = min(magnitude, max(10*(hi-lo), magnitude/30))
			}
			e.sizes[ph.first+j] = size{value: magnitude, lo: ph.Lo[j], hi: ph.Hi[j]}
		}
	}
	for _, b := range e.p.EndBounds {
		at := e.ends.sizeOf[b.Var]
		if at < 0 {
			continue
		}
		z, lo, hi := &e.sizes[at], e.env.Consts[b.Lo], e.env.Consts[b.Hi]
		if at < len(t.Params) {
			z.lo, z.hi = max(z.lo, lo), min(z.hi, hi)
		}
		if reached := max(lo, -hi); reached > 30*z.value {
			z.value = reached
		}
	}
	for j := range e.sizes {
		z := &e.sizes[j]
		z.value = z.within(max(firstPositive(z.value), z.lo, -z.hi))
	}
}

// within caps a magnitude by what the bounds allow.
func (z *size) within(magnitude float64) float64 {
	if z.hi > z.lo {
		return min(magnitude, max(-z.lo, z.hi), 10*(z.hi-z.lo))
	}
	return magnitude
}

// propagate finds the other magnitudes: a variable is as large as it must be to matter in
// its equations. Where they say nothing, its bounds or the cost do, or else it is 1.
func (e *Estimator) propagate(s *trajectory.Scales, t *trajectory.Trajectory, solved bool) {
	for settling := 2; ; {
		for j := range e.sizes {
			e.sizes[j].logSum, e.sizes[j].votes = 0, 0
		}
		for i := range e.phases {
			e.phases[i].measure(e, s, t)
			e.phases[i].vote(e)
		}
		e.ends.measure(e, s, t)
		e.ends.vote(e)
		progress, unknown := false, false
		for j := range e.sizes {
			progress = e.sizes[j].adopt(solved) || progress
			unknown = unknown || e.sizes[j].value == 0
		}
		switch {
		case progress:
		case unknown:
			e.assume()
		case settling > 0 && e.settle():
			settling--
		default:
			return
		}
	}
}

// suggestion returns the mean of the votes, or the distance to where the cost is least.
// Bounds that are not far beyond that are likely to be reached.
func (z *size) suggestion() float64 {
	want := z.reach
	if z.votes > 0 {
		want = max(want, math.Exp(z.logSum/z.votes))
	}
	if bound := max(-z.lo, z.hi); bound < 20*want {
		want = bound
	}
	return firstPositive(z.within(want))
}

// settle moves each inferred magnitude half way to its suggestion, which by now
// has heard from all of its neighbours. It reports whether any moved much.
func (e *Estimator) settle() (moved bool) {
	for j := range e.sizes {
		z := &e.sizes[j]
		if want := z.suggestion(); z.inferred && want > 0 && (want > 2*z.value || z.value > 2*want) {
			z.value, moved = math.Sqrt(want*z.value), true
		}
	}
	return moved
}

// adopt takes the suggestion if the magnitude is unknown. One that the trajectory shows is kept, unless it is so much smaller that it must be noise.
func (z *size) adopt(solved bool) bool {
	want := z.suggestion()
	least := 1e-2 * want
	if solved {
		least = 1e-4 * want
	}
	switch {
	case want == 0 || z.value > least/2 || z.raised >= 2:
		return false
	case z.value > 1e-8*want:
		z.value = least
	default:
		z.value, z.inferred = want, true
	}
	z.raised++
	return true
}

// assume gives a magnitude to the unknown variables that have two bounds which are not idle,
// or failing that to the first unknown one.
func (e *Estimator) assume() {
	const idle = 1e12
	found := false
	for j := range e.sizes {
		if z := &e.sizes[j]; z.value == 0 && z.hi > z.lo && z.hi-z.lo < idle {
			z.value, found = z.within(idle), true
		}
	}
	for j := 0; !found; j++ {
		if z := &e.sizes[j]; z.value == 0 {
			z.value, found = 1, true
		}
	}
}
