package colloc

import (
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/numeric/lanes"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Sides holds, by phase and site of Path, the signs that a denominator takes.
type Sides [][]side

type side uint8

const (
	positive side = 1 << iota
	negative
)

// Divides reports whether the model has a denominator that depends on the variables.
func (p *NLP) Divides() bool {
	return slices.ContainsFunc(p.phases, func(ph *phase) bool { return slices.ContainsFunc(ph.Path.Sites, divides) })
}

func divides(site kernel.Site) bool { return site.Op == "/" }

// Sides returns the signs of the denominators at every point of x.
func (p *NLP) Sides(x []float64) Sides {
	all := make(Sides, len(p.phases))
	for i, ph := range p.phases {
		if all[i] = make([]side, len(ph.Path.Sites)); !slices.ContainsFunc(ph.Path.Sites, divides) {
			continue
		}
		for _, g := range ph.groups {
			p.hire(g)
			p.Team().RunStaged(&probing{g.hands, x, all[i]}, len(g.live))
		}
	}
	return all
}

// probing is Sides on the blocks of a group.
type probing struct {
	hands []hand
	x     []float64
	sides []side
}

// The outputs of kernel.Function.Probe, for each site.
const probeReached, probeDenominator, probeOutputs = 0, 2, 4

func (t *probing) Prepare(slot, block int) {
	h := &t.hands[slot]
	n := len(h.points) * probeOutputs * len(t.sides)
	h.probed = slices.Grow(h.probed[:0], n)[:n]
	h.Path.Probe(h.env, h.spread(&h.values, block, t.x), h.probed, len(h.points)*lanes.Width)
}

func (t *probing) Finish(slot, _ int) {
	h := &t.hands[slot]
	for n := 0; n < len(h.probed); n += probeOutputs {
		if site := n / probeOutputs % len(t.sides); divides(h.Path.Sites[site]) {
			t.sides[site] |= sideOf(&h.probed[n+probeDenominator], &h.probed[n+probeReached])
		}
	}
}

func sideOf(denominators, reached *lanes.Vec) (s side) {
	for l, v := range denominators {
		if reached[l] != 0 && v > 0 {
			s |= positive
		} else if reached[l] != 0 && v < 0 {
			s |= negative
		}
	}
	return s
}

// Crossed reports whether a denominator that had one sign in s has the other somewhere in now.
func (s Sides) Crossed(now Sides) bool {
	for i, sites := range s {
		for n, before := range sites {
			if before != 0 && now[i][n]&^before != 0 {
				return true
			}
		}
	}
	return false
}

// Mixed reports whether a denominator has both signs, and so passes through zero.
func (s Sides) Mixed() bool {
	return slices.ContainsFunc(s, func(sites []side) bool { return slices.Contains(sites, positive|negative) })
}
