package kkt

import (
	"math"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/numeric/lanes"
)

// sweep is the frontal method (Irons, 1970). Stage s adds one remnant and eliminates the
// unknowns that no later stage touches. The border needs no special case: it stays in the front.
type sweep struct {
	staging
	pivoting
	front, rest front
	place       []int32 // by unknown: its row in the front while a stage is assembled, else −1
	rows        []int32 // scratch
	targets     targets

	// The factors of all stages, one after the other.
	ids    []int32
	l      []float64
	pivots []pivotRow
	x      []float64 // scratch
}

// pivoting is how a strategy wants the sweep to choose and delay its pivots.
type pivoting struct {
	threshold   float64
	mostDelayed int // at any stage
}

// targets are the places in the front of a remnant's entries. Most stages have those of the stage before.
type targets struct {
	to []int32

	// What they were worked out from.
	plan   *plan
	rows   []int32
	stride int
}

// reserve makes room for the factors of the present stages, but for L, whose size it returns with the most delays to allow.
func (w *sweep) reserve() (l, delays int) {
	var size, widest, ids, entries, delayed int
	for _, s := range w.stages {
		size += len(s.fresh)
		widest = max(widest, size+delayed)
		ids += size + delayed
		entries += s.completed
		size -= s.completed
		delayed = max(delayed, mostDelayed(size))
	}
	// The rows that one stage eliminates are each shorter than the last. That saves least if all stages have as many.
	l = entries*widest - entries*(entries/len(w.stages))/2
	w.ids, w.pivots = slices.Grow(w.ids[:0], ids), slices.Grow(w.pivots[:0], entries)
	filled := 0
	for _, r := range w.remnants {
		widest, filled = max(widest, r.plan.size-r.plan.cut), max(filled, len(r.plan.filled))
	}
	w.x, w.rows = sized(w.x, widest+3), sized(w.rows, widest)
	w.targets = targets{to: sized(w.targets.to, filled), rows: sized(w.targets.rows, widest)}
	for _, f := range [...]*front{&w.front, &w.rest} {
		f.ids = sized(f.ids, widest)
		f.reset(0)
	}
	if w.place == nil {
		w.place = slices.Repeat([]int32{-1}, len(w.last))
	}
	return l, 2 * delayed
}

// ending says how far a factorisation got.
type ending int

const (
	complete ending = iota
	broken          // the matrix is not finite, or the work was stopped
	crowded         // more unknowns found no pivot than a regular matrix can delay
)

// factor returns the number of negative and of zero pivots. Unknowns with an infinite diagonal are left out.
func (w *sweep) factor(diag, loose []float64, stop *stopper) (negative, zero int, end ending) {
	w.ids, w.l, w.pivots = w.ids[:0], w.l[:0], w.pivots[:0]
	w.front.n = 0
	for s := range w.stages {
		w.front, w.rest = w.rest, w.front
		negative += w.layOut(s, diag)
		w.assemble(s, diag, loose)
		f := &w.front
		f.negative, f.zero = 0, 0
		f.eliminate(w.threshold)
		negative, zero = negative+f.negative, zero+f.zero

		if stop.after(len(f.ids) * len(f.ids) * (1 + len(f.ids) - f.n)) {
			return 0, 0, broken
		}
		w.stages[s].size, w.stages[s].kept = len(f.ids), f.n
		w.ids = append(w.ids, f.ids...)
		w.pivots = append(w.pivots, f.pivots[f.n:]...)
		for k := f.n; k < len(f.ids); k++ {
			w.l = append(w.l, f.row(k)[:k]...)
		}
		for k := range f.n {
			if math.IsNaN(f.row(k)[k]) {
				return 0, 0, broken
			}
		}
		if f.n-f.open > w.mostDelayed {
			return 0, 0, crowded
		}
	}
	if w.front.n > 0 {
		return 0, 0, broken
	}
	return negative, zero, complete
}

// layOut gives the front its unknowns, the open ones first. It returns how many of
// those left out count as negative.
func (w *sweep) layOut(s int, diag []float64) (negative int) {
	f := &w.front
	f.ids = f.ids[:0]
	open := 0
	for _, done := range [...]bool{false, true} {
		open = len(f.ids)
		for _, ids := range [...][]int32{w.rest.ids[:w.rest.n], w.stages[s].fresh} {
			for _, id := range ids {
				switch {
				case (int(w.last[id]) <= s) != done:
				case !math.IsInf(diag[id], 0):
					w.place[id] = int32(len(f.ids))
					f.ids = append(f.ids, id)
				case diag[id] < 0:
					negative++
				}
			}
		}
	}
	f.reset(open)
	return negative
}

