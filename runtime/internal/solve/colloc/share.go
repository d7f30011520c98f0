package colloc

import (
	"sync"
	"weak"

	"github.com/irrgen/irrgen/internal/base/memo"
	"github.com/irrgen/irrgen/runtime/internal/numeric/lanes"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// elementKey is all that an element depends on. It keeps no problem alive, since one with added terms belongs to a solver.
type elementKey struct {
	problem              weak.Pointer[kernel.Problem]
	config               Config
	phase, points, slots int
}

// elements holds elements as they were made, but with bare programs and no structure.
var elements = memo.Table[elementKey, *element]{Budget: 16 << 20}

// sharedElement is newElement, compiled once in a process.
func (t *Transcription) sharedElement(phase, points, slots int) *element {
	key, s := elementKey{weak.Make(t.problem), t.config, phase, points, slots}, t.structures[phase]
	if e, ok := elements.Get(key); ok {
		return e.with(s, (*lanes.Program).Fork)
	}
	e := newElement(s, t.config, points, slots)
	elements.Put(key, e.with(nil, (*lanes.Program).Bare), e.bytes())
	return e
}

// with returns an unused element on a structure, with a shape of its own and programs that are copies of that kind.
func (e element) with(s *structure, copyOf func(*lanes.Program) *lanes.Program) *element {
	e.structure, e.shape, e.forks, e.probed = s, new(*e.shape), nil, nil
	for _, p := range e.eachProgram() {
		*p = copyOf(*p)
	}
	return &e
}

// varying is the collector for Vary, which all copies of an element share. It is compiled when one of them first needs it.
type varying struct {
	once sync.Once
	bare rowCollector
}

// varyCollector returns one with memory of its own.
func (e *element) varyCollector() *rowCollector {
	v := e.varying
	v.once.Do(func() {
		v.bare = e.compileRows(e.shares())
		v.bare.Program = v.bare.Bare()
	})
	c := v.bare
	c.Program = c.Fork()
	return &c
}

func (p *programs) eachProgram() [4]**lanes.Program {
	return [...]**lanes.Program{&p.values.Program, &p.weighted.Program, &p.rowsOut.Program, &p.derivatives.Program}
}

// bytes returns a generous estimate of what a kept element takes.
func (e *element) bytes() int {
	const perRowOrCoef, perTerm = 1024, 32
	n := perRowOrCoef*(len(e.rows)+len(e.coefs)) + perTerm*(len(e.shape.Entries)+len(e.firsts)+len(e.seconds))
	for _, p := range e.eachProgram() {
		n += (*p).Bytes()
	}
	return n
}
