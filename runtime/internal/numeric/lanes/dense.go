package lanes

// Downdate subtracts p·uᵀ + q·vᵀ from the lower triangle of the matrix a, whose order is len(p). It works in tiles of
// four by four, so a, u and v must reach to the end of those, and it may change their entries to the right of the diagonal.
// So must the capacities of p and q, whose padding it clears.
func Downdate(a []float64, stride int, p, u, q, v []float64) {
	if wide := (len(p) + 3) &^ 3; wide > 0 {
		downdate(a[:(wide-1)*stride+wide], stride, padded(p), u[:wide], padded(q[:len(p)]), v[:wide])
	}
}

func downdateGo(a []float64, stride int, p, u, q, v []float64) {
	for i, pi := range p {
		row, qi := a[i*stride:][:i+1], q[i]
		u, v := u[:len(row)], v[:len(row)]
		switch {
		case qi != 0:
			for j := range row {
				row[j] -= pi*u[j] + qi*v[j]
			}
		case pi != 0:
			for j := range row {
				row[j] -= pi * u[j]
			}
		}
	}
}

// Forward applies the rows of a unit triangle from the last up to first: x[:k] −= x[k]·row k. Row k has k entries, and
// l holds them one after the other. The capacity of x must be its length rounded up to four, and that padding is cleared.
func Forward(x, l []float64, first int) { forward(padded(x), rows(l, first, len(x)), first) }

// Backward applies their transposes, from first down: x[k] −= x[:k]·row k.
func Backward(x, l []float64, first int) { backward(padded(x), rows(l, first, len(x)), first) }

func padded(x []float64) []float64 {
	for i, all := len(x), x[:(len(x)+3)&^3]; i < len(all); i++ {
		all[i] = 0
	}
	return x
}

func rows(l []float64, first, end int) []float64 { return l[:(end-first)*(first+end-1)/2] }

func forwardGo(x, l []float64, first int) {
	for k := len(x) - 1; k >= first; k-- {
		row, xk := l[len(l)-k:], x[k]
		for j := range x[:len(row)] {
			x[j] -= xk * row[j]
		}
		l = l[:len(l)-k]
	}
}

func backwardGo(x, l []float64, first int) {
	for k := first; k < len(x); k++ {
		sum, row := 0.0, l[:k]
		for j, v := range x[:len(row)] {
			sum += v * row[j]
		}
		x[k], l = x[k]-sum, l[k:]
	}
}
