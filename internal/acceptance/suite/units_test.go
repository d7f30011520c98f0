//go:build acceptance

package suite

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/irrgen/irrgen/runtime/kernel"
	"github.com/irrgen/irrgen/runtime/ocp"
)

// units gives the factor by which a change of units multiplies each named variable, the time and the cost.
type units map[string]float64

const timeUnit, costUnit = "time", "cost"

func (u units) of(names ...string) (factors []float64) {
	for _, name := range names {
		factors = append(factors, cmp.Or(u[name], 1))
	}
	return factors
}

// rewrite is a copy of a problem, to which constants can be added.
type rewrite struct {
	kernel.Problem
	added []func(consts []float64) float64
}

func newRewrite(p *kernel.Problem) *rewrite {
	r := &rewrite{Problem: *p}
	r.Phases = slices.Clone(p.Phases)
	r.Prepare = func(env *kernel.Env) {
		p.Prepare(env)
		for i, value := range r.added {
			env.Consts[p.Consts+i] = value(env.Consts)
		}
	}
	return r
}

// add returns the index of a new constant.
func (r *rewrite) add(value func(consts []float64) float64) int {
	r.added = append(r.added, value)
	r.Consts++
	return r.Consts - 1
}

func (r *rewrite) scaleBounds(bounds []kernel.Bound, vars []float64) (scaled []kernel.Bound) {
	for _, b := range bounds {
		times := func(i int) int { return r.add(func(consts []float64) float64 { return vars[b.Var] * consts[i] }) }
		lo, hi := times(b.Lo), times(b.Hi)
		if b.Lo == b.Hi {
			hi = lo
		}
		scaled = append(scaled, kernel.Bound{Var: b.Var, Lo: lo, Hi: hi, Source: b.Source})
	}
	return scaled
}

// scaleFunction returns v ↦ rows∘f(v/vars). The rows that are not listed keep their units.
func scaleFunction(f kernel.Function, vars, rows []float64) kernel.Function {
	rows = append(rows, slices.Repeat([]float64{1}, len(f.Rows)-len(rows))...)
	var inputs []float64
	for _, factor := range vars {
		inputs = append(inputs, 1/factor)
	}
	inputs = slices.Concat(inputs, slices.Repeat([]float64{1}, f.Aux), rows)
	derived := slices.Clone(rows)
	for _, e := range f.Jacobian {
		derived = append(derived, rows[e.I]/vars[e.J])
	}
	for _, e := range f.Hessian {
		derived = append(derived, 1/(vars[e.I]*vars[e.J]))
	}
	wrap := func(inner kernel.Func, outputs []float64) kernel.Func {
		var plain []kernel.Vec
		return func(env *kernel.Env, in, out []kernel.Vec, n int) {
			blocks := (n + kernel.Lanes - 1) / kernel.Lanes
			plain = append(plain[:0], in[:blocks*len(inputs)]...)
			scaleBlocks(plain, inputs)
			inner(env, plain, out, n)
			scaleBlocks(out[:blocks*len(outputs)], outputs)
		}
	}
	f.Value, f.Derive, f.Probe, f.Vary = wrap(f.Value, rows), wrap(f.Derive, derived), wrap(f.Probe, nil), nil
	return f
}

func scaleBlocks(blocks []kernel.Vec, factors []float64) {
	for i, factor := range factors {
		for at := i; factor != 1 && at < len(blocks); at += len(factors) {
			floats.Scale(factor, blocks[at][:])
		}
	}
}

// rescale returns the model as it would be written in other units.
func rescale(e erased, to units) erased {
	r, guesses := newRewrite(e.Problem), slices.Clone(e.guesses)
	params, times := to.of(e.Params...), to.of(timeUnit, timeUnit)
	var ends []float64
	for i := range r.Phases {
		phase := &r.Phases[i]
		states, inputs, rows := to.of(phase.States...), to.of(phase.Inputs...), to.of(costUnit)
		if phase.Path.Rows[1].Kind == kernel.Dynamic {
			rows = append(rows, states...)
		}
		signals := slices.Concat(states, states, inputs, inputs)
		ends = slices.Concat(ends, signals, times)
		phase.Path = scaleFunction(phase.Path, slices.Concat(signals, params, times), rows)
		phase.Bounds = r.scaleBounds(phase.Bounds, signals)
		if guess := guesses[i]; guess != nil {
			guesses[i] = func(s float64, x, u, p []float64) float64 {
				t := guess(s, x, u, p)
				floats.Mul(x, states)
				floats.Mul(u, inputs)
				floats.Mul(p, params)
				return t * times[0]
			}
		}
	}
	ends = append(ends, params...)
	r.Ends, r.EndBounds = scaleFunction(r.Ends, ends, to.of(costUnit)), r.scaleBounds(r.EndBounds, ends)
	return erased{&r.Problem, e.load, guesses}
}

