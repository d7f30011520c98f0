package multifrontal

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	_ "github.com/irrgen/irrgen/internal/testkit/seeded"
	"github.com/irrgen/irrgen/runtime/internal/numeric/team"
)

// sample is a random band matrix, with a tree that knows nothing of its values.
type sample struct {
	entries      []Entry
	values, diag []float64
	leaf         int
}

// newSample has zeros on a share of its diagonal, and some entries outside the band.
func newSample(r *rand.Rand, n, band, strays int, zeros float64) *sample {
	s := &sample{diag: make([]float64, n), leaf: band + 1 + r.IntN(20)}
	for i := range n {
		if r.Float64() >= zeros {
			s.diag[i] = r.NormFloat64()
		}
		for j := max(i-band, 0); j < i; j++ {
			if r.Float64() < 0.7 {
				s.entries, s.values = append(s.entries, Entry{int32(i), int32(j)}), append(s.values, r.NormFloat64()*math.Exp(r.NormFloat64()))
			}
		}
	}
	for range strays {
		s.entries, s.values = append(s.entries, Entry{r.Int32N(int32(n)), r.Int32N(int32(n))}), append(s.values, r.NormFloat64())
	}
	return s
}

// matrix halves the unknowns with no separators, so that Analyse must find them.
func (s *sample) matrix(t *team.Team) *Matrix {
	tree := Tree{Node: make([]int32, len(s.diag))}
	var halve func(from, to int) int
	halve = func(from, to int) int {
		if to-from > s.leaf {
			left, right := halve(from, (from+to)/2), halve((from+to)/2, to)
			tree.Parent[left], tree.Parent[right] = int32(len(tree.Parent)), int32(len(tree.Parent))
			from = to
		}
		for i := from; i < to; i++ {
			tree.Node[i], tree.Order = int32(len(tree.Parent)), append(tree.Order, int32(i))
		}
		tree.Parent = append(tree.Parent, -1)
		return len(tree.Parent) - 1
	}
	halve(0, len(s.diag))
	m := Analyse(tree, []Element{{Unknowns: slices.Clone(tree.Order), Entries: s.entries, Values: s.values, Step: 1}}, func() bool { return false })
	m.Reserve(t, &Room{slices.Repeat([]float64{math.NaN()}, 1<<18)}) // as a failure on another mesh leaves it
	return m
}

func (s *sample) dense() *mat.SymDense {
	d := mat.NewSymDense(len(s.diag), nil)
	for k, e := range s.entries {
		if i, j := int(e.I), int(e.J); !math.IsInf(s.diag[i], 0) && !math.IsInf(s.diag[j], 0) {
			d.SetSym(i, j, d.At(i, j)+s.values[k])
		}
	}
	for i, v := range s.diag {
		if math.IsInf(v, 0) {
			v = math.Copysign(1, v)
		}
		d.SetSym(i, i, d.At(i, i)+v)
	}
	return d
}

func randomVector(r *rand.Rand, n int) []float64 {
	b := make([]float64, n)
	for i := range b {
		b[i] = r.NormFloat64()
	}
	return b
}

// residual returns that of a solution, relative to the sizes of its terms.
func (s *sample) residual(x, b []float64) float64 {
	d := s.dense()
	var product mat.VecDense
	product.MulVec(d, mat.NewVecDense(len(x), x))
	return floats.Distance(product.RawVector().Data, b, 2) / (mat.Norm(d, 1)*floats.Norm(x, 2) + floats.Norm(b, 2) + 1e-300)
}

func TestFactorsAgreeWithDenseAlgebra(t *testing.T) {
	delays := 0
	rapid.Check(t, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		n := 1 + r.IntN(150)
		s := newSample(r, n, 2+r.IntN(30), r.IntN(5), r.Float64())
		b := randomVector(r, n)
		for range r.IntN(4) {
			i := r.IntN(n)
			s.diag[i], b[i] = math.Inf(r.IntN(2)-1), 0
		}
		var eigen mat.EigenSym
		if !eigen.Factorize(s.dense(), false) || slices.ContainsFunc(eigen.Values(nil), func(v float64) bool { return math.Abs(v) < 1e-7 }) {
			t.Skip("nearly singular")
		}
		want, _ := slices.BinarySearch(eigen.Values(nil), 0)
		m := s.matrix(team.New())
		for _, threshold := range []float64{0.3, 0.01} {
			if negative, zero, end := m.Factor(s.diag, threshold, nil); negative != want || zero != 0 || end != Complete {
				t.Fatalf("got %d negative, %d zero and the ending %d; want %d negative", negative, zero, end, want)
			}
			x := slices.Clone(b)
			if m.Solve(x); !(s.residual(x, b) < 1e-11) {
				t.Fatalf("the residual is %g", s.residual(x, b))
			}
			for v := range m.nodes {
				delays += len(m.nodes[v].delayed())
			}
		}
	})
	if delays == 0 {
		t.Error("no pivot was delayed")
	}
}

