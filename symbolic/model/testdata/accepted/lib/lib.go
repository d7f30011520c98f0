// Package lib is a helper package of the accepted models.
package lib

// Gains is set by an initialiser that uses another.
var Gains = [3]float64{base, 2 * base, 3 * base}

var base = half(3)

func half(v float64) float64 { return v / 2 }

// Spring has a method that a model in another package calls.
type Spring struct{ K, Rest float64 }

// Force is Hooke's law.
func (s *Spring) Force(x float64) float64 { return s.K * (s.Rest - x) }

// Sum adds numbers of any kind.
func Sum[T ~int | ~float64](all ...T) (sum T) {
	for _, v := range all {
		sum += v
	}
	return sum
}
