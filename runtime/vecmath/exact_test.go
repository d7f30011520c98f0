package vecmath

import (
	"math"
	"math/big"
)

// Reference values, from series in arithmetic wide enough to reduce the largest float64.

const (
	wide   = 1300
	narrow = 160
)

func number(x float64, prec uint) *big.Float { return big.NewFloat(x).SetPrec(prec) }

// series returns Σ tₖ/weight(k), where tₖ₊₁ = tₖ·z/ratio(k).
func series(t0, z *big.Float, ratio, weight func(k float64) float64) *big.Float {
	prec := t0.Prec()
	sum, t := number(0, prec), new(big.Float).Copy(t0)
	for k := 0.0; t.Sign() != 0 && t.MantExp(nil) > t0.MantExp(nil)-int(prec); k++ {
		sum.Add(sum, new(big.Float).Quo(t, number(weight(k), prec)))
		t.Mul(t, z).Quo(t, number(ratio(k), prec))
	}
	return sum
}

func unit(float64) float64 { return 1 }

// arctan returns atan s for sign −1, and atanh s for sign +1.
func arctan(s *big.Float, sign float64) *big.Float {
	z := new(big.Float).Mul(s, s)
	return series(s, z.Mul(z, big.NewFloat(sign)), unit, func(k float64) float64 { return 2*k + 1 })
}

func inverse(n float64) *big.Float { return new(big.Float).Quo(number(1, wide), number(n, wide)) }

func times(k float64, x *big.Float) *big.Float { return new(big.Float).Mul(big.NewFloat(k), x) }

var (
	ln2   = times(2, arctan(inverse(3), 1))
	twoPi = new(big.Float).Sub(times(32, arctan(inverse(5), -1)), times(8, arctan(inverse(239), -1)))
)

// reduce returns k and r with x = k·period + r.
func reduce(x float64, period *big.Float) (k *big.Int, r *big.Float) {
	k, _ = new(big.Float).Quo(number(x, wide), period).Int(nil)
	r = new(big.Float).Mul(new(big.Float).SetInt(k), period)
	return k, r.Sub(number(x, wide), r).SetPrec(narrow)
}

func exactExp(x float64) *big.Float {
	k, r := reduce(x, ln2)
	y := series(number(1, narrow), r, func(k float64) float64 { return k + 1 }, unit)
	return y.SetMantExp(y, int(k.Int64()))
}

func exactLog(x float64) *big.Float {
	m, k := math.Frexp(x)
	s := new(big.Float).Add(number(m, narrow), big.NewFloat(1))
	y := times(2, arctan(s.Quo(number(m-1, narrow), s), 1))
	if x == 1 {
		return number(0, narrow)
	}
	return y.Add(y, times(float64(k), ln2))
}

func exactSin(x float64) *big.Float {
	_, r := reduce(x, twoPi)
	return series(r, new(big.Float).Mul(r, r), func(k float64) float64 { return -(2*k + 2) * (2*k + 3) }, unit)
}

func exactCos(x float64) *big.Float {
	_, r := reduce(x, twoPi)
	return series(number(1, narrow), r.Mul(r, r), func(k float64) float64 { return -(2*k + 1) * (2*k + 2) }, unit)
}

// ulps returns the error of got in units of the last place of want.
func ulps(got float64, want *big.Float) float64 {
	if math.IsNaN(got) || math.IsInf(got, 0) {
		return math.Inf(1)
	}
	d := new(big.Float).Sub(number(got, narrow), want)
	e, _ := d.SetMantExp(d, -max(want.MantExp(nil)-53, -1074)).Float64()
	return math.Abs(e)
}
