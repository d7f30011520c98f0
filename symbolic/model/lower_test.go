package model

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/irrgen/irrgen/examples/estimation"
	"github.com/irrgen/irrgen/examples/goddard"
	"github.com/irrgen/irrgen/examples/quadrotor"
	"github.com/irrgen/irrgen/examples/springchain"
	"github.com/irrgen/irrgen/internal/ir"
	"github.com/irrgen/irrgen/runtime/kernel"
	"github.com/irrgen/irrgen/symbolic/model/testdata/lowered"
)

func TestLowering(t *testing.T) {
	p := program(t, "testdata/lowered")
	chain := springchain.Chain{}.Defaults()
	for _, data := range []any{
		lowered.Rocket{Rocket: goddard.Rocket{}.Defaults()}, lowered.Drone{Drone: quadrotor.Drone{}.Defaults()},
		lowered.Chain{Chain: &chain}, lowered.Shaker{Shaker: estimation.Shaker{}.Defaults()}, lowered.Tip{},
	} {
		name := reflect.TypeOf(data).Name()
		t.Run(name, func(t *testing.T) { checkAgainstMethods(t, mustRead(t, p, name), data) })
	}
	t.Run("Rules", func(t *testing.T) { checkRules(t, mustRead(t, p, "Rules")) })
	t.Run("Relay", func(t *testing.T) { checkPhases(t, mustRead(t, p, "Relay")) })
}

// checkAgainstMethods compares the cost and dynamic rows with the compiled methods.
func checkAgainstMethods(t *testing.T, m *ir.Model, data any) {
	rng := rand.New(rand.NewPCG(3, 4))
	phase, env := &m.Phases[0], environment(m, data)
	layout := kernel.Problem{Params: ir.Names(m.P.Fields), Phases: []kernel.Phase{{States: ir.Names(phase.X.Fields), Inputs: ir.Names(phase.U.Fields)}}}
	v, in := layout.PathVars(0), randomInput(rng, &phase.Path, 0.2, 1)
	h := in[v.Share] * in[v.Duration]

	dynamics := reflect.ValueOf(data).MethodByName("Dynamics")
	point := reflect.New(dynamics.Type().In(0)).Elem()
	access(point, "T").SetFloat(in[v.T0] + in[v.S]*in[v.Duration])
	set := func(name string, vector ir.Vector, first int) {
		for i, f := range vector.Fields {
			access(point, name+f.Access).SetFloat(in[first+i])
		}
	}
	set("X", phase.X, v.X)
	set("U", phase.U, v.U)
	set("P", m.P, v.P)
	want := []float64{0}
	if cost := reflect.ValueOf(data).MethodByName("RunningCost"); cost.IsValid() {
		want[0] = h * cost.Call([]reflect.Value{point})[0].Float()
	}
	rate := dynamics.Call([]reflect.Value{point})[0]
	for i, f := range phase.X.Fields {
		want = append(want, in[v.DX+i]-h*access(rate, f.Access).Float())
	}
	if got := m.Graph.Eval(phase.Path.Value, in, env); !slices.EqualFunc(got, want, func(a, b float64) bool { return near(a, b, 1e-12) }) {
		t.Errorf("the rows are %v, want %v", got, want)
	}
	for _, e := range phase.Path.Jacobian {
		if j := int(e.J); v.DU <= j && j < v.P || v.DX <= j && j < v.U && j-v.DX != int(e.I)-1 {
			t.Errorf("the Jacobian has the structural zero %v", e)
		}
	}
	checkDerivatives(t, m, &phase.Path, env, in)
	checkDerivatives(t, m, &m.Ends, env, randomInput(rng, &m.Ends, 0.2, 1))
}

// listing prints rows with their values, and then bounds.
func listing(m *ir.Model, f *ir.Function, bounds []kernel.Bound, env *kernel.Env, in []float64) string {
	var lines []string
	kinds := []string{"cost", "dynamic", "differential", "algebraic", "inequality", "integral"}
	for i, value := range m.Graph.Eval(f.Value, in, env) {
		row := f.Rows[i]
		line := fmt.Sprintf("%s %s = %v in [%v, %v]", kinds[row.Kind], row.Name, value, env.Consts[row.Lo], env.Consts[row.Hi])
		if row.Soft {
			line += fmt.Sprint(" at ", env.Consts[row.Price])
		}
		lines = append(lines, line)
	}
	for _, b := range bounds {
		lines = append(lines, fmt.Sprintf("variable %d in [%v, %v]", b.Var, env.Consts[b.Lo], env.Consts[b.Hi]))
	}
	return "\n" + strings.Join(lines, "\n")
}

func checkListing(t *testing.T, got, want string) {
	t.Helper()
	if got != strings.ReplaceAll(want, "\t", "") {
		t.Errorf("got%s\nwant%s", got, want)
	}
}

