//go:build !purego

package vector

func (b *Bounds) complementarity(p *Products, r, gaps []float64) int {
	n := whole(len(gaps))
	if n > 0 {
		complementarityAVX2(b, gaps[:n], r, p)
	}
	return n
}

func (b *Bounds) stiffen(diag, gaps []float64, first int) int {
	n := whole(len(gaps))
	if n > 0 {
		stiffenAVX2(b, gaps[:n], diag, first)
	}
	return n
}

func (b *Bounds) pull(r, targets []float64) int {
	n := whole(len(targets))
	if n > 0 {
		pullAVX2(b, targets[:n], r)
	}
	return n
}

func (b *Bounds) step(s *Step, dv, gaps, targets []float64) int {
	n := whole(len(gaps))
	if n > 0 {
		stepAVX2(b, gaps[:n], dv, targets, s)
	}
	return n
}

func (b *Bounds) predict(sum *float64, second, gaps []float64, primal, dual float64) int {
	n := whole(len(gaps))
	if n > 0 {
		*sum = predictAVX2(b, gaps[:n], second, primal, dual)
	}
	return n
}

func (*Bounds) aim(targets, gaps []float64, mu float64) int {
	n := whole(len(gaps))
	if n > 0 {
		aimAVX2(gaps[:n], targets, mu)
	}
	return n
}

// stray stops short of the first product that is not between the limits.
func (b *Bounds) stray(gaps []float64, least, most float64) int {
	if n := whole(len(gaps)); n > 0 {
		return strayAVX2(b, gaps[:n], least, most)
	}
	return 0
}

// These take a positive multiple of four bounds.

//go:noescape
func complementarityAVX2(b *Bounds, gaps, r []float64, p *Products)

//go:noescape
func stiffenAVX2(b *Bounds, gaps, diag []float64, first int)

//go:noescape
func pullAVX2(b *Bounds, targets, r []float64)

//go:noescape
func stepAVX2(b *Bounds, gaps, dv, targets []float64, s *Step)

//go:noescape
func predictAVX2(b *Bounds, gaps, second []float64, primal, dual float64) float64

//go:noescape
func aimAVX2(gaps, targets []float64, mu float64)

//go:noescape
func strayAVX2(b *Bounds, gaps []float64, least, most float64) int
