package kkt

import (
	"encoding/binary"

	"github.com/irrgen/irrgen/internal/base/memo"
	"github.com/irrgen/irrgen/runtime/internal/numeric/lanes"
)

// plans holds bare plans by what they were made from.
var plans = memo.Table[string, *plan]{Budget: 28 << 20}

// sharedPlan is newPlan, compiled once in a process.
func sharedPlan(p pattern, pivots []Pivot, stop *stopper) *plan {
	key := planKey(p, pivots)
	if pl, ok := plans.Get(key); ok {
		return pl.with((*lanes.Program).Fork)
	}
	pl := newPlan(p, pivots, stop)
	if pl != nil {
		plans.Put(key, pl.with((*lanes.Program).Bare), len(key)+12*len(pl.filled)+pl.factor.Bytes()+pl.forward.Bytes()+pl.backward.Bytes())
	}
	return pl
}

// products holds bare products by the key of their pattern.
var products = memo.Table[string, product]{Budget: 4 << 20}

// sharedProduct is newProduct, compiled once in a process.
func (s *Shape) sharedProduct() product {
	key := planKey(pattern{size: s.Size, entries: s.Entries}, nil)
	if p, ok := products.Get(key); ok {
		return product{p.Fork(), p.in, p.out}
	}
	p := s.newProduct()
	products.Put(key, product{p.Bare(), p.in, p.out}, len(key)+p.Bytes())
	return p
}

// with returns a plan whose programs are copies of that kind.
func (pl plan) with(copyOf func(*lanes.Program) *lanes.Program) *plan {
	pl.factor, pl.forward.Program, pl.backward.Program = copyOf(pl.factor), copyOf(pl.forward.Program), copyOf(pl.backward.Program)
	return &pl
}

func planKey(p pattern, pivots []Pivot) string {
	key := make([]byte, 0, 4*(len(p.entries)+len(pivots)+4))
	put := func(numbers ...int) {
		for _, n := range numbers {
			key = binary.AppendVarint(key, int64(n))
		}
	}
	put(p.size, p.soft, len(p.entries), len(pivots))
	if p.hard {
		put(1)
	}
	if p.sparse {
		put(2, 2)
	}
	for _, e := range p.entries {
		put(int(e.I), int(e.J))
	}
	for _, pivot := range pivots {
		put(pivot.I, pivot.J, pivot.Rank)
	}
	return string(key)
}
