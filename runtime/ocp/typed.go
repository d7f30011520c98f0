package ocp

import (
	"fmt"
	"reflect"
	"sync"
	"unsafe"
)

// PhaseOf is a [Phase] read in the model's own types. None of its methods allocates.
type PhaseOf[X, U any] struct{ *Phase }

// ViewPhase returns a phase of s in the types X and U. It panics if they do not fit.
func ViewPhase[X, U any](s *Solution, phase int) PhaseOf[X, U] {
	p := &s.Phases[phase]
	mustHold[X](len(p.States))
	mustHold[U](len(p.Inputs))
	return PhaseOf[X, U]{p}
}

// State returns the state at time t.
func (p PhaseOf[X, U]) State(t float64) (x X) {
	p.StateAt(t, numbers(&x))
	return x
}

// Input returns the input at time t, as [Phase.InputAt] does.
func (p PhaseOf[X, U]) Input(t float64) (u U) {
	p.InputAt(t, numbers(&u))
	return u
}

// Costate returns the costate at time t, as [Phase.CostateAt] does.
func (p PhaseOf[X, U]) Costate(t float64) (costate X) {
	p.CostateAt(t, numbers(&costate))
	return costate
}

// LimitMultipliers returns the multipliers at time t of the limits on bare states and inputs.
func (p PhaseOf[X, U]) LimitMultipliers(t float64) (x X, u U) {
	mu := p.LimitMultipliersAt(t, p.work)
	copy(numbers(&x), mu)
	copy(numbers(&u), mu[len(p.States):])
	return x, u
}

// StateChange returns the derivative in d of the state at time t.
func (p PhaseOf[X, U]) StateChange(d *Sensitivity, t float64) (dx X) {
	d.Phases[p.index].StateAt(t, numbers(&dx))
	return dx
}

// InputChange returns the derivative in d of the input at time t.
func (p PhaseOf[X, U]) InputChange(d *Sensitivity, t float64) (du U) {
	d.Phases[p.index].InputAt(t, numbers(&du))
	return du
}

// SolutionOf is the [Solution] of a model with one phase, read in the model's own types.
// For several phases the generated solution has a [PhaseOf] for each instead.
type SolutionOf[X, U, P any] struct {
	*Solution
	PhaseOf[X, U]
}

// ViewSolution returns s in the types X, U and P. It panics if they do not fit.
func ViewSolution[X, U, P any](s *Solution) *SolutionOf[X, U, P] {
	mustHold[P](len(s.Parameters))
	return &SolutionOf[X, U, P]{s, ViewPhase[X, U](s, 0)}
}

// Params returns the free parameters.
func (s *SolutionOf[X, U, P]) Params() P { return Params[P](s.Solution) }

// Clone returns a copy that later solves leave alone.
func (s *SolutionOf[X, U, P]) Clone() *SolutionOf[X, U, P] {
	return ViewSolution[X, U, P](s.Solution.Clone())
}

// Params returns the free parameters of s as a P. It panics if they do not fit.
func Params[P any](s *Solution) (p P) {
	mustHold[P](len(s.Parameters))
	for i, parameter := range s.Parameters {
		numbers(&p)[i] = parameter.Value
	}
	return p
}

// Flatten copies the X, U and P of a point to x, u and p, and returns its T.
// It panics if those types hold anything but numbers.
func Flatten[X, U, P any](point Point[X, U, P], x, u, p []float64) (t float64) {
	mustBeNumbers[X]()
	mustBeNumbers[U]()
	mustBeNumbers[P]()
	copy(x, numbers(&point.X))
	copy(u, numbers(&point.U))
	copy(p, numbers(&point.P))
	return point.T
}

// numbers returns the memory of v, whose type has passed mustBeNumbers, as a slice.
// It has one entry too many if padding follows a last field of size zero.
func numbers[T any](v *T) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(v)), unsafe.Sizeof(*v)/8)
}

func mustHold[T any](n int) {
	if got := mustBeNumbers[T](); got != n {
		panic(fmt.Sprintf("ocp: %v holds %d numbers where the solution has %d; run go generate", reflect.TypeFor[T](), got, n))
	}
}

// mustBeNumbers returns how many numbers T holds, and panics if it holds anything else.
func mustBeNumbers[T any]() int {
	t := reflect.TypeFor[T]()
	if n, ok := counts.Load(t); ok {
		return n.(int)
	}
	n, ok := countNumbers(t)
	if !ok {
		panic(fmt.Sprintf("ocp: %v is not made of float64 alone, packed with no gaps", t))
	}
	counts.Store(t, n)
	return n
}

// counts maps a reflect.Type to the result of countNumbers.
var counts sync.Map

// countNumbers returns how many numbers t holds, and whether they are all of it and lie side by side.
func countNumbers(t reflect.Type) (n int, ok bool) {
	switch t.Kind() {
	case reflect.Float64:
		return 1, true
	case reflect.Array:
		n, ok = countNumbers(t.Elem())
		return n * t.Len(), ok && (t.Len() < 2 || t.Elem().Size() == uintptr(8*n))
	case reflect.Struct:
		for field := range t.Fields() {
			m, ok := countNumbers(field.Type)
			if !ok || m > 0 && field.Offset != uintptr(8*n) {
				return 0, false
			}
			n += m
		}
		return n, true
	}
	return 0, false
}
