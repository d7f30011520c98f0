package vector

// Bounds are those of an interior-point method, as columns of one length. Bound k keeps the gap
// Sign·(v[At] − limit) positive, and its multiplier is Weight·Z. The methods check no At against its vector.
type Bounds struct {
	At           []int32
	Sign, Weight []float64
	Z            []float64
	DZ, DGap     []float64 // the step
}

// Each method has a twin in lower case, which does the leading bounds in vector instructions, and returns how many.

// Part returns the bounds from one up to another.
func (b *Bounds) Part(from, to int) Bounds {
	return Bounds{b.At[from:to], b.Sign[from:to], b.Weight[from:to], b.Z[from:to], b.DZ[from:to], b.DGap[from:to]}
}

// Products sums up the products gap·z.
type Products struct {
	Least, Most float64 // ignoring NaN
	Weighted    float64 // Σ w·gap·z
	Multipliers float64 // Σ w·z
}

// Complementarity takes the bounds' terms from the gradient r, and includes their products in p.
func (b *Bounds) Complementarity(p *Products, r, gaps []float64) {
	for k := b.complementarity(p, r, gaps[:len(b.At)]); k < len(b.At); k++ {
		wz, product := b.Weight[k]*b.Z[k], gaps[k]*b.Z[k]
		r[b.At[k]] -= b.Sign[k] * wz
		if product < p.Least {
			p.Least = product
		}
		if product > p.Most {
			p.Most = product
		}
		p.Weighted, p.Multipliers = p.Weighted+b.Weight[k]*product, p.Multipliers+wz
	}
}

// Stiffen adds w·z/gap to a diagonal, which begins at the variable first.
func (b *Bounds) Stiffen(diag, gaps []float64, first int) {
	for k := b.stiffen(diag, gaps[:len(b.At)], first); k < len(b.At); k++ {
		diag[int(b.At[k])-first] += b.Weight[k] * b.Z[k] / gaps[k]
	}
}

// Pull takes from the gradient r the terms that the bounds have if their multipliers are the targets.
func (b *Bounds) Pull(r, targets []float64) {
	for k := b.pull(r, targets[:len(b.At)]); k < len(b.At); k++ {
		r[b.At[k]] -= b.Sign[k] * b.Weight[k] * targets[k]
	}
}

// Step sums up a step.
type Step struct {
	Primal, Dual float64 // the largest relative decreases of a gap and of a z, ignoring NaN
	Slope        float64 // of −Σ w·log gap
}

// Follow sets the step of each bound from that of the variables, and includes it in s.
func (b *Bounds) Follow(s *Step, dv, gaps, targets []float64) {
	for k := b.step(s, dv, gaps[:len(b.At)], targets[:len(b.At)]); k < len(b.At); k++ {
		dgap, z := b.Sign[k]*dv[b.At[k]], b.Z[k]
		change := dgap / gaps[k]
		dz := targets[k] - z - z*change
		b.DGap[k], b.DZ[k] = dgap, dz
		s.Slope -= b.Weight[k] * change
		if -change > s.Primal {
			s.Primal = -change
		}
		if -dz > s.Dual*z {
			s.Dual = -dz / z
		}
	}
}

// Predict returns Σ w·gap·z after steps of these lengths, and sets second to the terms Δgap·Δz.
func (b *Bounds) Predict(second, gaps []float64, primal, dual float64) (sum float64) {
	for k := b.predict(&sum, second[:len(b.At)], gaps[:len(b.At)], primal, dual); k < len(b.At); k++ {
		sum += b.Weight[k] * (gaps[k] + primal*b.DGap[k]) * (b.Z[k] + dual*b.DZ[k])
		second[k] = b.DGap[k] * b.DZ[k]
	}
	return sum
}

// Aim turns second-order terms into the targets (μ − term)/gap.
func (b *Bounds) Aim(targets, gaps []float64, mu float64) {
	for k := b.aim(targets[:len(b.At)], gaps[:len(b.At)], mu); k < len(b.At); k++ {
		targets[k] = (mu - targets[k]) / gaps[k]
	}
}

// Confine changes each z whose product with its gap is not between two limits.
func (b *Bounds) Confine(gaps []float64, least, most float64) {
	for k := b.stray(gaps[:len(b.At)], least, most); k < len(b.At); k++ {
		if product := gaps[k] * b.Z[k]; product > most || product < least {
			b.Z[k] = min(max(product, least), most) / gaps[k]
		}
	}
}
