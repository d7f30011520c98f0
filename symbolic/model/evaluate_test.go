package model

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/irrgen/irrgen/internal/ir"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// near reports whether two numbers agree to a tolerance, relative to 1 + their size. NaN agrees with NaN.
func near(got, want, tolerance float64) bool {
	return got == want || math.IsNaN(got) && math.IsNaN(want) || math.Abs(got-want) <= tolerance*(1+min(math.Abs(got), math.Abs(want)))
}

// access follows Field.Access from v.
func access(v reflect.Value, path string) reflect.Value {
	for _, step := range strings.FieldsFunc(path, func(r rune) bool { return strings.ContainsRune(".[]", r) }) {
		if i, err := strconv.Atoi(step); err == nil {
			v = reflect.Indirect(v).Index(i)
		} else {
			v = reflect.Indirect(v).FieldByName(step)
		}
	}
	return v
}

// environment does for a value of the model what generated code does: it loads and prepares.
func environment(m *ir.Model, data any) *kernel.Env {
	env := &kernel.Env{}
	for _, f := range m.Data {
		x := 0.0
		if v := access(reflect.ValueOf(data), f.Access); v.Kind() != reflect.Bool {
			x = v.Convert(reflect.TypeFor[float64]()).Float()
		} else if v.Bool() {
			x = 1
		}
		env.Data = append(env.Data, x)
	}
	for _, f := range m.Tables {
		env.Tables = append(env.Tables, access(reflect.ValueOf(data), f.Access).Interface().(kernel.Table))
	}
	env.Consts = m.Graph.Eval(m.Consts, nil, env)
	return env
}

// randomInput returns a point for f with its variables between lo and hi, and what measures time near 1.
func randomInput(rng *rand.Rand, f *ir.Function, lo, hi float64) []float64 {
	in := make([]float64, f.Vars+f.Aux+len(f.Rows))
	for i := range in {
		in[i] = lo + (hi-lo)*rng.Float64()
		if f.Aux > 0 && f.Vars-1 <= i && i < f.Vars+f.Aux {
			in[i] = 0.5 + rng.Float64()/2
		}
	}
	return in
}

// derived returns the rows of f and their dense Jacobian, followed by the gradient of λ·rows and its dense Hessian.
func derived(m *ir.Model, f *ir.Function, env *kernel.Env, in []float64) (values []float64, slopes [][]float64) {
	out, rows := m.Graph.Eval(f.Derive, in, env), len(f.Rows)
	values = append(slices.Clone(out[:rows]), make([]float64, f.Vars)...)
	for range values {
		slopes = append(slopes, make([]float64, f.Vars))
	}
	for k, e := range f.Jacobian {
		slopes[e.I][e.J] = out[rows+k]
		values[rows+int(e.J)] += in[f.Vars+f.Aux+int(e.I)] * out[rows+k]
	}
	for k, e := range f.Hessian {
		h := out[rows+len(f.Jacobian)+k]
		slopes[rows+int(e.I)][e.J], slopes[rows+int(e.J)][e.I] = h, h
	}
	return values, slopes
}

// checkDerivatives compares the Jacobian, the Hessian and Vary with central differences, absent entries too.
func checkDerivatives(t *testing.T, m *ir.Model, f *ir.Function, env *kernel.Env, in []float64) {
	t.Helper()
	const step = 1e-6
	values, slopes := derived(m, f, env, in)
	compare := func(what string, i int, got float64, above, below []float64) {
		t.Helper()
		want := (above[i] - below[i]) / (2 * step)
		if math.IsNaN(got) || !near(got, want, 1e-5+1e-8*math.Abs(values[i])) {
			name := "the gradient in variable " + strconv.Itoa(i-len(f.Rows))
			if i < len(f.Rows) {
				name = "row " + strconv.Itoa(i) + ", " + f.Rows[i].Name + ","
			}
			t.Errorf("%s: the slope of %s in %s is %v, want %v", m.Type.Obj().Name(), name, what, got, want)
		}
	}
	for j := range f.Vars {
		moved := func(by float64) []float64 {
			in := slices.Clone(in)
			in[j] += by
			values, _ := derived(m, f, env, in)
			return values
		}
		above, below := moved(step), moved(-step)
		for i := range values {
			compare("variable "+strconv.Itoa(j), i, slopes[i][j], above, below)
		}
	}

	env.DData = make([]float64, len(env.Data))
	for k, field := range m.Data {
		if field.Type.Underlying().String() == "float64" && !math.IsInf(env.Data[k], 0) {
			env.DData[k] = env.Data[k] * math.Sin(float64(k+1))
		}
	}
	env.DConsts = m.Graph.Eval(m.DConsts, nil, env)
	moved := func(by float64) []float64 {
		other := &kernel.Env{Data: slices.Clone(env.Data), Tables: env.Tables}
		for k, d := range env.DData {
			other.Data[k] += by * d
		}
		other.Consts = m.Graph.Eval(m.Consts, nil, other)
		values, _ := derived(m, f, other, in)
		return values
	}
	above, below := moved(step), moved(-step)
	for i, got := range m.Graph.Eval(f.Vary, in, env) {
		compare("the data", i, got, above, below)
	}
}
