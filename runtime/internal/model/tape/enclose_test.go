package tape

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/irrgen/irrgen/runtime/internal/numeric/spline"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// tabulated returns data with a NaN and an infinity among them, and steps, lines, a curve and a monotone solid.
func tabulated(t *testing.T) *kernel.Env {
	t.Helper()
	x, y := []float64{-2, -0.5, 0, 1, 2.5}, []float64{1, -3, -3, 0.5, 2}
	steps, err := spline.NewPieces(x, y, false)
	if err != nil {
		t.Fatal(err)
	}
	lines, _ := spline.NewPieces(x, y, true) // the steps took these points
	curve, _ := spline.NewCurve(x, y)
	solid := spline.Monotonic([][]float64{{-1, 2}, {0, 1}, {-3, 3}}, []float64{1, 2, -1, 0, 4, 4, 2, -2})
	return &kernel.Env{Data: []float64{0.5, math.NaN(), -2, math.Inf(1), 3}, Tables: []kernel.Table{steps, lines, curve, solid}}
}

// randomProgram applies any operations to x0 and to earlier results, and makes each result an output.
func randomProgram(r *rand.Rand) string {
	var lines []string
	numbers, conditions := []string{"x0"}, []string{"0", "1"}
	assign := func(format string, args ...string) string {
		value := strings.NewReplacer("A", args[0], "B", args[1], "C", args[2]).Replace(format[strings.Index(format, " "):])
		name, _, _ := strings.Cut(format, " ")
		lines = append(lines, fmt.Sprintf("w%d = %s%s; y%[1]d = w%[1]d", len(lines), name, value))
		return fmt.Sprint("w", len(lines)-1)
	}
	one := func(of ...string) string { return of[r.IntN(len(of))] }
	number := func() string {
		return one(one(numbers...), one(numbers...), numbers[len(numbers)-1], one("0", "1", "-1", "2", "0.5", "-2.5", "d0", "d1", "d3"))
	}
	names := slices.Sorted(maps.Keys(operations))
	for range 1 + r.IntN(7) {
		name := one(one(names...), one(names...), one("Add", "Sub", "Mul", "Select", "Less", "Equal", "Lookup"))
		a, b, c := number(), number(), number()
		switch op := operations[name]; {
		case op.class == comparison:
			conditions = append(conditions, assign(name+" A B", a, b, c))
		case op.class == logic:
			conditions = append(conditions, assign(name+" A B"[:2*op.arity], one(conditions...), one(conditions...), c))
		case op == choose:
			numbers = append(numbers, assign("Select A B C", conditions[len(conditions)-1], b, c))
		case op == piece:
			which := one("0", "1")
			numbers = append(numbers, assign("Lookup A B 0 C 0 0 0", a, assign("Piece A B", a, which, c), which))
		case op == table:
			numbers = append(numbers, assign("Lookup "+one("A 0 0 2", "A B C 3")+" 0 0 0", a, b, c))
		case name == "Jn" || name == "Yn":
			numbers = append(numbers, assign(name+" A B", one("0", "1", "3"), b, c))
		case op != dItem:
			numbers = append(numbers, assign(name+" A B"[:2*op.arity], a, b, c))
		}
	}
	return strings.Join(lines, "\n")
}

func TestEnclosuresHoldEveryValue(t *testing.T) {
	r, env := rand.New(rand.NewPCG(1, 2)), tabulated(t)
	env.Scratch = make([]kernel.Vec, 16)
	in, out := make([]kernel.Vec, 1), make([]kernel.Vec, 16)
	for range 10_000 {
		program := randomProgram(r)
		tape := parse(t, program)
		from, width := float64(r.IntN(17)-8)/2, float64(r.IntN(9))/2
		if r.IntN(2) == 0 {
			from, width = 10*r.Float64()-5, math.Pow(10, 1-4*r.Float64())
		}
		e := tape.NewEncloser()
		e.Run(env, from, from+width, 0)
		for l := range in[0] {
			in[0][l] = from + width*[kernel.Lanes]float64{0, 1, 0.5, 0.25, r.Float64(), r.Float64(), r.Float64(), r.Float64()}[l]
		}
		tape.Run(env, in, out, kernel.Lanes)
		for l, x := range in[0] {
			for i, s := range e.Outputs {
				v := out[i][l]
				if v == 0 && math.Signbit(v) != math.Signbit(s.Lo) && (s.Lo == 0 || s.Hi == 0) {
					break // The sign of a zero is not kept.
				}
				if s.holds(v) || math.IsNaN(v) && (math.IsNaN(s.Lo) && math.IsNaN(s.Hi) || s.mayBeNaN()) {
					continue
				}
				if slack := 1e-12 * (1 + math.Abs(v)); s.Lo-slack <= v && v <= s.Hi+slack && slack < math.Inf(1) {
					break // Functions and tables keep the order only to rounding, and a later step may magnify that.
				}
				t.Fatalf("y%d is %v at %v, outside %v for %v to %v, in\n%s", i, v, x, s, from, from+width, program)
			}
		}
	}
}

