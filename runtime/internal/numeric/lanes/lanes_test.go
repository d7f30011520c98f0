package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	_ "github.com/irrgen/irrgen/internal/testkit/seeded"
)

func randomVec(r *rand.Rand) (v Vec) {
	for l := range v {
		v[l] = 0.5 + r.Float64()
	}
	return v
}

// randomProgram returns a loaded program, the span of its results and their true values.
func randomProgram(r *rand.Rand, fans bool) (*Program, Span, []Vec) {
	b := NewBuilder()
	b.fans = fans
	in := b.Reserve(4)
	refs, values := []Ref{b.Const(1), b.Const(0.25)}, []Vec{{1, 1, 1, 1, 1, 1, 1, 1}, {0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25}}
	for i := range in.Len {
		refs, values = append(refs, in.At(i)), append(values, randomVec(r))
	}
	for range 12 {
		k := r.IntN(len(refs))
		v := values[k]
		if r.IntN(4) == 0 { // −1/v, squared to keep every value positive
			recip := b.NegRecip(refs[k])
			for l := range v {
				v[l] = 1 / (v[l] * v[l])
			}
			refs, values = append(refs, b.Sum(Zero, Term{recip, recip})), append(values, v)
			continue
		}
		var terms []Term
		for range r.IntN(4) {
			i, j := r.IntN(6), r.IntN(len(refs))
			terms = append(terms, Term{refs[i], refs[j]}, Term{Zero, refs[j]})
			for l := range v {
				v[l] += values[i][l] * values[j][l]
			}
		}
		refs, values = append(refs, b.Sum(refs[k], terms...)), append(values, v)
	}
	out := b.Keep(refs[len(refs)-5:])
	p := b.Program()
	copy(p.Slots(in), values[2:])
	return p, out, values[len(values)-5:]
}

func checkInterpreter(t *testing.T, interpret func(code []uint32, left, mem []Vec), fans bool) {
	t.Helper()
	rapid.Check(t, func(t *rapid.T) {
		p, out, want := randomProgram(rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), fans)
		interpret(p.code, p.mem, p.mem)
		for i, got := range p.Slots(out) {
			for l := range got {
				if math.Abs(got[l]-want[i][l]) > 1e-11*want[i][l] {
					t.Fatalf("result %d is %v, want %v", i, got, want[i])
				}
			}
		}
	})
}

func TestProgramsComputeWhatWasBuilt(t *testing.T) {
	checkInterpreter(t, run, runsFans)
	checkInterpreter(t, runGo, false)
}

func TestMapMovesOnlyLiveLanes(t *testing.T) {
	index := func(b, slot, lane int) int32 {
		return int32([]int{1 + 8*b + lane, 0, 40 - 8*b - lane, 41 + 8*b + lane}[slot])
	}
	m := NewMap(4, []uint8{8, 3}, func(b, slot int) (at Entries) {
		for l := range at {
			at[l] = index(b, slot, l)
		}
		return at
	})
	v := make([]float64, 53)
	for i := range v {
		v[i] = float64(i)
	}
	sum, set, want := make([]float64, len(v)), make([]float64, len(v)), make([]float64, len(v))
	slots := make([]Vec, 4)
	for b := range m.Blocks() {
		m.Gather(slots, v, b, 0)
		Scale(slots, []float64{2, 2, 2, 2})
		m.Add(sum, slots, b, 0)
		m.Set(set, slots, b, 0)
		for s := range slots {
			for l := range m.Live(b) {
				want[m.At(b, s, l)] = 2 * v[index(b, s, l)]
			}
		}
	}
	if !slices.Equal(sum, want) || !slices.Equal(set, want) {
		t.Errorf("added %v\nset   %v\nwant  %v", sum, set, want)
	}
}

func TestDowndateKeepsToItsRows(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	random := func(n int) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = r.NormFloat64()
		}
		return v
	}
	const stride = 16
	for n := range 14 {
		a, p, u, q, v := random(stride*stride), random(stride)[:n], random(stride), random(stride)[:n], random(stride)
		got := slices.Clone(a)
		Downdate(got, stride, p, u, q, v)
		for i := range stride {
			for j := range stride {
				want := a[i*stride+j]
				if i < n && j <= i {
					want -= p[i]*u[j] + q[i]*v[j]
				} else if i < n && j <= i+3 {
					continue
				}
				if math.Abs(got[i*stride+j]-want) > 1e-14 {
					t.Fatalf("order %d: entry %d, %d is %v, want %v", n, i, j, got[i*stride+j], want)
				}
			}
		}
	}
}

func TestSubstitutionsInvertATriangle(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r, n := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), rapid.IntRange(1, 14).Draw(t, "order")
		first, dense, b := r.IntN(n+1), mat.NewTriDense(n, mat.Lower, nil), mat.NewVecDense(n, nil)
		var l []float64
		for k := range n {
			dense.SetTri(k, k, 1)
			b.SetVec(k, r.NormFloat64())
			for j := 0; j < k && k >= first; j++ {
				l = append(l, r.Float64()-0.5)
				dense.SetTri(k, j, l[len(l)-1])
			}
		}
		check := func(substitute func(x, l []float64, first int), a mat.Matrix) {
			x := slices.Repeat([]float64{math.NaN()}, n+3)[:n]
			copy(x, b.RawVector().Data)
			substitute(x, l, first)
			var got mat.VecDense
			if got.MulVec(a, mat.NewVecDense(n, x)); !mat.EqualApprox(&got, b, 1e-12) {
				t.Fatalf("the product is %v, want %v", got.RawVector().Data, b.RawVector().Data)
			}
		}
		check(Forward, dense.T())
		check(Backward, dense)
	})
}