func checkRules(t *testing.T, m *ir.Model) {
	phase := &m.Phases[0]
	if got, want := slices.Concat(ir.Names(phase.X.Fields), ir.Names(phase.U.Fields), ir.Names(m.P.Fields)),
		[]string{"Pos", "Vel", "Wheel[0].Pos", "Wheel[0].Vel", "U", "P[0]"}; !slices.Equal(got, want) {
		t.Errorf("the variables are %v, want %v", got, want)
	}
	if phase.Methods.Boundary == nil || phase.Methods.Dynamics != nil {
		t.Errorf("the methods are %+v", phase.Methods)
	}
	on, off := environment(m, lowered.Rules{Max: 2, Price: 8, On: true}), environment(m, lowered.Rules{Max: 2, Price: 8})
	// X, DX, U, DU, P, T0, Duration, S, Share, which make h = 2, T = 3, XDot = (4, 3, 0, 0) and UDot = 5.
	in := []float64{2, 3, 5, 7, 8, 6, 0, 0, 4, 10, 1, 1, 4, 0.5, 0.5}
	checkListing(t, listing(m, &phase.Path, phase.Bounds, on, in), `
		cost cost = 0 in [0, 0]
		differential p.XDot.Pos = 2 in [0, 0]
		differential m.Max * (p.XDot.Vel + 1) = 8 in [0, 0]
		algebraic p.X.Wheel[:][0].Pos = 2 in [0, 0]
		algebraic p.X.Wheel[:][0].Vel = 2 in [0, 0]
		differential max(-p.XDot.Wheel[0].Pos, 1) / p.U = -12 in [0, 0]
		inequality p.UDot = 2.5 in [-Inf, 4]
		inequality p.T = 1.5 in [0, +Inf]
		inequality p.X.Vel = 0.5 in [-Inf, 0]
		inequality 2 * p.U = 2.5 in [0, +Inf]
		inequality 2 * p.U #2 = 2 in [-Inf, 0]
		inequality p.U = 2 in [5, 5] at 8
		integral p.U * p.U = 32 in [-Inf, 6]
		algebraic p.U * p.X.Pos = 3.5 in [0, 0]
		inequality p.U #2 = -0.5 in [-Inf, 0]
		variable 8 in [-2, 2]
		variable 0 in [1, +Inf]
		variable 8 in [3, 3]
		variable 1 in [-1, +Inf]
		variable 1 in [-Inf, 7]`)
	if got := listing(m, &phase.Path, phase.Bounds, off, in); !strings.Contains(got, "p.U * p.X.Pos = 0 in [-Inf, +Inf]") || !strings.HasSuffix(got, "variable 1 in [-Inf, +Inf]") {
		t.Errorf("switched off:%s", got)
	}
	for _, e := range phase.Path.Hessian {
		if e.I == 5 || e.J == 5 {
			t.Errorf("the equations are linear in the slope of Vel, but the Hessian has %v", e)
		}
	}
	checkDerivatives(t, m, &phase.Path, on, randomInput(rand.New(rand.NewPCG(5, 6)), &phase.Path, 1, 2))

	ends := []float64{1, 0, 0, 0, 4, 0, 0, 0, 0, 6, 1, 8, 0}
	const always = `
		variable 12 in [0, 9]
		variable 0 in [2, 2]`
	checkListing(t, listing(m, &m.Ends, m.EndBounds, on, ends), `
		cost cost = 0 in [0, 0]
		algebraic &e.XF.Pos = 3 in [0, 0]
		inequality e.UF = 6 in [0, +Inf] at 2
		algebraic e.TF - e.T0 = 2 in [0, 0]`+always+`
		variable 10 in [-Inf, +Inf]`)
	if got := listing(m, &m.Ends, m.EndBounds, off, ends); !strings.HasSuffix(got, "variable 10 in [0, 0]") {
		t.Errorf("T0 is not mentioned, so it should be 0:%s", got)
	}
}

func checkPhases(t *testing.T, m *ir.Model) {
	env := environment(m, lowered.Relay{Gap: 1, Second: &lowered.Decay{Rate: 3}})
	if len(m.Phases) != 2 || m.Phases[0].Name != "First" || m.Phases[1].Access != ".Second" {
		t.Fatalf("the phases are %+v", m.Phases)
	}
	in := []float64{1, 4, 0, 0, 4, 0, 0.5} // X, DX, P, T0, Duration, S, Share
	checkListing(t, listing(m, &m.Phases[0].Path, nil, env, in), "\ncost cost = 0 in [0, 0]\ndifferential X = 4 in [0, 0]")
	checkListing(t, listing(m, &m.Phases[1].Path, nil, env, in), "\ncost cost = 0 in [0, 0]\ndynamic X = 10 in [0, 0]")
	// X0, XF, T0 and TF of each phase, then P.
	checkListing(t, listing(m, &m.Ends, m.EndBounds, env, []float64{0, 2, 0, 1, 7, 0, 1, 5, 10}), `
		cost cost = 25 in [0, 0]
		algebraic second.X0 = 4 in [0, 0]
		variable 6 in [-Inf, 3]
		variable 2 in [0, 0]`)
}
