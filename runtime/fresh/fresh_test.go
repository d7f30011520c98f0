package fresh

import (
	"math"
	"strings"
	"testing"

	"github.com/irrgen/irrgen/runtime/kernel"
	"github.com/irrgen/irrgen/runtime/ocp"
)

// formula is what the model's Dynamics computes; the tests change it under a fixed record.
var formula func(x, k float64) float64

type spring struct{ Data *struct{ k float64 } }

func (m spring) Dynamics(p ocp.Point[float64, ocp.None, ocp.None]) float64 {
	return formula(p.X, m.Data.k)
}

func TestAudit(t *testing.T) {
	const recorded = "w0 = Mul x0 x0; w1 = Mul d0 d0; w2 = Sub w0 w1; w3 = Less x0 300; y0 = Select w3 w2 0"
	model := &kernel.Model[spring]{
		Problem: &kernel.Problem{Name: "spring", Data: []string{"Data.k"}, Phases: []kernel.Phase{{States: []string{"X"}}}},
		Load:    func(m *spring, env *kernel.Env) { env.Data[0] = m.Data.k },
	}
	below := func(limit float64, f func(x, k float64) float64) func(x, k float64) float64 {
		return func(x, k float64) float64 {
			if x < limit {
				return f(x, k)
			}
			return 0
		}
	}
	squares := func(x, k float64) float64 { return x*x - k*k }
	for name, c := range map[string]struct {
		formula func(x, k float64) float64
		stale   bool
	}{
		"the same":             {below(300, squares), false},
		"factored":             {below(300, func(x, k float64) float64 { return (x - k) * (x + k) }), false},
		"fused":                {below(300, func(x, k float64) float64 { return math.FMA(x, x, -k*k) }), false},
		"with a term times 0":  {below(300, func(x, k float64) float64 { return squares(x, k) + 0*math.Sqrt(x) }), false},
		"panicking at times":   {below(300, func(x, k float64) float64 { return []float64{squares(x, k)}[int(k/100)] }), false},
		"a part in a billion":  {below(300, func(x, k float64) float64 { return squares(x, k) * (1 + 1e-9) }), true},
		"the threshold moved":  {below(300.001, squares), true},
		"the datum's sign cut": {below(300, func(x, k float64) float64 { return x*x - k*math.Abs(k) }), true},
	} {
		formula = c.formula
		r := &Record[spring]{
			Shapes:  []string{"{Data?}", "", "{}", "{}"},
			Phases:  []Phase[spring]{PhaseOf[float64, ocp.None, ocp.None](func(m *spring) any { return m })},
			Methods: map[string]string{"Dynamics": recorded},
		}
		if err := r.audit(model); (err != nil) != c.stale || c.stale && !strings.HasPrefix(err.Error(), "spring.Dynamics has changed") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
