package lanes

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// checkFans multiplies a matrix by a vector, so that all the sums share their factors, on either side.
// Small whole numbers keep the arithmetic exact.
func checkFans(t *testing.T, interpret func(code []uint32, left, mem []Vec)) {
	t.Helper()
	rapid.Check(t, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		rows, columns, table := 2+r.IntN(9), 1+r.IntN(5), r.IntN(2) == 0
		values := make([]Vec, (rows+1)*columns+rows)
		for i := range Flat(values) {
			Flat(values)[i] = float64(r.IntN(19) - 9)
		}
		b := NewBuilder()
		in := b.Reserve(len(values))
		x, y := rows*columns, (rows+1)*columns
		want := slices.Clone(values)
		for i := range rows {
			var terms []Term
			turned := r.IntN(2) == 0
			for j := range columns {
				switch a := i*columns + j; {
				case table:
					terms = append(terms, Term{FromTable(a), in.At(x + j)})
				case turned:
					terms = append(terms, Term{in.At(x + j), in.At(a)})
				default:
					terms = append(terms, Term{in.At(a), in.At(x + j)})
				}
				for l := range Width {
					want[y+i][l] += values[i*columns+j][l] * values[x+j][l]
				}
			}
			b.Store(in.At(y+i), in.At(y+i), terms...)
		}
		p := b.Program()
		if copy(p.Slots(in), values); !table {
			values = p.mem
		}
		if interpret(p.code, values, p.mem); !slices.Equal(p.Slots(in), want) {
			t.Fatalf("the slots are %v, want %v", p.Slots(in), want)
		}
		if fans := (rows + mostFanned - 1) / mostFanned; runsFans && len(p.code) != fans*(1+columns)+rows*(2+columns) {
			t.Fatalf("%d sums of %d terms take %d words, which is not %d fans", rows, columns, len(p.code), fans)
		}
	})
}

func TestSumsWithTheSameFactorsRunSideBySide(t *testing.T) { checkFans(t, run) }