// wide has fronts that take several packed passes.
func wide() (*sample, []float64) {
	r := rand.New(rand.NewPCG(1, 0))
	return newSample(r, 1100, 230, 3, 0.5), randomVector(r, 1100)
}

func TestParallelFactorsHaveTheSameBits(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	s, b := wide()
	var want []float64
	for _, cores := range []int{1, 2, 5} {
		runtime.GOMAXPROCS(cores)
		m, x := s.matrix(team.New()), slices.Clone(b)
		m.Factor(s.diag, 0.01, nil)
		if m.Solve(x); want == nil {
			want = x
		}
		if !slices.Equal(x, want) {
			t.Errorf("%d cores give other bits", cores)
		}
	}
	if !(s.residual(want, b) < 1e-11) {
		t.Errorf("the residual is %g", s.residual(want, b))
	}
}

func TestAFactorisationCanBeStopped(t *testing.T) {
	s, _ := wide()
	m := s.matrix(team.New())
	var asked atomic.Int32
	want, _, _ := m.Factor(s.diag, 0.01, func() bool { return asked.Add(1) < 0 })
	for _, after := range []int32{1, asked.Load() / 3} {
		var count atomic.Int32
		if _, _, end := m.Factor(s.diag, 0.01, func() bool { return count.Add(1) >= after }); end != Broken || count.Load() > after+20 {
			t.Errorf("stopped at question %d, it asked %d and ended with %d", after, count.Load(), end)
		}
	}
	if got, _, end := m.Factor(s.diag, 0.01, nil); got != want || end != Complete {
		t.Errorf("then it found %d negative and the ending %d, want %d", got, end, want)
	}
}

func TestSingularAndUndefinedMatricesAreReported(t *testing.T) {
	s := newSample(rand.New(rand.NewPCG(2, 0)), 120, 6, 0, 0)
	for k, e := range s.entries {
		if e.I == 50 || e.J == 50 {
			s.values[k] = 0
		}
	}
	s.diag[50] = 0
	m := s.matrix(nil)
	if _, zero, end := m.Factor(s.diag, 0.01, nil); zero != 1 || end != Complete {
		t.Errorf("an empty row gives %d zero and the ending %d", zero, end)
	}
	for k, e := range s.entries {
		was := s.values[k]
		s.values[k] = math.NaN()
		if _, _, end := m.Factor(s.diag, 0.01, nil); end != Broken {
			t.Fatalf("NaN at (%d, %d) gives the ending %d", e.I, e.J, end)
		}
		s.values[k] = was
	}
}

func TestAFactorisationDoesNotAllocate(t *testing.T) {
	s, b := wide()
	m := s.matrix(team.New())
	if n := testing.AllocsPerRun(2, func() { m.Factor(s.diag, 1e-5, nil); m.Solve(b) }); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

// BenchmarkProduct sets the tile kernel beside gonum's.
func BenchmarkProduct(b *testing.B) {
	const n, depth = 1024, 256
	stride := strideOf(n)
	a, c := randomVector(rand.New(rand.NewPCG(3, 0)), stride*depth), make([]float64, n*n)
	var p product
	p.reserve(n)
	for name, multiply := range map[string]func(){
		"own":   func() { p.set(c, a, a, stride, n, depth) },
		"gonum": func() { gonum.Implementation{}.Dsyrk(blas.Lower, blas.NoTrans, n, depth, 1, a, depth, 0, c, n) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				multiply()
			}
			b.ReportMetric(float64(b.N)*n*n*depth/float64(b.Elapsed().Nanoseconds()), "Gflop/s")
		})
	}
}

func TestASmallPivotIsExchangedOnlyUnderACarefulThreshold(t *testing.T) {
	s := &sample{entries: []Entry{{1, 0}}, values: []float64{1}, diag: []float64{1e-3, 0}, leaf: 2}
	m := s.matrix(nil)
	for threshold, paired := range map[float64]bool{1e-5: false, 0.01: true} {
		if negative, _, end := m.Factor(s.diag, threshold, nil); negative != 1 || end != Complete || m.nodes[0].pivots[0].paired != paired {
			t.Errorf("a threshold of %g gives the pivots %v, of which %d are negative", threshold, m.nodes[0].pivots, negative)
		}
	}
}