func (w *sweep) assemble(s int, diag, loose []float64) {
	f := &w.front
	a, stride := f.a, f.stride
	rows := w.rowsOf(w.rest.ids[:w.rest.n])
	for i, ri := range rows {
		from := w.rest.row(i)[:i+1]
		for j, rj := range rows[:len(from)] {
			a[int(max(ri, rj))*stride+int(min(ri, rj))] = from[j]
		}
	}
	if s < len(w.remnants) {
		r := &w.remnants[s]
		to, lane := w.targetsOf(r), r.lane&(lanes.Width-1)
		for k, e := range r.plan.filled[:len(to)] {
			a[to[k]] += r.schur[e.at][lane]
		}
	}
	for _, k := range w.stages[s].loose {
		if i, j := w.place[w.loose[k].I], w.place[w.loose[k].J]; i >= 0 && j >= 0 {
			f.add(int(i), int(j), loose[k])
		}
	}
	for i, id := range f.ids {
		if int(w.last[id]) == s {
			f.add(i, i, diag[id])
		}
		w.place[id] = -1
	}
}

// targetsOf returns where the entries of a remnant belong. Those of unknowns that are left out go to its spare entry.
func (w *sweep) targetsOf(r *remnant) []int32 {
	t, f := &w.targets, &w.front
	w.rows = r.ids(w.rows)
	rows := w.rowsOf(w.rows)
	if t.plan == r.plan && t.stride == f.stride && slices.Equal(t.rows, rows) {
		return t.to
	}
	t.plan, t.stride, t.rows, t.to = r.plan, f.stride, append(t.rows[:0], rows...), t.to[:len(r.plan.filled)]
	stride := int32(f.stride)
	for k, e := range r.plan.filled {
		if ri, rj := rows[e.i], rows[e.j]; ri|rj >= 0 {
			t.to[k] = max(ri, rj)*stride + min(ri, rj)
		} else {
			t.to[k] = stride * stride
		}
	}
	return t.to
}

func (w *sweep) rowsOf(ids []int32) []int32 {
	w.rows = sized(w.rows, len(ids))
	for i, id := range ids {
		w.rows[i] = w.place[id]
	}
	return w.rows
}

// solve overwrites the sweep's part of b with the solution.
func (w *sweep) solve(b, diag []float64) {
	var ids, l, pivots int // where the current stage's factors end
	for s := range w.stages {
		st := &w.stages[s]
		ids, pivots = ids+st.size, pivots+st.size-st.kept
		x := w.gather(b, w.ids[ids-st.size:ids])
		lanes.Forward(x, w.l[l:], st.kept)
		l += triangle(st.size-1) - triangle(st.kept-1)
		divide(x[st.kept:], w.pivots[pivots-(st.size-st.kept):pivots])
		scatter(b, x, w.ids[ids-st.size:ids])
		for _, id := range st.fresh {
			if math.IsInf(diag[id], 0) {
				b[id] = 0
			}
		}
	}
	for s := len(w.stages) - 1; s >= 0; s-- {
		st := &w.stages[s]
		ids, l = ids-st.size, l-triangle(st.size-1)+triangle(st.kept-1)
		x := w.gather(b, w.ids[ids:ids+st.size])
		lanes.Backward(x, w.l[l:], st.kept)
		scatter(b, x[st.kept:], w.ids[ids+st.kept:ids+st.size])
	}
}

// divide sets x to D⁻¹x.
func divide(x []float64, pivots []pivotRow) {
	for k := len(x) - 1; k >= 0; k-- {
		if p := pivots[k]; p.paired {
			k--
			x[k], x[k+1] = pivots[k].diag*x[k]+p.off*x[k+1], p.off*x[k]+p.diag*x[k+1]
		} else {
			x[k] *= p.diag
		}
	}
}

func (w *sweep) gather(b []float64, ids []int32) []float64 {
	w.x = sized(w.x, len(ids)+3)[:len(ids)]
	for i, id := range ids {
		w.x[i] = b[id]
	}
	return w.x
}

func scatter(b, x []float64, ids []int32) {
	for i, id := range ids {
		b[id] = x[i]
	}
}
