package kkt

import "iter"

// Entries yields each entry of the matrix, without the diagonal that Factor adds, and where its
// value is kept. It serves the benchmarks, as does the rest of this file.
func (s *System) Entries() iter.Seq2[Entry, *float64] {
	return func(yield func(Entry, *float64) bool) {
		for _, g := range s.groups {
			for b := range g.Map.Blocks() {
				for k, e := range g.Shape.Entries {
					for l := range g.Map.Live(b) {
						if !yield(Entry{g.Map.At(b, int(e.I), l), g.Map.At(b, int(e.J), l)}, &g.Block(b)[k][l]) {
							return
						}
					}
				}
			}
		}
		for k, e := range s.loose {
			if !yield(e, &s.Loose[k]) {
				return
			}
		}
	}
}

// FactorTerms counts the multiply-adds of the latest factorisation, of a substitution
// through it, and of a product with the matrix. Idle lanes do not count.
func (s *System) FactorTerms() (factor, substitute, multiply int) {
	var parts []part
	switch st := s.current.(type) {
	case *tree:
		parts, factor, substitute = st.parts, st.Work().Factor, st.Work().Substitute
	case *strategy:
		parts = st.parts
		for _, stage := range st.sweep().stages {
			for k := stage.kept; k < stage.size; k++ {
				factor += k + triangle(k)
				substitute += 2*k + 1
			}
		}
	}
	for _, p := range parts {
		for _, l := range [...]level{p.inside, p.joins} {
			if l.plan != nil {
				factor += l.elements() * l.plan.factor.Terms()
				substitute += l.elements() * (l.plan.forward.Terms() + l.plan.backward.Terms())
			}
		}
		multiply += p.inside.elements() * p.group.Shape.multipliers(1)[0].Terms()
	}
	return factor, substitute, multiply
}

func (l *level) elements() (n int) {
	for b := range l.m.Blocks() {
		n += l.m.Live(b)
	}
	return n
}
