package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/irrgen/irrgen/internal/ir"
	"github.com/irrgen/irrgen/runtime/ocp"
	"github.com/irrgen/irrgen/symbolic"
	"github.com/irrgen/irrgen/symbolic/model/testdata/accepted"
	"github.com/irrgen/irrgen/symbolic/model/testdata/accepted/lib"
)

func randomModel(t *testing.T, rng *rand.Rand) *accepted.Model {
	t.Helper()
	r := rng.Float64
	curve, err := ocp.NewTable1D([]float64{-5, -1, 0.5, 2, 5}, []float64{r(), r(), r(), r(), r()})
	if err != nil {
		t.Fatal(err)
	}
	surface, err := ocp.NewTable2D([]float64{-3, 0, 3}, []float64{-3, 1, 3}, [][]float64{{r(), r(), r()}, {r(), r(), r()}, {r(), r(), r()}})
	if err != nil {
		t.Fatal(err)
	}
	return &accepted.Model{
		Base: accepted.Base{Offset: r()}, A: 2*r() - 1, B: r(), Length: accepted.Metre(r()), Single: rng.Float32(),
		On: r() < 0.5, Mode: accepted.Mode(rng.IntN(3)), N: rng.IntN(4), Wait: time.Duration(rng.IntN(3e9)),
		Weights: [4]float64{r(), r(), r(), r()}, Spring: &lib.Spring{K: r(), Rest: r()}, Curve: curve, Map: &surface,
	}
}

// Each case must give what the compiled Go gives, and derivatives that match its differences.
func TestAcceptedGoMeansWhatTheCompilerSays(t *testing.T) {
	m := mustRead(t, program(t, "testdata/accepted"), "")
	path, g := m.Phases[0].Methods.Path, m.Graph
	if len(path.Constraints) != len(accepted.Cases) {
		t.Fatalf("%d constraints for %d cases", len(path.Constraints), len(accepted.Cases))
	}
	rng := rand.New(rand.NewPCG(1, 2))
	rows := make([]symbolic.Node, len(accepted.Cases))
	for i, c := range path.Constraints {
		rows[i] = c.V
	}
	failed := map[string]bool{}
	for range 200 {
		data := randomModel(t, rng)
		env := environment(m, data)
		x := []float64{4*rng.Float64() - 2, 4*rng.Float64() - 2, 4*rng.Float64() - 2}
		if panics := g.Eval([]symbolic.Node{path.Panics}, x, env)[0]; panics != 0 {
			t.Fatalf("a panic is predicted at %v", x)
		}
		for i, got := range g.Eval(rows, x, env) {
			c := accepted.Cases[i]
			if want := c.F(data, x[0], x[1], x[2]); !near(got, want, 1e-12) && !failed[c.Name] {
				failed[c.Name] = true
				t.Errorf("%s at %v is %v, want %v", c.Name, x, got, want)
			}
		}
	}
	for range 10 {
		checkDerivatives(t, m, &m.Phases[0].Path, environment(m, randomModel(t, rng)), randomInput(rng, &m.Phases[0].Path, -2, 2))
	}

	data := randomModel(t, rng)
	data.Mode = 7
	f := &m.Phases[0].Path
	if cost := g.Eval(f.Value, randomInput(rng, f, 0, 1), environment(m, data))[0]; !math.IsNaN(cost) {
		t.Errorf("where the model panics the cost is %v", cost)
	}
	want := []string{"Offset", "A", "B", "Length", "Single", "On", "Mode", "N", "Wait", "Weights[0]", "Weights[1]", "Weights[2]", "Weights[3]", "Spring.K", "Spring.Rest"}
	if got := ir.Names(m.Data); !slices.Equal(got, want) {
		t.Errorf("the data are %v, want %v", got, want)
	}
	if got := ir.Names(m.Tables); !slices.Equal(got, []string{"Curve", "Map"}) {
		t.Errorf("the tables are %v", got)
	}
}
