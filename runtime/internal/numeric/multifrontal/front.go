package multifrontal

import (
	"math"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/numeric/panel"
	"github.com/irrgen/irrgen/runtime/internal/numeric/vector"
)

const tile = panel.Width

// front holds the columns of the unknowns that may be eliminated, from the diagonal down. Zeros pad those unknowns to
// whole tiles, and the border after them. What lies above the diagonal means nothing.
type front struct {
	// An eliminated column is −L in a, and L·D in w, so that every update adds their product.
	a, w   []float64
	stride int

	ids                []int32
	wide, border, rows int // the first and the last are padded
	pivots             []pivot
	negative, zero     int
	inside             float64 // how large a pivot must be against the rows that could take its place

	x, zeros []float64
	product  product
}

// pivot is a row of D⁻¹. The first row of a 2×2 pivot is marked as paired.
type pivot struct {
	diag, off float64
	paired    bool
}

// strideOf keeps the columns out of each other's sets in the cache.
func strideOf(rows int) int { return rows | tile }

// sized returns a slice of length n, in s's memory if that is large enough.
func sized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/4)
	}
	return s[:n]
}

func (f *front) reserve(e extent) {
	f.a, f.w, f.pivots = make([]float64, e.panel), make([]float64, e.panel), make([]pivot, e.rows)
	f.x, f.zeros = make([]float64, e.rows), make([]float64, e.rows)
	f.product.reserve(e.rows)
}

// reset makes the front zero.
func (f *front) reset(ids []int32, border int) {
	f.ids, f.wide, f.border = ids, panel.Wide(len(ids)), border
	f.rows = f.wide + panel.Wide(border)
	f.stride = strideOf(f.rows)
	f.a, f.w = sized(f.a, f.wide*f.stride), sized(f.w, f.wide*f.stride)
	f.x, f.zeros = sized(f.x, f.rows), sized(f.zeros, f.rows)
	f.pivots, f.negative, f.zero = sized(f.pivots, len(ids))[:0], 0, 0
	clear(f.a)
}

func (f *front) column(k int) []float64 { return f.a[k*f.stride:][:f.rows] }

// isolate clears a row and its column.
func (f *front) isolate(row int) {
	for k := range min(row, len(f.ids)) {
		f.column(k)[row] = 0
	}
	if row < len(f.ids) {
		clear(f.column(row))
	}
}

// eliminate removes every unknown that has a stable pivot. More delays than the border has rows would make the matrix singular,
// so before it allows those it lowers the threshold.
func (f *front) eliminate(threshold float64) Ending {
	n, most := len(f.ids), f.border+min(f.border, 1)
	f.inside = min(10*threshold, 0.01) // an exchange costs less than a delay, but far more than nothing
	f.halve(0, n, threshold)
	for n-len(f.pivots) > most && threshold > 1e-20 && f.finite() && !f.product.after(n*f.rows) {
		threshold /= 100
		f.block(n, threshold)
	}
	switch {
	case !f.finite():
		return Broken
	case n-len(f.pivots) > 2*most:
		return Crowded
	}
	return Complete
}

// finite reports whether no column that is left has NaN on its diagonal.
func (f *front) finite() bool {
	for k := len(f.pivots); k < len(f.ids); k++ {
		if math.IsNaN(f.column(k)[k]) {
			return false
		}
	}
	return true
}

// halve eliminates among the columns before end, of which those from first on are yet to be tried. All have been updated
// by every pivot so far. The recursion puts nearly all the work into large products (Gustavson, 1997).
func (f *front) halve(first, end int, threshold float64) {
	const narrow = 2 * tile
	if end-first <= narrow {
		f.block(end, threshold)
		return
	}
	middle, before := first+panel.Wide((end-first)/2), len(f.pivots)
	if f.halve(first, middle, threshold); f.product.halted.Load() {
		return
	}
	at := before*f.stride + middle
	f.product.add(f.a[middle*f.stride+middle:], f.a[at:], f.w[at:], f.stride, f.rows-middle, panel.Wide(end-middle), len(f.pivots)-before)
	f.halve(middle, end, threshold)
}

// block eliminates among the columns before end. Each is updated only when it is tried, and those that fail at last.
func (f *front) block(end int, threshold float64) {
	first := len(f.pivots)
	for before := -1; len(f.pivots) != before; {
		before = len(f.pivots)
		for untried := end; len(f.pivots) < untried; {
			if !f.try(first, end, threshold) {
				untried--
				f.swap(first, len(f.pivots), untried)
			}
		}
		if f.product.after((end - before) * (end - first) * f.rows) {
			return
		}
	}
	for k := len(f.pivots); k < end; k++ {
		f.update(f.column(k), first, k, k&^(tile-1))
	}
}

// update sets dst, from a row on, to a column as the pivots from first on leave it.
func (f *front) update(dst []float64, first, column, top int) {
	x := f.x[:len(f.pivots)-first]
	if len(x) == 0 {
		copy(dst[top:f.rows], f.column(column)[top:])
		return
	}
	for t := range x {
		x[t] = f.w[(first+t)*f.stride+column]
	}
	panel.AddTransposed(dst[top:f.rows], f.column(column)[top:], f.a[first*f.stride+top:], f.stride, x)
}

