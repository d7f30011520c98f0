package kkt

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/irrgen/irrgen/runtime/internal/numeric/lanes"
	"github.com/irrgen/irrgen/runtime/internal/numeric/team"
)

// dissected makes a sample take nested dissection, whatever that costs, with sites that are scrambled if r is given.
func (s sample) dissected(nx int, reduce bool, r *rand.Rand) {
	sh := s.sys.groups[0].Shape
	add := func(step Step, count int) {
		for i := range count {
			sh.Places = append(sh.Places, Place{int32(i), step})
		}
	}
	for _, count := range [...]int{sh.Soft, nx, nx, 1} {
		add(Inside, count)
	}
	for _, step := range [...]Step{AtStart, AtEnd, AtEnd} {
		add(step, nx)
	}
	for len(sh.Places) < sh.Size {
		sh.Places = append(sh.Places, Place{Site: Border})
	}
	for i := 0; r != nil && i < sh.Size; i++ {
		sh.Places[i] = Place{r.Int32N(5), Step(r.IntN(3))}
	}
	s.sys.chosen, s.sys.forest = true, &forest{team: team.New()}
	if reduce && sh.localPivots() != nil {
		s.sys.forest.reduced = s.sys.newTree(true)
		s.sys.forest.reduced.reserve(s.sys.forest.team, s.sys.Room)
	}
}

func TestNestedDissectionAgreesWithDenseAlgebra(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		agreesWithDenseAlgebra(t, func(s sample, nx int, r *rand.Rand) {
			if rapid.Bool().Draw(t, "placed") {
				r = nil
			}
			s.dissected(nx, rapid.Bool().Draw(t, "reduce"), r)
		})
	})
}

func gridTies(side int32) (ties []Entry) {
	for i := range side * side {
		if i%side > 0 {
			ties = append(ties, Entry{i, i - 1})
		}
		if i >= side {
			ties = append(ties, Entry{i, i - side})
		}
	}
	return ties
}

// Two neighbours that are left over count as a separator.
func TestSeparatorsAreNarrow(t *testing.T) {
	var chain, hub, clique []Entry
	for i := range int32(99) {
		chain, hub = append(chain, Entry{i, i + 1}), append(hub, Entry{100, i})
		for j := range i + 1 {
			clique = append(clique, Entry{i + 1, j})
		}
	}
	for name, c := range map[string]struct {
		ties []Entry
		most int
	}{
		"chain": {chain, 2}, "ring": {append(slices.Clone(chain), Entry{99, 0}), 2}, "star": {hub, 1}, "driven chain": {slices.Concat(chain, hub), 2},
		"grid": {gridTies(10), 10}, "driven grid": {slices.Concat(gridTies(10), hub), 11}, "clique": {clique, 100},
	} {
		if got := Width(101, c.ties); got > c.most || got < c.most*3/4 {
			t.Errorf("the %s is cut at %d sites, want %d", name, got, c.most)
		}
	}
}

// The matrix changes a little after it is factorised, which leaves a residual of that order.
func TestNestedDissectionRefinesOnlyWhatIsFarFromExact(t *testing.T) {
	refines := func(dissect bool, change float64) bool {
		s := newSample(rand.New(rand.NewPCG(6, 0)), 20, 3, 2, 1, false)
		if dissect {
			s.dissected(3, false, nil)
		}
		n := len(s.diag)
		b, plain, refined := slices.Repeat([]float64{1}, n), make([]float64, n), make([]float64, n)
		s.sys.Factor(s.diag, false)
		floats.Scale(1+change, lanes.Flat(s.sys.groups[0].Values))
		if s.sys.Substitute(plain, b); !s.sys.Solve(refined, b) {
			t.Errorf("a change of %g cannot be solved", change)
		}
		return !slices.Equal(plain, refined)
	}
	if sweep, near, far := refines(false, 1e-8), refines(true, 1e-8), refines(true, 1e-6); !sweep || near || !far {
		t.Errorf("the sweep refines: %v; the tree, when near: %v, and when far: %v", sweep, near, far)
	}
}
