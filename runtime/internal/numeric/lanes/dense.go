package lanes

// Downdate subtracts p·uᵀ + q·vᵀ from the lower triangle of the matrix a, whose order is len(p).
// It may also write up to three entries to the right of the diagonal, and read as far past the
// ends of u and v, so stride and their lengths must be at least len(p) rounded up to four.
func Downdate(a []float64, stride int, p, u, q, v []float64) {
	n := len(p)
	if n == 0 {
		return
	}
	wide := (n + 3) &^ 3
	downdate(a[:(n-1)*stride+wide], stride, p, u[:wide], q[:n], v[:wide])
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
