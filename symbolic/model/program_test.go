package model

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// author writes random Go functions of three variables and some data. They branch, loop,
// alias, return early and sometimes panic, and they take roots and logs only under a guard.
type author struct {
	*rand.Rand
	strings.Builder
	functions int      // written so far, which later ones may call
	counters  []string // of the loops that are open
}

const preamble = `package cases

import "math"

type Data struct {
	A, B float64
	On   bool
	N    int
}

type pair struct {
	v   [3]float64
	sum float64
}

func (p *pair) add(x float64) { p.sum += x }

func tame(x float64) float64 { return x / math.Sqrt(1+x*x/9) }
`

func (a *author) one(of ...string) string { return of[a.IntN(len(of))] }

func (a *author) index() string {
	all := []string{"0", "1", "2", "d.N"}
	for _, i := range a.counters {
		all = append(all, i, "("+i+"+1)%3")
	}
	return a.one(all...)
}

func (a *author) place() string {
	return a.one("x", "y", "z", "*p", "s.sum", "s.v["+a.index()+"]", "t.v["+a.index()+"]", "list["+a.index()+"]")
}

func (a *author) number(depth int) string {
	if depth == 0 {
		return a.one(a.place(), a.place(), a.place(), "d.A", "d.B", "float64(k)", fmt.Sprintf("%.2f", 0.1+a.Float64()))
	}
	x, y := a.number(depth-1), a.number(a.IntN(depth))
	return fmt.Sprintf(a.one(
		"(%s + %s)", "(%s - %s)", "(%s * %s)", "(-(%s) * %s)", "(%s / (2 + math.Cos(%s)))", "min(%s, %s)", "max(%s, %s)",
		"(math.Sin(%s) + %s)", "math.Hypot(%s, 4+%s)", "(math.Pow(%s, 2) - %s)", "(f(%s) + %s)", "(math.Abs(%s) * %s)",
	), x, y)
}

func (a *author) condition(depth int) string {
	if depth > 0 {
		return fmt.Sprintf(a.one("(%s && %s)", "(%s || %s)", "(!(%s) && %s)", "((%s) == (%s))"), a.condition(depth-1), a.condition(0))
	}
	comparison := a.place() + a.one(" < ", " >= ") + a.number(a.IntN(2)) + " + 0.0123"
	return a.one(comparison, comparison, comparison, "d.On", "flag", "k%2 == 0", a.index()+" > d.N")
}

func (a *author) line(format string, args ...any) { fmt.Fprintf(a, format+"\n", args...) }

func (a *author) block(depth int) {
	for range 1 + a.IntN(2) {
		if depth > 0 && a.IntN(2) == 0 {
			a.compound(depth - 1)
		} else {
			a.simple()
		}
	}
}

func (a *author) simple() {
	switch a.IntN(16) {
	case 0:
		a.line("p = &%s", a.place())
	case 1:
		a.line(a.one("s, t = t, s", "t = s", "list = s.v[:]", "list = []float64{z, x, y}", "copy(list[1:], t.v[:])"))
	case 2:
		a.line("list = append(list[1:3:3], %s)", a.number(1))
	case 3:
		a.line(a.one("k++", "k = 3 - k", "k += d.N", "k /= 2"))
	case 4:
		a.line("flag = %s", a.condition(1))
	case 5:
		a.line("if r := %s; r > 0.05 {\n%s = math.%s(r)\n}", a.number(1), a.place(), a.one("Sqrt", "Log"))
	case 6:
		a.line("f = %s", a.one("math.Cos", "tame", "func(v float64) float64 { return v * y / 4 }"))
	case 7:
		a.line("s.add(tame(%s))", a.number(1))
	case 8:
		a.line("if %s {\nreturn %s\n}", a.condition(a.IntN(2)), a.number(1))
	case 9, 10:
		if len(a.counters) > 0 {
			i := a.one(a.counters...)
			a.line("if %s {\n%s\n}", a.condition(0), a.one("break", "continue", "break loop"+i, "continue loop"+i))
		}
	case 11:
		if a.functions > 0 && len(a.counters) == 0 {
			a.line("z = tame(F%d(d, y, x, z))", a.IntN(min(a.functions, 3)))
		}
	case 12:
		a.line("if %s > 2.5 {\npanic(x)\n}", a.place())
	default:
		// Go leaves open whether the left side is found before the calls on the right.
		a.line("{\nv := tame(%s)\n%s %s v\n}", a.number(2), a.place(), a.one("=", "+=", "-="))
	}
}

func (a *author) compound(depth int) {
	switch kind := a.IntN(4); {
	case kind == 0 && len(a.counters) < 2:
		i := fmt.Sprintf("i%d", a.Len())
		a.line("loop%s:", i)
		a.line(a.one("for %[1]s := range 3 {", "for %[1]s := 2; %[1]s >= 0; %[1]s-- {", "for %[1]s := range s.v {"), i)
		a.line("if %[1]s > 5 {\ncontinue loop%[1]s\n}", i)
		a.counters = append(a.counters, i)
		a.block(depth)
		a.counters = a.counters[:len(a.counters)-1]
	case kind == 1:
		a.line("switch {\ncase %s:", a.condition(0))
		a.block(depth)
		a.line("%s\ncase %s:", a.one("", "", "fallthrough"), a.condition(1))
		a.block(depth)
		a.line("default:")
		a.simple()
	default:
		a.line("if %s {", a.condition(a.IntN(3)))
		if a.block(depth); a.IntN(2) == 0 {
			a.line("} else {")
			a.block(depth)
		}
	}
	a.line("}")
}

// write returns a package with n functions, F0 and so on, listed in All.
func (a *author) write(n int) string {
	a.line(preamble)
	var names []string
	for ; a.functions < n; a.functions++ {
		names = append(names, fmt.Sprintf("F%d", a.functions))
		a.line("func F%d(d Data, x, y, z float64) float64 {", a.functions)
		a.line("s, t := pair{v: [3]float64{x, y, z}}, pair{v: [3]float64{y * z, d.A, 0.7}}")
		a.line("p, list, k, flag, f := &s.v[1], t.v[:], 1, x > y, math.Sin")
		for range 3 {
			a.block(min(a.functions/4+1, 3))
		}
		a.line("if flag {\nx = -x\n}")
		a.line("return x + 2*y + 3*z + *p*list[0] + s.sum*t.v[2] + s.v[0]*s.v[2] + f(float64(k))\n}")
	}
	a.line("var All = [...]func(Data, float64, float64, float64) float64{%s}", strings.Join(names, ", "))
	return a.String()
}