// withIdleBounds adds limits of ±1e15 to every state, input, parameter and time.
func withIdleBounds(e erased) erased {
	r := newRewrite(e.Problem)
	lo, hi := r.add(func([]float64) float64 { return -1e15 }), r.add(func([]float64) float64 { return 1e15 })
	limit := func(bounds []kernel.Bound, first, count int) []kernel.Bound {
		for j := range count {
			bounds = append(slices.Clip(bounds), kernel.Bound{Var: first + j, Lo: lo, Hi: hi})
		}
		return bounds
	}
	for i := range r.Phases {
		phase, at := &r.Phases[i], r.PathVars(i)
		phase.Bounds = limit(limit(phase.Bounds, at.X, len(phase.States)), at.U, len(phase.Inputs))
		r.EndBounds = limit(r.EndBounds, r.EndVars(i).TF, 1)
	}
	r.EndBounds = limit(r.EndBounds, r.EndVars(0).P, len(r.Params))
	e.Problem = &r.Problem
	return e
}

// changesOfUnits returns changes of the time, the cost, a state and an input, each alone and both ways,
// and then changes of everything at once.
func changesOfUnits(p *kernel.Problem, random *rand.Rand) map[string]units {
	var states, inputs []string
	for _, phase := range p.Phases {
		states, inputs = append(states, phase.States...), append(inputs, phase.Inputs...)
	}
	inputs = append(inputs, p.Params...)
	changes := map[string]units{}
	for _, factor := range []float64{1e-6, 1e6} {
		for _, name := range []string{timeUnit, costUnit, states[random.IntN(len(states))], inputs[random.IntN(len(inputs))]} {
			changes[fmt.Sprintf("%s×%g", name, factor)] = units{name: factor}
		}
	}
	for draw := range 2 {
		all := units{}
		for _, name := range slices.Concat(states, inputs, []string{timeUnit, costUnit}) {
			all[name] = math.Pow(1e6, float64(random.IntN(3)-1))
		}
		changes[fmt.Sprint("all", draw)] = all
	}
	return changes
}

// sameAnswer checks that a solution in other units is the plain one, found with about the same effort.
func sameAnswer(t *testing.T, sol, plain *ocp.Solution, in units) {
	t.Helper()
	near(t, "cost", sol.Cost/in.of(costUnit)[0], plain.Cost, max(1e-4*math.Abs(plain.Cost), 1e-6))
	atMost(t, fmt.Sprintf("iterations (%d as written)", plain.Iterations), float64(sol.Iterations), 1.5*float64(plain.Iterations)+10)
	for i := range plain.Phases {
		got, want, clock := &sol.Phases[i], &plain.Phases[i], in.of(timeUnit)[0]
		near(t, "the final time", got.TF/clock, want.TF, 1e-2*want.TF)
		for j, factor := range in.of(want.States...) {
			var size, miss float64
			x, wantX := signal(got.StateAt, j), signal(want.StateAt, j)
			for _, time := range want.Mesh {
				size, miss = max(size, math.Abs(wantX(time))), max(miss, math.Abs(x(time*clock)/factor-wantX(time)))
			}
			atMost(t, "the change in "+want.States[j], miss, 2e-2*size+1e-6)
		}
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	for seed, name := range slices.Sorted(maps.Keys(kernels)) {
		e := kernels[name]
		changes := changesOfUnits(e.Problem, rand.New(rand.NewPCG(uint64(seed), 4)))
		for mesh, o := range map[string]ocp.Options{"refined": {}, "fixed": {Intervals: 40}} {
			if name == "springchain" && mesh == "refined" || name == "hypersensitive" && mesh == "fixed" {
				continue // the one would double the time of the test; the other has no meaning on an even mesh
			}
			t.Run(name+"/"+mesh, func(t *testing.T) {
				plain := e.problem().solve(t, o)
				t.Run("idle bounds", func(t *testing.T) { sameAnswer(t, withIdleBounds(e).problem().solve(t, o), plain, nil) })
				for label, to := range changes {
					t.Run(label, func(t *testing.T) { sameAnswer(t, rescale(e, to).problem().solve(t, o), plain, to) })
				}
			})
		}
	}
}
