package fresh

import (
	"math"
	"math/rand/v2"
	"slices"
)

const (
	budget               = 2_000_000 // operations that a method's random probes may take, and then its bisections
	minProbes, maxProbes = 16, 256

	crossings = 3  // of each comparison
	halvings  = 40 // of each crossing
)

// probe is a point in the space of data and variables, and the branches that the tape takes there.
type probe struct {
	at       []float64
	branches []bool
}

// survey compares a method with its tape at random probes, and then between probes that fall on
// either side of a comparison, ever closer to it. So it meets rare branches, and thresholds that have moved.
func (s *specimen[M]) survey(t *trial[M]) (agrees bool) {
	data, mentioned := len(s.numbers), t.tape.Numbers()
	size := data + len(t.vars.values)
	affordable := budget / (t.tape.Len() + size)
	agrees = true
	visit := func(at []float64) probe {
		s.set(at[:data])
		copy(t.vars.values, at[data:])
		agrees = t.agrees(s.value, s.env) && agrees
		return probe{at, slices.Clone(t.was.Branches)}
	}

	r := rand.New(rand.NewPCG(1, 2))
	probes := make([]probe, max(minProbes, min(affordable, maxProbes)))
	for i := range probes {
		at := make([]float64, size)
		draw(r, at[:data], i/styles%styles, mentioned)
		draw(r, at[data:], i%styles, mentioned)
		probes[i] = visit(at)
	}

	for range crossings {
		for _, c := range r.Perm(len(t.was.Branches)) {
			if affordable -= halvings; affordable < 0 || !agrees {
				return agrees
			}
			r.Shuffle(len(probes), func(i, j int) { probes[i], probes[j] = probes[j], probes[i] })
			a := probes[0]
			if i := slices.IndexFunc(probes, func(b probe) bool { return b.branches[c] != a.branches[c] }); i > 0 {
				a, b := bisect(a, probes[i], c, visit)
				probes = append(probes, a, b, visit(snap(a.at, b.at, mentioned)))
			}
		}
	}
	return agrees
}

// bisect closes in on where comparison c changes between a and b, and returns the last two probes.
func bisect(a, b probe, c int, visit func([]float64) probe) (_, _ probe) {
	for range halvings {
		at := make([]float64, len(a.at))
		for i := range at {
			at[i] = (a.at[i] + b.at[i]) / 2
		}
		if middle := visit(at); middle.branches[c] == a.branches[c] {
			a = middle
		} else {
			b = middle
		}
	}
	return a, b
}

// snap returns a, with each entry moved to a number that the model mentions, if one lies on the way to b.
// That is where a test for equality holds.
func snap(a, b, mentioned []float64) []float64 {
	at := slices.Clone(a)
	for i := range at {
		lo, hi := min(a[i], b[i]), max(a[i], b[i])
		if k := slices.IndexFunc(mentioned, func(m float64) bool { return lo <= m && m <= hi }); k >= 0 {
			at[i] = mentioned[k]
		}
	}
	return at
}

// The ways to draw a probe.
const (
	positive = iota // near 1, where most functions are defined
	signed
	sparse // signed, with a few numbers of any size
	wild   // all of any size
	styles
)

// draw fills x. Numbers of any size include small whole ones, and some beyond those that the model mentions.
func draw(r *rand.Rand, x []float64, style int, mentioned []float64) {
	for i := range x {
		x[i] = 0.1 + 1.9*r.Float64()
		if style == wild || style == sparse && r.IntN(4) == 0 {
			x[i] = math.Pow(10, 11*r.Float64()-4)
			switch choice := r.IntN(8); {
			case choice == 0:
				x[i] = float64(r.IntN(8) * r.IntN(2))
			case choice == 1 && len(mentioned) > 0:
				if m := mentioned[r.IntN(len(mentioned))]; math.Abs(m) < 1e100 {
					x[i] = 2 * m
				}
			}
		}
		if style != positive && x[i] != 0 && r.IntN(3) == 0 {
			x[i] = -x[i]
		}
	}
}
