package ocp_test

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/irrgen/irrgen/runtime/ocp"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("error %v, want one with %q", err, text)
	}
}

func TestTableAtKnots(t *testing.T) {
	x, y := []float64{0, 1, 2, 4}, []float64{0, 0, 1, 1}
	table := must(ocp.NewTable1D(x, y))
	for i, knot := range x {
		if got := table.At(knot); got != y[i] {
			t.Errorf("At(%v) = %v, want %v", knot, got, y[i])
		}
		for order := range 3 {
			below, above := table.Partial(math.Nextafter(knot, -9), 0, order, 0), table.Partial(math.Nextafter(knot, 9), 0, order, 0)
			if math.Abs(below-above) > 1e-14 {
				t.Errorf("derivative %d jumps from %v to %v at %v", order, below, above, knot)
			}
		}
	}
	for outside, end := range map[float64]float64{-1: 0, 5: 4} {
		want := table.At(end) + (outside-end)*table.Partial(end, 0, 1, 0)
		if got := table.At(outside); math.Abs(got-want) > 1e-14 {
			t.Errorf("At(%v) = %v, want %v on the tangent", outside, got, want)
		}
	}
	if y[2] = 9; table.At(2) != 1 {
		t.Error("the table shares its caller's slice")
	}
	if !math.IsNaN(table.At(math.NaN())) || !math.IsNaN(ocp.Table1D{}.At(1)) || !math.IsNaN(ocp.Table2D{}.At(1, 1)) {
		t.Error("NaN, or an empty table, gave a number")
	}
}

func TestDegenerateTables(t *testing.T) {
	if calm := must(ocp.NewTable1D([]float64{0, 1, 2}, []float64{0, 0, 0})); calm.At(0.7) != 0 || calm.At(9) != 0 {
		t.Error("a table of zeros is not zero")
	}
	if line := must(ocp.NewTable1D([]float64{1, 3}, []float64{2, 6})); line.At(2) != 4 || line.At(5) != 10 || line.Range() != (ocp.Range{Lo: 1, Hi: 3}) {
		t.Error("two points do not give their line")
	}
	for want, xy := range map[string][2][]float64{
		"x[2] = 1 repeats":         {{0, 1, 1}, {0, 0, 0}},
		"x[2] = 1 is below the 2":  {{0, 2, 1}, {0, 0, 0}},
		"at least two values":      {{0}, {0}},
		"x has 2 values and y has": {{0, 1}, {0}},
		"y[1] is NaN":              {{0, 1}, {0, math.NaN()}},
		"x[1] is +Inf":             {{0, math.Inf(1)}, {0, 0}},
		"overflow":                 {{0, 1e-200, 2e-200}, {0, 1, 0}},
	} {
		_, err := ocp.NewTable1D(xy[0], xy[1])
		wantError(t, err, want)
	}
	_, err := ocp.NewTable2D([]float64{0, 1}, []float64{0, 1}, [][]float64{{1, 2}, {3}})
	wantError(t, err, "z[1] has 1")
}

func TestTableJSON(t *testing.T) {
	var tables struct {
		A    ocp.Table1D
		B    *ocp.Table2D
		None ocp.Table1D
	}
	const text = `{"A":{"x":[0,1],"y":[2,3]},"B":{"x":[0,1],"y":[0,2],"z":[[1,2],[3,4]]},"None":null}`
	if err := json.Unmarshal([]byte(text), &tables); err != nil {
		t.Fatal(err)
	}
	if got := string(must(json.Marshal(tables))); got != text || tables.B.At(1, 0) != 3 {
		t.Errorf("read back as %s", got)
	}
	for text, want := range map[string]string{
		`{"x": [0, 1], "y": [1, null]}`:           "y: at index 1: found null",
		`{"x": [0, 1], "X": [0, 2], "y": [1, 2]}`: "given twice",
		`{"x": [0, 1], "y": [1, 2], "z": []}`:     `unknown key "z"`,
	} {
		wantError(t, json.Unmarshal([]byte(text), &tables.A), want)
	}
}

func TestCSVNamesTheLineOfABadKnot(t *testing.T) {
	read := func(text string) *ocp.CSV { return must(ocp.ReadCSV(strings.NewReader(text))) }
	_, err := read("Wind\nh,v\n0,1\n\n5,2\n5,3\n").Table1D()
	wantError(t, err, "line 6, column h: 5 repeats the value before it")
	_, err = read(",0,2,1\n0,1,2,3\n1,4,5,6\n").Table2D()
	wantError(t, err, "line 1, column 4: 1 is below the 2 before it")
	_, err = read("a,b,c\n1,2,3\n2,3,4\n").Table1D()
	wantError(t, err, "needs two columns, not 3 (a, b, c)")
}

func FuzzTableJSON(f *testing.F) {
	f.Add(`{"x":[0,1],"y":[0,2],"z":[[1,2],[3,4]]}`)
	f.Fuzz(func(t *testing.T, text string) {
		var table ocp.Table2D
		if table.UnmarshalJSON([]byte(text)) != nil {
			return
		}
		if again := new(ocp.Table2D); json.Unmarshal(must(json.Marshal(table)), again) != nil {
			t.Error("a table that was read cannot be written and read again")
		}
	})
}
