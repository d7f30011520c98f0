package timeline

import (
	"math"

	"github.com/irrgen/irrgen/runtime/internal/model/tape"
	"github.com/irrgen/irrgen/runtime/internal/numeric/quadrature"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Peaks looks for what the smooth data of a phase do between the points at which an interval samples them.
type Peaks struct {
	env       *kernel.Env
	signals   *tape.Encloser
	all, seen []extent // of each signal: over the phase, and at the samples of one interval
	doubtful  []bool   // by signal: its enclosure on that interval may hide a peak
	side      float64
	budget    int
}

// samples are the points at which refinement looks at an interval, so what shows there is not lost.
var samples = quadrature.Lobatto(kernel.Lanes).Nodes

type extent struct{ lo, hi float64 }

func (e *extent) include(v float64) {
	if !math.IsNaN(0 * v) {
		e.lo, e.hi = min(e.lo, v), max(e.hi, v)
	}
}

// NewPeaks returns nil if the phase has no such data.
func NewPeaks(ph *kernel.Phase, env *kernel.Env) *Peaks {
	if ph.Signals == "" {
		return nil
	}
	signals := mustParse(ph.Signals)
	n := len(signals.Outputs)
	return &Peaks{env: env, signals: signals, all: make([]extent, n), seen: make([]extent, n), doubtful: make([]bool, n)}
}

func empty(extents []extent) {
	for i := range extents {
		extents[i] = extent{math.Inf(1), math.Inf(-1)}
	}
}

// Reset forgets the range of the signals.
func (p *Peaks) Reset() { empty(p.all) }

// Sample takes an interval with no break in it into that range.
func (p *Peaks) Sample(from, to float64) { p.sample(from, to, samples[2:3]) }

func (p *Peaks) sample(from, to float64, taus []float64) {
	empty(p.seen)
	p.side = from + (to-from)/2
	for _, tau := range taus {
		at := from + (to-from)*tau
		p.signals.Run(p.env, at, at, p.side)
		for i, s := range p.signals.Outputs {
			p.seen[i].include(s.Lo)
			p.all[i].include(s.Lo)
		}
	}
}

// Hides reports whether a signal goes notably beyond all its samples somewhere in the interval.
func (p *Peaks) Hides(from, to float64) bool {
	const enclosures = 128                                            // enough to close in on a peak of any width, and few beside the work on an interval
	if p.sample(from, to, []float64{0, 1}); p.excess(from, to) <= 1 { // as most are, between their ends
		return false
	}
	p.sample(from, to, samples)
	if p.budget = enclosures; p.excess(from, to) <= 1 {
		return false
	}
	for i := range p.doubtful {
		p.doubtful[i] = p.excessOf(i) > 1
	}
	p.signals.Focus(p.doubtful)
	defer p.signals.Focus(nil)
	return p.search(from, to)
}

// search is branch and bound, with the more promising half first.
func (p *Peaks) search(from, to float64) bool {
	middle := from + (to-from)/2
	if p.budget--; p.excess(middle, middle) > 1 {
		p.signals.Focus(nil)
		p.signals.Run(p.env, middle, middle, p.side)
		for i, s := range p.signals.Outputs {
			p.all[i].include(s.Lo)
		}
		return true
	}
	halves := [2][2]float64{{from, middle}, {middle, to}}
	excesses := [2]float64{p.excess(from, middle), p.excess(middle, to)}
	if excesses[1] > excesses[0] {
		halves[0], halves[1], excesses[0], excesses[1] = halves[1], halves[0], excesses[1], excesses[0]
	}
	for i, half := range halves {
		if excesses[i] > 1 && p.budget > 0 && p.search(half[0], half[1]) {
			return true
		}
	}
	return false
}

// excess returns how far a signal may go beyond its samples in a range, over what is notable.
func (p *Peaks) excess(from, to float64) (most float64) {
	p.signals.Run(p.env, from, to, p.side)
	for i := range p.all {
		if s, seen := &p.signals.Outputs[i], &p.seen[i]; s.Hi <= seen.hi && s.Lo >= seen.lo {
			continue
		}
		if ratio := p.excessOf(i); ratio > most {
			most = ratio
		}
	}
	return most
}

// excessOf is that for one signal, by its latest enclosure.
func (p *Peaks) excessOf(i int) float64 {
	const notable, rounding = 0.01, 1e-9 // of a signal's range, and of its size
	s, all, seen := &p.signals.Outputs[i], p.all[i], p.seen[i]
	return max(s.Hi-seen.hi, seen.lo-s.Lo) / (notable*(all.hi-all.lo) + rounding*max(all.hi, -all.lo) + 1e-300)
}
