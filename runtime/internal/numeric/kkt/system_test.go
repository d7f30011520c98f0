package kkt

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	_ "github.com/irrgen/irrgen/internal/testkit/seeded"
	"github.com/irrgen/irrgen/runtime/internal/numeric/lanes"
)

// sample is a random system shaped like a transcription, with its dense twin.
type sample struct {
	sys   *System
	dense *mat.SymDense
	diag  []float64
}

// newSample builds elements with soft rows, nx inner states and their equalities, an inner input,
// and then the kept unknowns: nx on the left, nx on the right, nx equalities and the border.
func newSample(r *rand.Rand, count, nx, soft, border int, elastic bool) sample {
	sh := &Shape{Soft: soft, Size: soft + 5*nx + 1 + border}
	inner, innerRows, input := soft, soft+nx, soft+2*nx
	left := input + 1
	right, rows, edge := left+nx, left+2*nx, left+3*nx
	dual := func(i int) bool { return i < soft || i >= innerRows && i < input || i >= rows && i < edge }
	strong := map[Entry]bool{}
	sh.Next = make([]int, sh.Size-left)
	for i := range nx {
		sh.Pivots = append(sh.Pivots, Pivot{inner + i, innerRows + i, 1})
		sh.Joins = append(sh.Joins, Pivot{nx + i, 2*nx + i, 1})
		sh.Next[i], sh.Next[nx+i], sh.Next[2*nx+i] = -1, i, -1
		strong[Entry{int32(innerRows + i), int32(inner + i)}], strong[Entry{int32(rows + i), int32(right + i)}] = true, true
	}
	for i := range border {
		sh.Next[3*nx+i] = 3*nx + i
	}
	sh.Pivots = append(sh.Pivots, Pivot{input, Alone, 2})
	for i := range sh.Size {
		for j := range i + 1 {
			if e := (Entry{int32(i), int32(j)}); strong[e] || (!dual(i) || !dual(j)) && r.Float64() < 0.5 {
				sh.Entries = append(sh.Entries, e)
			}
		}
	}

	live, element, chained := Arrange(count, true)
	index := func(b, slot, lane int) int32 {
		k := element(b, lane)
		switch {
		case slot >= edge:
			return int32(slot - edge)
		case slot >= left && slot < right && k == 0:
			return int32(border + slot - left)
		case slot >= left && slot < right:
			k, slot = k-1, slot+nx
		}
		if slot >= right {
			slot -= nx
		}
		return int32(border + nx + k*(edge-nx) + slot)
	}
	size := border + nx + count*(edge-nx) + 1 // the last unknown is a periodic end condition
	entries := func(b, slot int) (at lanes.Entries) {
		for l := range live[b] {
			at[l] = index(b, slot, int(l))
		}
		return at
	}
	g := &Group{
		Shape: sh, Map: lanes.NewMap(sh.Size, live, entries), Chained: chained,
		Values: make([]lanes.Vec, len(live)*len(sh.Entries)), Time: make([]int32, len(live)*lanes.Width),
	}
	s := sample{dense: mat.NewSymDense(size, nil), diag: make([]float64, size)}
	add := func(i, j int32, v float64) { s.dense.SetSym(int(i), int(j), s.dense.At(int(i), int(j))+v) }
	var end int32
	for b, n := range live {
		for l := range int(n) {
			g.Time[b*lanes.Width+l] = int32(element(b, l))
			if element(b, l) == count-1 {
				end = index(b, right, l)
			}
			for k, e := range sh.Entries {
				v := 0.3 * r.NormFloat64()
				if strong[e] {
					v += 3
				}
				g.Block(b)[k][l] = v
				add(index(b, int(e.I), l), index(b, int(e.J), l), v)
			}
			for i := range sh.Size {
				d := r.NormFloat64() + 1
				if dual(i) {
					if d = 0; i < soft || elastic {
						d = -math.Exp(r.NormFloat64())
					}
				}
				s.diag[index(b, i, l)] = d
			}
		}
	}
	loose := []Entry{{int32(size - 1), end}, {int32(size - 1), int32(border)}, {end, int32(border)}}
	s.sys = NewSystem(size, []*Group{g}, loose)
	for k, e := range loose {
		s.sys.Loose[k] = 1 + r.Float64()
		add(e.I, e.J, s.sys.Loose[k])
	}
	for i, d := range s.diag {
		add(int32(i), int32(i), d)
	}
	return s
}

// hold gives unknown i an infinite diagonal.
func (s sample) hold(i int, sign float64) {
	s.diag[i] = math.Inf(int(sign))
	for j := range s.diag {
		s.dense.SetSym(i, j, 0)
	}
	s.dense.SetSym(i, i, sign)
}

func TestEveryStrategyAgreesWithDenseAlgebra(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { agreesWithDenseAlgebra(t, func(sample, int, *rand.Rand) {}) })
}