func TestEnclosuresAreTight(t *testing.T) {
	nan := math.NaN()
	for program, want := range map[string][2]float64{
		"w0 = Sub x0 2; y0 = Mul w0 w0":                                           {0, 1},
		"y0 = Sin x0":                                                             {math.Sin(3), 1},
		"w0 = Neg x0; y0 = Sqrt w0":                                               {nan, nan},
		"w0 = Cos x0; y0 = Equal w0 w0":                                           {1, 1},
		"w0 = Item x0; y0 = Equal w0 w0":                                          {0, 1},
		"w0 = Item x0; w1 = Abs w0; y0 = LessEqual 0 w1":                          {0, 1},
		"w0 = Sin x0; w1 = Less w0 2; w2 = Select w1 w0 2; y0 = Less w2 w0":       {0, 0},
		"w0 = Less x0 5; w1 = Select w0 x0 5; y0 = Sub w1 x0":                     {0, 0},
		"w0 = Div x0 -8; w0 = Sub w0 0.1; w1 = Piece w0 0; y0 = Table 0 w1 0 0 0": {-3, -3},
	} {
		e := parse(t, program).NewEncloser()
		e.Run(tabulated(t), 1, 3, 0)
		if got := e.Outputs[0]; fmt.Sprint(got.Lo, got.Hi) != fmt.Sprint(want[0], want[1]) {
			t.Errorf("%s: got %v to %v, want %v", program, got.Lo, got.Hi, want)
		}
	}
}

func TestCrossingIsTheFirstStep(t *testing.T) {
	for program, want := range map[string]float64{
		"y0 = Less x0 2.5; y1 = Less 1.5 x0":   1.5,
		"w0 = Sub 7 x0; y0 = Less w0 x0":       3.5,
		"w0 = Mul x0 -4; y0 = Trunc w0":        1.25,
		"w0 = Div x0 0.5; y0 = RoundToEven w0": 1.25,
		"w0 = Sub 2 x0; y0 = Piece w0 0":       2,
		"w0 = Sin x0; y0 = Less w0 0":          math.Inf(1),
	} {
		e := parse(t, program).NewEncloser()
		if e.Run(tabulated(t), 1.125, 4, 0); e.Crossing != want {
			t.Errorf("%s: got %v, want %v", program, e.Crossing, want)
		}
	}
}

func TestFocusWorksOutOnlyWhatIsWanted(t *testing.T) {
	r, env := rand.New(rand.NewPCG(3, 4)), tabulated(t)
	for range 1000 {
		program := randomProgram(r)
		tape := parse(t, program)
		whole, e := tape.NewEncloser(), tape.NewEncloser()
		whole.Run(env, 1, 1.5, 0)
		e.Run(env, -3, -2, 0)
		want, wanted := slices.Clone(e.Outputs), make([]bool, len(e.Outputs))
		for i := range wanted {
			if wanted[i] = r.IntN(2) == 0; wanted[i] {
				want[i] = whole.Outputs[i]
			}
		}
		e.Focus(wanted)
		if e.Run(env, 1, 1.5, 0); fmt.Sprint(e.Outputs) != fmt.Sprint(want) {
			t.Fatalf("wanting %v gives %v, not %v, in\n%s", wanted, e.Outputs, want, program)
		}
	}
}
