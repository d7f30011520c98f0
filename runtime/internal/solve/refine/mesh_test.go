package refine

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	_ "github.com/irrgen/irrgen/internal/testkit/seeded"
	"github.com/irrgen/irrgen/runtime/internal/solve/colloc"
)

func refined(goal Goal, points int, needs ...need) []colloc.Mesh {
	r := &Refiner{goal: goal, needs: [][]need{needs}}
	family := colloc.HermiteSimpson
	if goal.MostPoints > 0 {
		family = colloc.Radau
	}
	return r.Refine(family, []colloc.Mesh{Uniform(len(needs), points)}, true, true)
}

func TestIntervalsAreSplitWhereNeededAndMergedElsewhere(t *testing.T) {
	needs := make([]need, 16)
	needs[0].local = 1 / 1.4 * 80 // just under three parts of order four
	mesh := refined(Goal{MaxIntervals: func(int) int { return 100 }}, 3, needs...)[0]
	want := []float64{0, 1.0 / 3, 2.0 / 3, 1, 2, 4, 6, 8, 10, 12, 14, 16}
	if !slices.EqualFunc(mesh.Nodes, want, func(got, want float64) bool { return math.Abs(16*got-want) < 1e-12 }) {
		t.Errorf("nodes %v, want sixteenths %v", mesh.Nodes, want)
	}
}

func TestRadauGainsPointsOnlyWhereTheSolutionIsSmooth(t *testing.T) {
	mesh := refined(Goal{MaxIntervals: func(int) int { return 100 }, LeastPoints: 3, MostPoints: 8}, 3, need{local: 5}, need{local: 5, cost: 2})[0]
	if want := []int{5, 3, 3}; !slices.Equal(mesh.Points, want) {
		t.Errorf("points %v, want %v", mesh.Points, want)
	}
}

func TestOnlyIntervalsAtFaultAreSplit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ratio := rapid.OneOf(rapid.Float64Range(0, 1), rapid.Float64Range(0, 1e4))
		needs := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) need {
			return need{ratio.Draw(t, "local"), ratio.Draw(t, "violation"), ratio.Draw(t, "cost")}
		}), 1, 40).Draw(t, "needs")
		before, after := Uniform(len(needs), 3), refined(Goal{MaxIntervals: func(int) int { return 1000 }}, 3, needs...)[0]
		for k, n := range needs {
			inside := func(node float64) bool { return before.Nodes[k] < node && node < before.Nodes[k+1] }
			if split := slices.ContainsFunc(after.Nodes, inside); split == n.met() {
				t.Fatalf("interval %d has the need %+v, and split is %v", k, n, split)
			}
		}
	})
}

func TestGradedMeshesHalveTowardsBothEnds(t *testing.T) {
	if got, want := Graded(2, 3, 5).Nodes, []float64{0, 0.125, 0.25, 0.5, 0.75, 0.875, 1}; !slices.Equal(got, want) {
		t.Errorf("nodes %v, want %v", got, want)
	}
}

func TestTheCapIsKept(t *testing.T) {
	broken := need{local: math.Inf(1)}
	if mesh := refined(Goal{MaxIntervals: func(int) int { return 7 }}, 3, broken, broken)[0]; len(mesh.Points) != 6 {
		t.Errorf("%d intervals, want 6", len(mesh.Points))
	}
	if meshes := refined(Goal{MaxIntervals: func(int) int { return 3 }}, 3, broken, broken); meshes != nil {
		t.Errorf("got %v past the cap", meshes)
	}
}

func TestWaterLevel(t *testing.T) {
	if level := waterLevel([]float64{1, 10, 2, 20}, 11); level != 4 {
		t.Errorf("level %g, want 4", level)
	}
}

func TestAFaultThatMovesOnIsMetAhead(t *testing.T) {
	intervals := func(spill bool) []float64 {
		r := &Refiner{goal: Goal{MaxIntervals: func(int) int { return 100 }, Spill: spill}, history: make([]history, 1)}
		meshes := []colloc.Mesh{Uniform(6, 3)}
		for _, errors := range [][]float64{{2, 0.9, 0.7, 0.6, 0.4, 0.9}, {0.2, 0.2, 1.8, 0.7, 0.6, 0.4, 0.9}} {
			r.needs = [][]need{nil}
			for _, local := range errors {
				r.needs[0] = append(r.needs[0], need{local: local})
			}
			meshes = r.Refine(colloc.HermiteSimpson, meshes, true, false)
		}
		return floats.ScaleTo(meshes[0].Nodes, 6, meshes[0].Nodes)
	}
	for spill, want := range map[bool][]float64{false: {0, 0.5, 1, 1.5, 2, 3, 4, 5, 6}, true: {0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6}} {
		if got := intervals(spill); !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("with Spill %v the nodes are %v, want %v", spill, got, want)
		}
	}
}