// agreesWithDenseAlgebra checks each rung on a random sample, after prepare has seen it and its number of states.
func agreesWithDenseAlgebra(t *rapid.T, prepare func(sample, int, *rand.Rand)) {
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	elastic := rapid.Bool().Draw(t, "elastic")
	soft, border := rapid.IntRange(0, 2).Draw(t, "soft"), rapid.IntRange(0, 2).Draw(t, "border")
	nx := rapid.IntRange(1, 2).Draw(t, "states")
	s := newSample(r, rapid.IntRange(1, 26).Draw(t, "elements"), nx, soft, border, elastic)
	prepare(s, nx, r)
	n := len(s.diag)
	b := make([]float64, n)
	for i := range b {
		b[i] = r.NormFloat64()
	}
	if rapid.Bool().Draw(t, "held") {
		s.hold(border, 1)
		b[border] = 0
		if soft > 0 {
			s.hold(border+nx, -1)
			b[border+nx] = 0
		}
	}

	var eigen mat.EigenSym
	if !eigen.Factorize(s.dense, false) {
		t.Skip("no eigenvalues")
	}
	var want Inertia
	for _, v := range eigen.Values(nil) {
		if math.Abs(v) < 1e-6 {
			t.Skip("nearly singular")
		}
		if v < 0 {
			want.Negative++
		}
	}
	var exact mat.VecDense
	if err := exact.SolveVec(s.dense, mat.NewVecDense(n, b)); err != nil {
		t.Skip(err)
	}

	x := make([]float64, n)
	for more := true; more; more = s.sys.Harden() {
		got, ok := s.sys.Factor(s.diag, elastic)
		if !ok || got != want {
			t.Fatalf("rung %d: inertia %v, %v; want %v", s.sys.rung, got, ok, want)
		}
		if !s.sys.Solve(x, b) {
			t.Fatalf("rung %d: inaccurate", s.sys.rung)
		}
		if miss := floats.Distance(x, exact.RawVector().Data, 2); miss > 1e-6*floats.Norm(x, 2) {
			t.Fatalf("rung %d: solution is off by %g", s.sys.rung, miss)
		}
	}
}

func TestDiagonalAgreesWithDenseAlgebra(t *testing.T) {
	s := newSample(rand.New(rand.NewPCG(4, 0)), 21, 2, 1, 2, true)
	got := make([]float64, len(s.diag)-3)
	s.sys.Diagonal(got)
	for i, v := range got {
		if want := s.dense.At(i, i) - s.diag[i]; math.Abs(v-want) > 1e-12 {
			t.Errorf("entry %d is %g, want %g", i, v, want)
		}
	}
}

func TestAFactorisationCanBeStopped(t *testing.T) {
	fresh := func() sample {
		forgetPlans()
		return newSample(rand.New(rand.NewPCG(5, 0)), 60, 12, 2, 1, true)
	}
	whole, asked := fresh(), 0
	whole.sys.StopWhen(func() bool { asked++; return false })
	want, _ := whole.sys.Factor(whole.diag, true)
	if asked < 5 {
		t.Fatalf("it asks only %d times whether to stop", asked)
	}
	for left := range asked {
		s := fresh()
		s.sys.StopWhen(func() bool { left--; return left < 0 })
		if _, ok := s.sys.Factor(s.diag, true); ok || left < -3 {
			t.Fatalf("it went on for %d more questions, and ended with %v", -left, ok)
		}
		s.sys.StopWhen(nil)
		if got, ok := s.sys.Factor(s.diag, true); !ok || got != want {
			t.Fatalf("after a stop the inertia is %v, %v; want %v", got, ok, want)
		}
	}
}

func TestPivotingCannotGrowAFrontWithTheMesh(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const nx = 2
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		s, decades := newSample(r, 100, nx, 0, 1, false), rapid.Float64Range(0, 40).Draw(t, "decades")
		group := s.sys.groups[0]
		for k := range group.Shape.Entries {
			tiny := math.Pow(10, -decades*float64(r.IntN(3)))
			for b := range group.Map.Blocks() {
				floats.Scale(tiny, group.Block(b)[k][:])
			}
		}
		clear(s.diag)
		for more := true; more; more = s.sys.Harden() {
			s.sys.Factor(s.diag, false)
			if w := s.sys.strategies[s.sys.rung].sweep(); max(len(w.front.ids), len(w.rest.ids)) > 4*group.Shape.Size {
				t.Fatalf("rung %d: a front of %d unknowns, for elements of %d", s.sys.rung, len(w.front.ids), group.Shape.Size)
			}
		}
	})
}

func TestAnEmptyRowIsAZeroPivot(t *testing.T) {
	s := newSample(rand.New(rand.NewPCG(1, 0)), 20, 2, 1, 1, false)
	s.sys.Loose[0], s.sys.Loose[1] = 0, 0
	if in, ok := s.sys.Factor(s.diag, false); !ok || in.Zero != 1 {
		t.Errorf("inertia %v, %v; want one zero", in, ok)
	}
}

func TestNaNFailsTheFactorisation(t *testing.T) {
	s := newSample(rand.New(rand.NewPCG(2, 0)), 20, 2, 1, 1, false)
	s.sys.groups[0].Values[0][3] = math.NaN()
	if _, ok := s.sys.Factor(s.diag, false); ok {
		t.Error("a matrix with NaN was factorised")
	}
}

func TestNoAllocationAfterReserve(t *testing.T) {
	s := newSample(rand.New(rand.NewPCG(3, 0)), 37, 3, 2, 1, false)
	s.sys.Reserve()
	x, b := make([]float64, len(s.diag)), make([]float64, len(s.diag))
	b[0] = 1
	if n := testing.AllocsPerRun(1, func() {
		s.sys.Forget()
		for more := true; more; more = s.sys.Harden() {
			s.sys.Factor(s.diag, false)
			s.sys.Solve(x, b)
		}
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
