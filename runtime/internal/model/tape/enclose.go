package tape

import (
	"math"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/numeric/spline"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Span holds every value that a quantity takes while the first input of a tape crosses a range.
// Both its ends are NaN if that is all that the quantity is, and both are infinite if it may be NaN in places.
type Span struct {
	Lo, Hi float64
	slope  float64 // in that input, or NaN unless it is a straight line
	source int     // names the quantity, through moves and choices: the number of its instruction, or −1 for that input
}

func point(v float64) Span { return Span{Lo: v, Hi: v} }

func between(a, b float64) Span {
	if a == b || math.IsNaN(a) && math.IsNaN(b) {
		return point(a)
	}
	if math.IsNaN(a + b) {
		return anything
	}
	return Span{Lo: min(a, b), Hi: max(a, b), slope: math.NaN()}
}

var anything = Span{Lo: math.Inf(-1), Hi: math.Inf(1), slope: math.NaN()}

// Steady reports whether the span is one value.
func (s Span) Steady() bool { return !(s.Lo < s.Hi) }

func (s Span) mayBeNaN() bool { return s.Lo == anything.Lo && s.Hi == anything.Hi }

func (s Span) holds(v float64) bool { return s.Lo <= v && v <= s.Hi }

// sloped gives a span that is not steady a slope.
func (s Span) sloped(slope float64) Span {
	if !s.Steady() {
		s.slope = slope
	}
	return s
}

// Encloser runs a tape in interval arithmetic (Moore, 1966). Rounding keeps the order of
// numbers, so the spans hold what the tape itself computes. It does not allocate.
type Encloser struct {
	Outputs []Span

	// Crossing is the least input at which a straight line meets the threshold of a decision, or +Inf.
	Crossing float64

	tape   *Tape
	work   []Span
	inputs [2]Span

	steps []int32 // the instructions that Run takes
	live  []bool  // scratch, by work
}

// NewEncloser returns an encloser for a tape of at most two inputs.
func (t *Tape) NewEncloser() *Encloser {
	e := &Encloser{tape: t, Outputs: make([]Span, t.lengths[output]), work: make([]Span, t.lengths[work])}
	e.steps, e.live = make([]int32, len(t.code)), make([]bool, len(e.work))
	e.Focus(nil)
	return e
}

// Focus makes Run work out only the outputs that are marked, or with nil all of them. The others keep their spans.
func (e *Encloser) Focus(wanted []bool) {
	clear(e.live)
	e.steps = e.steps[:0]
	for i := len(e.tape.code) - 1; i >= 0; i-- {
		in := &e.tape.code[i]
		if to := in.to.index; wanted != nil && (in.to.array == work && !e.live[to] || in.to.array != work && !wanted[to]) {
			continue
		}
		if e.steps = append(e.steps, int32(i)); in.to.array == work {
			e.live[in.to.index] = false
		}
		for _, a := range &in.args {
			if a.array == work {
				e.live[a.index] = true
			}
		}
	}
	slices.Reverse(e.steps)
}

// Run encloses the outputs for x0 between from and to, and the given x1.
func (e *Encloser) Run(env *kernel.Env, from, to, x1 float64) {
	t := e.tape
	e.inputs, e.Crossing = [...]Span{between(from, to).sloped(1), point(x1)}, math.Inf(1)
	e.inputs[0].source = -1
	exact := [arrays][]float64{number: t.numbers, data: env.Data, consts: env.Consts}
	get := func(o operand) Span {
		switch o.array {
		case work:
			return e.work[o.index]
		case input:
			return e.inputs[o.index]
		}
		return point(exact[o.array][o.index])
	}
	for _, i := range e.steps {
		in := &t.code[i]
		a, b := get(in.args[0]), get(in.args[1])
		y, plain := arithmetic(in.op, a, b)
		switch op, same := in.op, a.source == b.source && !a.Steady(); {
		case plain:
		case op == move:
			y = a
		case op == choose:
			y = either(a, b, get(in.args[2]))
		case op.class == comparison && (!a.Steady() || !b.Steady()):
			y = e.compare(op, a, b, same)
		case a.mayBeNaN() || b.mayBeNaN():
			y = anything
		case op == table:
			y = encloseTable(env, get(in.args[3]), a, b, get(in.args[2]))
		case op == piece:
			y = e.piece(env, b, a)
		case op == item && a.Steady():
			y = point(env.Item(a.Lo))
		case op == item:
			y = anything
		case op == mul:
			y = product(a, b, same)
		case a.Steady() && b.Steady():
			y = point(op.eval(a.Lo, b.Lo))
		case op.name == "Sub" && same:
			y = between(a.Lo-a.Lo, a.Hi-a.Hi)
		default:
			y = e.apply(op, a, b)
		}
		if y.source == 0 {
			y.source = 1 + int(i)
		}
		if in.to.array == work {
			e.work[in.to.index] = y
		} else {
			e.Outputs[in.to.index] = y
		}
	}
}

// arithmetic encloses sums, differences and multiples of finite spans, as most instructions are, and reports whether it did.
func arithmetic(op *operation, a, b Span) (y Span, ok bool) {
	switch {
	case op == add:
		y = Span{Lo: a.Lo + b.Lo, Hi: a.Hi + b.Hi, slope: a.slope + b.slope}
	case op == sub && a.source != b.source:
		y = Span{Lo: a.Lo - b.Hi, Hi: a.Hi - b.Lo, slope: a.slope - b.slope}
	case op == mul && a.Lo == a.Hi:
		y = Span{Lo: a.Lo * b.Lo, Hi: a.Lo * b.Hi, slope: a.Lo * b.slope}
	case op == mul && b.Lo == b.Hi:
		y = Span{Lo: b.Lo * a.Lo, Hi: b.Lo * a.Hi, slope: b.Lo * a.slope}
	default:
		return y, false
	}
	if y.Lo > y.Hi {
		y.Lo, y.Hi = y.Hi, y.Lo
	} else if y.Lo == y.Hi {
		y = point(y.Lo)
	}
	return y, y.Hi-y.Lo <= math.MaxFloat64
}

// cross notes when v, which is not steady, reaches a level.
func (e *Encloser) cross(v Span, level float64) {
	start := v.Lo
	if v.slope < 0 {
		start = v.Hi
	}
	if at := e.inputs[0].Lo + (level-start)/v.slope; at < e.Crossing {
		e.Crossing = at
	}
}

// step encloses a rising staircase of v, and notes its first step: the level at which it leaves, or reaches, a value.
func (e *Encloser) step(v Span, lo, hi float64, leaves, reaches func(value float64) float64) Span {
	switch {
	case !(lo < hi):
	case v.slope > 0:
		e.cross(v, leaves(lo))
	case v.slope < 0:
		e.cross(v, reaches(hi))
	}
	return between(lo, hi)
}

func (e *Encloser) piece(env *kernel.Env, which, x Span) Span {
	p, ok := env.Table(which.Lo).(*spline.Pieces)
	if !ok || !which.Steady() {
		return anything
	}
	return e.step(x, p.Piece(x.Lo), p.Piece(x.Hi), func(k float64) float64 { return p.X[int(k)] }, func(k float64) float64 { return p.X[int(k)-1] })
}

func encloseTable(env *kernel.Env, which, x, y, z Span) Span {
	if which.Steady() && x.Steady() && y.Steady() && z.Steady() {
		return point(env.Lookup(which.Lo, x.Lo, y.Lo, z.Lo, 0, 0, 0))
	}
	t, ok := env.Table(which.Lo).(spline.Table)
	if !ok || !which.Steady() || z.mayBeNaN() {
		return anything
	}
	s := between(t.Enclose(spline.Box{Lo: [...]float64{x.Lo, y.Lo, z.Lo}, Hi: [...]float64{x.Hi, y.Hi, z.Hi}}))
	if p, ok := t.(*spline.Pieces); ok && y.Steady() {
		return s.sloped(p.Partial(0, y.Lo, 1, 0) * x.slope)
	}
	return s
}

func either(condition, yes, no Span) Span {
	switch {
	case condition.Lo != 0:
		return yes
	case condition.Hi == 0:
		return no
	}
	return between(min(yes.Lo, no.Lo), max(yes.Hi, no.Hi)).unless(math.IsNaN(yes.Lo) != math.IsNaN(no.Lo))
}

// unless returns s, or anything if it is in doubt.
func (s Span) unless(doubt bool) Span {
	if doubt {
		return anything
	}
	return s
}

// corners encloses a function that is monotone in each argument.
func corners(f func(a, b float64) float64, a, b Span) Span {
	p, q, r, s := f(a.Lo, b.Lo), f(a.Lo, b.Hi), f(a.Hi, b.Lo), f(a.Hi, b.Hi)
	return between(min(p, q, r, s), max(p, q, r, s)).unless(math.IsNaN(min(p, q, r, s)) && !(math.IsNaN(p) && math.IsNaN(q) && math.IsNaN(r) && math.IsNaN(s)))
}

func product(a, b Span, square bool) Span {
	switch {
	case square:
		return turning(func(x, _ float64) float64 { return x * x }, a, 0)
	case b.Steady():
		a, b = b, a
	}
	s := corners(func(a, b float64) float64 { return a * b }, a, b)
	if a.Steady() {
		return s.sloped(a.Lo * b.slope)
	}
	return s
}

// turning encloses a function that is monotone on each side of a point.
func turning(f func(a, _ float64) float64, a Span, at float64) Span {
	from, to := f(a.Lo, a.Lo), f(a.Hi, a.Hi)
	if a.holds(at) {
		return between(min(from, to, f(at, at)), max(from, to, f(at, at)))
	}
	return between(from, to)
}

// apply encloses an operation of which some argument is not steady.
func (e *Encloser) apply(op *operation, a, b Span) Span {
	switch op.name {
	case "Add":
		return between(a.Lo+b.Lo, a.Hi+b.Hi).sloped(a.slope + b.slope)
	case "Sub":
		return between(a.Lo-b.Hi, a.Hi-b.Lo).sloped(a.slope - b.slope)
	case "Neg":
		return Span{Lo: -a.Hi, Hi: -a.Lo, slope: -a.slope}
	case "Div":
		if b.Steady() {
			return corners(op.eval, a, b).sloped(a.slope / b.Lo)
		}
		return corners(op.eval, a, b).unless(b.holds(0))
	case "Floor", "Ceil", "Trunc", "RoundToEven":
		return e.round(op, a)
	case "Abs", "Cosh", "Logb":
		return turning(op.eval, a, 0)
	case "Sin":
		return wave(op.eval, a, math.Pi/2)
	case "Cos":
		return wave(op.eval, a, 0)
	case "Acos", "Asin", "Atanh", "Erfinv":
		return corners(op.eval, a, a).unless(a.Lo < -1 && a.Hi > 1)
	case "Pow":
		return corners(op.eval, a, b).unless(math.Signbit(a.Lo) && (a.Hi >= 0 || !b.Steady()) || math.IsNaN(a.Lo+b.Lo))
	case "Atan2":
		return corners(op.eval, a, b).unless(a.holds(0) && b.Lo <= 0)
	case "Copysign":
		return corners(op.eval, turning(operations["Abs"].eval, a, 0), b)
	case "Gamma", "Lgamma":
		const lowest = 1.4616321449683623
		return turning(op.eval, a, lowest).unless(a.Lo <= 0)
	case "Jn", "Yn": // Jₙ′ = (Jₙ₋₁ − Jₙ₊₁)/2, and both are small beyond their turning points
		middle, reach := op.eval(a.Lo, (b.Lo+b.Hi)/2), b.Hi-b.Lo
		return between(middle-reach, middle+reach).unless(!a.Steady() || op.name == "Yn" && b.Lo < math.Abs(a.Lo)+1)
	case "Mod", "Remainder":
		return anything
	}
	return corners(op.eval, a, b)
}

// compare encloses a comparison, which is false with NaN. Of the same quantity twice it is a test for that.
func (e *Encloser) compare(op *operation, a, b Span, same bool) Span {
	s := corners(op.eval, a, b)
	switch {
	case same:
		s = point(op.eval(0, 0))
	case op.name == "Equal" && a.Lo <= b.Hi && b.Lo <= a.Hi:
		s = between(0, 1)
	}
	if a.mayBeNaN() || b.mayBeNaN() {
		return between(0, s.Hi)
	}
	if !s.Steady() {
		start := func(v Span) float64 {
			if v.slope < 0 {
				return v.Hi
			}
			return v.Lo
		}
		gap := start(a) - start(b)
		e.cross(Span{Lo: gap, Hi: gap, slope: a.slope - b.slope}, 0)
	}
	return s
}

func (e *Encloser) round(op *operation, a Span) Span {
	// above returns the highest level that rounds to k.
	above := func(k float64) float64 {
		switch {
		case op.name == "RoundToEven":
			return k + 0.5
		case op.name == "Ceil" || op.name == "Trunc" && k < 0:
			return k
		}
		return k + 1
	}
	return e.step(a, op.eval(a.Lo, 0), op.eval(a.Hi, 0), above, func(k float64) float64 { return above(k - 1) })
}

// wave encloses a sinusoid that has a crest at the given angle.
func wave(f func(a, _ float64) float64, a Span, crest float64) Span {
	reaches := func(angle float64) bool { return !(math.Ceil((a.Lo-angle)/(2*math.Pi)) > (a.Hi-angle)/(2*math.Pi)) }
	from, to := f(a.Lo, 0), f(a.Hi, 0)
	lo, hi := min(from, to), max(from, to)
	if reaches(crest) {
		hi = 1
	}
	if reaches(crest + math.Pi) {
		lo = -1
	}
	return between(lo, hi).unless(math.IsNaN(from + to))
}
