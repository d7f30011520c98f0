package lanes

import "sync"

// Ref names a value while a program is built. The zero Ref is the number zero.
type Ref int32

// Zero is the structural zero: products with it are left out.
const Zero Ref = 0

// Term is the product of two values.
type Term struct{ A, B Ref }

// Span is a run of slots through which a program takes or gives values.
type Span struct {
	first Ref
	Len   int
}

// At returns slot i of the span.
func (s Span) At(i int) Ref { return s.first + Ref(i) }

// FromTable names entry i of the table given to RunOn. A program that uses it must use it
// for the left factor of every term.
func FromTable(i int) Ref { return Ref(-1 - i) }

type instruction struct {
	dst, src     Ref
	first, terms int32 // its run of Builder.terms
	recip        bool
	fan          uint8 // how many, from this one on, have the same right factors
}

// Builder collects one program. Reserve every span before building any value.
type Builder struct {
	reserved  Ref // refs below this are slots already
	constants map[Ref]float64
	refs      map[float64]Ref // the first of each constant
	one       Ref             // or Zero, until that constant is asked for
	fans      bool
	*workspace
}

// workspace is the memory of a builder, which the next one takes over.
type workspace struct {
	pinned []bool // by value: it is reserved, a constant or kept
	kept   []Ref  // values that get the slots after the reserved ones
	list   []instruction
	terms  []Term

	// Scratch.
	last, slot, free []int32
	spare            []instruction
	waits            []nearby
	done             []bool
}

var workspaces = sync.Pool{New: func() any { return &workspace{} }}

// NewBuilder returns an empty builder.
func NewBuilder() *Builder {
	w := workspaces.Get().(*workspace)
	w.pinned, w.kept, w.list, w.terms = append(w.pinned[:0], true), w.kept[:0], w.list[:0], w.terms[:0]
	return &Builder{reserved: 1, constants: map[Ref]float64{}, refs: map[float64]Ref{0: Zero}, fans: runsFans, workspace: w}
}

// Reserve returns n slots that keep their place.
func (b *Builder) Reserve(n int) Span {
	if len(b.pinned) != int(b.reserved) {
		panic("lanes: Reserve after values were built")
	}
	s := Span{b.reserved, n}
	for range n {
		b.pinned = append(b.pinned, true)
	}
	b.reserved += Ref(n)
	return s
}

// Keep returns a span that holds the values after a run. Call it once they are all built.
func (b *Builder) Keep(values []Ref) Span {
	s := Span{b.reserved + Ref(len(b.kept)), len(values)}
	for _, r := range values {
		if v, ok := b.constants[r]; ok {
			r = b.fresh()
			b.constants[r] = v
		} else if b.pinned[r] {
			r = b.Store(b.fresh(), r)
		}
		b.kept, b.pinned[r] = append(b.kept, r), true
	}
	return s
}

func (b *Builder) fresh() Ref {
	b.pinned = append(b.pinned, false)
	return Ref(len(b.pinned) - 1)
}

// Const returns the number v in every lane.
func (b *Builder) Const(v float64) Ref {
	r, ok := b.refs[v]
	if !ok {
		r = b.fresh()
		b.refs[v], b.constants[r], b.pinned[r] = r, v, true
	}
	if v == 1 {
		b.one = r
	}
	return r
}

// Sum returns base + Σ terms.
func (b *Builder) Sum(base Ref, terms ...Term) Ref {
	in := b.simplify(base, terms)
	if in.terms == 0 {
		return in.src
	}
	return b.emit(b.fresh(), in)
}

// Store sets a reserved slot to base + Σ terms, and returns it.
func (b *Builder) Store(dst, base Ref, terms ...Term) Ref {
	return b.emit(dst, b.simplify(base, terms))
}

// NegRecip returns −1/v.
func (b *Builder) NegRecip(v Ref) Ref { return b.emit(b.fresh(), instruction{src: v, recip: true}) }

func (b *Builder) emit(dst Ref, in instruction) Ref {
	in.dst = dst
	b.list = append(doubled(b.list, 1), in)
	return dst
}

// doubled returns s with room for n more. Append alone grows a long slice by a quarter, and so leaves four times its size behind.
func doubled[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(make([]T, 0, 2*(len(s)+n)), s...)
}

// simplify drops zero terms, and makes a term with the factor 1 the base if there is none.
func (b *Builder) simplify(base Ref, terms []Term) instruction {
	in := instruction{src: base, first: int32(len(b.terms))}
	b.terms = doubled(b.terms, len(terms))
	for _, t := range terms {
		switch {
		case t.A == Zero || t.B == Zero:
		case in.src == Zero && t.A == b.one:
			in.src = t.B
		default:
			b.terms = append(b.terms, t)
			in.terms++
		}
	}
	return in
}

func (b *Builder) termsOf(in instruction) []Term { return b.terms[in.first:][:in.terms] }

// operands calls visit for each value in memory that an instruction reads.
func (b *Builder) operands(in instruction, visit func(Ref)) {
	visit(in.src)
	for _, t := range b.termsOf(in) {
		visit(max(t.A, Zero))
		visit(t.B)
	}
}