// bound returns how large a pivot must be for a column, whose rows above the pivot's are zero.
func (f *front) bound(column []float64, top int, threshold float64) float64 {
	return max(f.inside*vector.Largest(column[top:f.wide]), threshold*vector.Largest(column[f.wide:f.rows]))
}

// try eliminates the next unknown, alone or with a partner before end, if that keeps L within the thresholds.
func (f *front) try(first, end int, threshold float64) bool {
	k := len(f.pivots)
	top, u := k&^(tile-1), f.w[k*f.stride:][:f.rows]
	f.update(u, first, k, top)
	d := u[k]
	clear(u[top : k+1])
	if math.Abs(d) >= f.bound(u, top, threshold) {
		f.single(d)
		return true
	}
	largest := vector.Largest(u[k+1 : end])
	if largest == 0 {
		return false
	}
	// The next column is meant to be its partner, and needs no exchange.
	if next := math.Abs(u[k+1]); next >= largest/10 && f.tryPair(first, d, threshold) {
		return true
	}
	partner := k + 1 + slices.IndexFunc(u[k+1:end], func(x float64) bool { return math.Abs(x) == largest })
	if partner == k+1 {
		return false
	}
	f.swap(first, k+1, partner)
	u[k+1], u[partner] = u[partner], u[k+1]
	if f.tryPair(first, d, threshold) {
		return true
	}
	f.swap(first, k+1, partner)
	return false
}

func (f *front) single(d float64) {
	k := len(f.pivots)
	top, inverse := k&^(tile-1), 1/d
	if d == 0 { // so is the whole column: the unknown is left at zero
		f.zero++
		inverse = 0
	} else if d < 0 {
		f.negative++
	}
	f.pivots = append(f.pivots, pivot{diag: inverse})
	panel.AddScaled(f.column(k)[top:], f.zeros, -inverse, f.w[k*f.stride+top:])
}

// tryPair eliminates the next two unknowns if their pivot [p q; q r] is stable. The first column is in w already.
func (f *front) tryPair(first int, p, threshold float64) bool {
	k := len(f.pivots)
	top, u, v := k&^(tile-1), f.w[k*f.stride:][:f.rows], f.w[(k+1)*f.stride:][:f.rows]
	f.update(v, first, k+1, top)
	q, r := u[k+1], v[k+1]
	u[k+1] = 0
	clear(v[top : k+2])
	det, bu, bv := p*r-q*q, f.bound(u, top, threshold), f.bound(v, top, threshold)
	if size := math.Abs(det); !(size > 1e-8*q*q && math.Abs(r)*bu+math.Abs(q)*bv <= size && math.Abs(q)*bu+math.Abs(p)*bv <= size) {
		u[k+1] = q
		return false
	}
	switch {
	case det < 0:
		f.negative++
	case p < 0:
		f.negative += 2
	}
	ip, iq, ir := r/det, -q/det, p/det
	f.pivots = append(f.pivots, pivot{diag: ip, off: iq, paired: true}, pivot{diag: ir, off: iq})
	both := f.w[k*f.stride+top:]
	f.x[0], f.x[1], f.x[2] = -ip, -iq, -ir
	panel.AddTransposed(f.column(k)[top:], f.zeros, both, f.stride, f.x[:2])
	panel.AddTransposed(f.column(k + 1)[top:], f.zeros, both, f.stride, f.x[1:3])
	return true
}

// swap exchanges unknowns i ≤ j of a block, in the rows of L too. Of w, only the columns from first on have yet to update them.
func (f *front) swap(first, i, j int) {
	if i == j {
		return
	}
	a, s := f.a, f.stride
	for k := range i {
		a[k*s+i], a[k*s+j] = a[k*s+j], a[k*s+i]
	}
	for k := first; k < len(f.pivots); k++ {
		f.w[k*s+i], f.w[k*s+j] = f.w[k*s+j], f.w[k*s+i]
	}
	ci, cj := f.column(i), f.column(j)
	ci[i], cj[j] = cj[j], ci[i]
	for k := i + 1; k < j; k++ {
		ci[k], a[k*s+j] = a[k*s+j], ci[k]
	}
	for k := j + 1; k < len(ci); k++ {
		ci[k], cj[k] = cj[k], ci[k]
	}
	f.ids[i], f.ids[j] = f.ids[j], f.ids[i]
}

// setSchur sets a Schur complement to what the pivots add to the border.
func (f *front) setSchur(schur []float64) {
	if len(f.pivots) == 0 || f.border == 0 {
		clear(schur)
		return
	}
	f.product.set(schur, f.a[f.wide:], f.w[f.wide:], f.stride, f.rows-f.wide, len(f.pivots))
}

// save keeps what the substitutions and the parent need.
func (f *front) save(to *factors) {
	done := len(f.pivots)
	to.pivots, to.negative, to.zero = append(to.pivots[:0], f.pivots...), f.negative, f.zero
	to.l = sized(to.l, factorSize(done, f.rows)+overrun)
	for top := 0; top < done; top += tile {
		pack(to.l[factorSize(top, f.rows):], f.a[top*f.stride+top:], f.stride, f.rows-top, min(tile, done-top))
	}
	to.held = to.held[:0]
	for k := done; k < len(f.ids); k++ {
		to.held = append(append(to.held, f.column(k)[done:len(f.ids)]...), f.column(k)[f.wide:][:f.border]...)
	}
}
