package kkt

import (
	"math"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/numeric/lanes"
	"github.com/irrgen/irrgen/runtime/internal/numeric/vector"
)

// front is a dense symmetric matrix, held in its lower triangle, whose last unknowns are
// complete: nothing more will be added to their rows. They are eliminated from the end, so that
// each leaves its row of L in place and the rest stays in the leading corner.
type front struct {
	a      []float64
	stride int
	ids    []int32 // the unknown in each row
	n      int     // rows not yet eliminated
	open   int     // leading rows that are not complete

	// pivots[k] is the row of D⁻¹ for an eliminated row k.
	pivots      []pivotRow
	work, zeros []float64

	negative, zero int
}

// pivotRow is a row of D⁻¹. The later row of a 2×2 pivot is marked as paired.
type pivotRow struct {
	diag, off float64
	paired    bool
}

// A pivot must be this large against the other entries of complete rows. Against open rows the
// threshold is the sweep's own, since there the alternative is a delay and a larger front.
const completeThreshold = 0.01

// reset makes the front a zero matrix on the unknowns in ids.
func (f *front) reset(open int) {
	n := len(f.ids)
	f.n, f.open, f.stride = n, open, (n+3)&^3
	f.a = sized(f.a, f.stride*f.stride+1) // the last entry is spare
	f.pivots = sized(f.pivots, n)
	f.work, f.zeros = sized(f.work, 2*f.stride), sized(f.zeros, f.stride)
	clear(f.a)
}

// sized returns a slice of length n, in s's memory if that is large enough.
func sized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/2)
	}
	return s[:n]
}

func (f *front) row(i int) []float64 { return f.a[i*f.stride:][:f.stride] }

func (f *front) add(i, j int, v float64) { f.a[max(i, j)*f.stride+min(i, j)] += v }

// swap exchanges unknowns i < j, in the rows of L too.
func (f *front) swap(i, j int) {
	if i == j {
		return
	}
	a, s := f.a, f.stride
	ri, rj := f.row(i), f.row(j)
	for k := range i {
		ri[k], rj[k] = rj[k], ri[k]
	}
	ri[i], rj[j] = rj[j], ri[i]
	for k := i + 1; k < j; k++ {
		a[k*s+i], rj[k] = rj[k], a[k*s+i]
	}
	for k := j + 1; k < len(f.ids); k++ {
		a[k*s+i], a[k*s+j] = a[k*s+j], a[k*s+i]
	}
	f.ids[i], f.ids[j] = f.ids[j], f.ids[i]
}

// eliminate removes every complete unknown that has a stable pivot, and delays the others.
// Rather than delay more than mostDelayed it lowers the threshold, which keeps the cost linear.
func (f *front) eliminate(openThreshold float64) {
	f.eliminateWithin(openThreshold)
	for f.n-f.open > mostDelayed(f.open) && openThreshold > 1e-20 {
		openThreshold /= 100
		f.eliminateWithin(openThreshold)
	}
}

// mostDelayed allows for the multipliers of end conditions, which wait until the inputs can meet them.
func mostDelayed(open int) int { return open + 1 }

func (f *front) eliminateWithin(openThreshold float64) {
	for before := -1; f.n != before; {
		before = f.n
		for refused := f.open; refused < f.n; {
			if !f.tryLast(openThreshold) {
				f.swap(refused, f.n-1)
				refused++
			}
		}
	}
}

// tryLast eliminates the last unknown, alone or with the one that it is most tied to,
// if that keeps L within the thresholds (Duff and Reid, 1983).
func (f *front) tryLast(openThreshold float64) bool {
	k := f.n - 1
	last := f.row(k)
	outside := vector.Largest(last[:f.open])
	inside := vector.Largest(last[f.open:k])
	if math.Abs(last[k]) >= max(completeThreshold*inside, openThreshold*outside) {
		f.single()
		return true
	}
	if inside == 0 {
		return false
	}
	partner := f.open + slices.IndexFunc(last[f.open:k], func(x float64) bool { return math.Abs(x) == inside })
	f.swap(partner, k-1)
	other := f.row(k - 1)
	bound := func(row []float64) float64 {
		return max(completeThreshold*vector.Largest(row[f.open:k-1]), openThreshold*vector.Largest(row[:f.open]))
	}
	p, q, r := other[k-1], last[k-1], last[k]
	det := p*r - q*q
	bo, bl := bound(other), bound(last)
	if size := math.Abs(det); size > 1e-8*q*q && math.Abs(r)*bo+math.Abs(q)*bl <= size && math.Abs(q)*bo+math.Abs(p)*bl <= size {
		f.pair(p, q, r, det)
		return true
	}
	f.swap(partner, k-1)
	return false
}

func (f *front) single() {
	f.n--
	k, row := f.n, f.row(f.n)
	d := row[k]
	if d == 0 { // so is the whole row: the unknown is left at zero
		f.zero++
		f.pivots[k] = pivotRow{}
		return
	}
	if d < 0 {
		f.negative++
	}
	f.pivots[k] = pivotRow{diag: 1 / d}
	l := f.work[:k]
	vector.ScaleTo(l, 1/d, row)
	lanes.Downdate(f.a, f.stride, l, row, f.zeros[:k], row)
	copy(row, l)
}

// pair eliminates the last two unknowns, whose pivot is [p q; q r].
func (f *front) pair(p, q, r, det float64) {
	f.n -= 2
	k := f.n
	switch {
	case det < 0:
		f.negative++
	case p < 0:
		f.negative += 2
	}
	ip, iq, ir := r/det, -q/det, p/det
	f.pivots[k], f.pivots[k+1] = pivotRow{diag: ip, off: iq}, pivotRow{diag: ir, off: iq, paired: true}
	u, v := f.row(k), f.row(k+1)
	lu, lv := f.work[:k], f.work[f.stride:][:k]
	for j := range lu {
		lu[j], lv[j] = ip*u[j]+iq*v[j], iq*u[j]+ir*v[j]
	}
	lanes.Downdate(f.a, f.stride, lu, u, lv, v)
	copy(u, lu)
	copy(v, lv)
	v[k] = 0
}
