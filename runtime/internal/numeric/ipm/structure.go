package ipm

import (
	"math"

	"github.com/irrgen/irrgen/runtime/internal/numeric/vector"
	"github.com/irrgen/irrgen/runtime/vecmath"
)

// structure lists the slacks and bounds. It depends on the data, so each solve lists them anew.
type structure struct {
	slacks  []slack
	bounds  vector.Bounds // by rising variable, and a lower one first
	limits  []limit       // by bound
	fixed   []int32       // variables, in rising order
	ignored []int32       // rows
	offsets []offset

	onX                    int       // how many of the bounds
	boundWeight, rowWeight float64   // the sums of those weights
	widened                bool      // some bound has given way
	logs                   []float64 // by bound
	damped                 []int32   // bounds with nothing near on the other side
}

// slack is a variable s that adds coef·s to one row, and linear·s + ½ω·quadratic·s² to the objective.
type slack struct {
	row               int32
	coef              float64 // ∓ the row's weight
	linear, quadratic float64
}

// limit is where a bound stands.
type limit struct {
	value float64
	give  float64 // how far it has been moved outwards
	rigid bool    // it may not give way by more than rounding
}

// offset is the right-hand side of an equality.
type offset struct {
	row   int32
	value float64
}

// damping weights a linear term in the barrier, which keeps a variable with one bound from drifting off.
const damping = 1e-5

// sized returns a slice of length n, in s's memory if that is large enough.
func sized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

func (s *Solver) reserve(slacks, bounds int) {
	s.Expect(slacks, bounds)
	s.fixed, s.ignored, s.offsets = sized(s.fixed, s.n), sized(s.ignored, s.m), sized(s.offsets, s.m)
	s.damped, s.corrected = sized(s.damped, bounds), sized(s.corrected, s.m)
	s.resize(slacks, bounds)
}

func (s *Solver) resize(slacks, bounds int) {
	for _, v := range [...]*[]float64{&s.now.v, &s.trial.v, &s.grad, &s.lagrangian, &s.dv} {
		*v = sized(*v, s.n+slacks)
	}
	for _, v := range [...]*[]float64{&s.now.gaps, &s.trial.gaps, &s.bounds.Z, &s.bounds.DZ, &s.bounds.DGap, &s.logs, &s.targets} {
		*v = sized(*v, bounds)
	}
	s.slackInverse, s.slackRHS = sized(s.slackInverse, slacks), sized(s.slackRHS, slacks)
}

// list reads the problem's limits.
func (s *Solver) list() {
	s.Expect(0, 0)
	s.damped, s.widened = s.damped[:0], false
	s.fixed, s.ignored, s.offsets = s.fixed[:0], s.ignored[:0], s.offsets[:0]
	for j := range s.n {
		if lo, hi := s.problem.Limits(j); lo >= hi {
			s.fixed, s.X[j] = append(s.fixed, int32(j)), lo
		} else if lo >= -math.MaxFloat64 || hi <= math.MaxFloat64 {
			s.addBounds(j, lo, hi, s.weights[j])
		}
	}
	s.onX = len(s.limits)
	for i, w := range s.weights[s.n:] {
		r := s.problem.Row(i)
		below, above := r.Lo >= -math.MaxFloat64, r.Hi <= math.MaxFloat64
		switch {
		case !below && !above && r.Penalty == 0:
			s.ignored = append(s.ignored, int32(i))
			continue
		case !below && !above:
			s.slacks = append(s.slacks, slack{row: int32(i), coef: -w, quadratic: w * r.Penalty})
			continue
		case r.Lo < r.Hi:
			s.addSlack(slack{row: int32(i), coef: -w, quadratic: w * r.Penalty}, r.Lo, r.Hi)
		case r.Lo != 0:
			s.offsets = append(s.offsets, offset{int32(i), w * r.Lo})
		}
		if r.elastic > 0 {
			s.slacks = append(s.slacks, slack{row: int32(i), coef: -w, quadratic: w * r.elastic})
		}
		if r.Soft && above {
			s.addSlack(slack{row: int32(i), coef: -w, linear: w * r.Price}, 0, math.Inf(1))
		}
		if r.Soft && below {
			s.addSlack(slack{row: int32(i), coef: w, linear: w * r.Price}, 0, math.Inf(1))
		}
	}
	s.seal()
}

func (s *Solver) addSlack(sl slack, lo, hi float64) {
	s.addBounds(s.n+len(s.slacks), lo, hi, math.Abs(sl.coef))
	s.slacks = append(s.slacks, sl)
}

func (s *Solver) addBounds(at int, lo, hi, weight float64) {
	const near = 1e6
	b := &s.bounds
	for side, value := range [...]float64{lo, hi} {
		if math.IsInf(value, 0) {
			continue
		}
		if hi-lo > near && math.Abs(value) <= near {
			s.damped = append(s.damped, int32(len(s.limits)))
		}
		b.At, b.Sign, b.Weight = append(b.At, int32(at)), append(b.Sign, float64(1-2*side)), append(b.Weight, weight)
		s.limits = append(s.limits, limit{value: value})
	}
}

// seal sizes the work vectors to the lists.
func (s *Solver) seal() {
	s.resize(len(s.slacks), len(s.limits))
	s.boundWeight, s.rowWeight = vector.Norm1(s.bounds.Weight), vector.Norm1(s.weights[s.n:])
}

// weight returns the weight of a variable or slack.
func (s *Solver) weight(at int) float64 {
	if at < s.n {
		return s.weights[at]
	}
	return math.Abs(s.slacks[at-s.n].coef)
}

// stiffness returns what a bound adds to the diagonal.
func (s *Solver) stiffness(k int) float64 { return s.bounds.Weight[k] * s.bounds.Z[k] / s.now.gaps[k] }

// width returns the distance from bound k to the other bound of its variable.
func (s *Solver) width(k int) float64 {
	b := &s.bounds
	if other := k + int(b.Sign[k]); other >= 0 && other < len(b.At) && b.At[other] == b.At[k] {
		return math.Abs(s.limits[other].value - s.limits[k].value)
	}
	return math.Inf(1)
}

// barrier returns Σ w·(damping·gap − log gap).
func (s *Solver) barrier(gaps []float64) float64 {
	vecmath.Log(s.logs, gaps)
	sum := -vector.Dot(s.logs, s.bounds.Weight)
	for _, k := range s.damped {
		sum += damping * s.bounds.Weight[k] * gaps[k]
	}
	return sum
}
