package accepted

import (
	"fmt"
	"iter"
	"math"
	"slices"
)

var knots, heights = []float64{-1, -0.5, 0, 0.7, 1.5}, []float64{3, 1, 4, 1, 5}

func power(x float64, n int) float64 {
	if n == 0 {
		return 1
	}
	return x * power(x, n-1)
}

func clamp(v, lo, hi float64) (clamped float64, hit bool) {
	if v < lo {
		return lo, true
	}
	if v > hi {
		clamped, hit = hi, true
		return
	}
	return v, false
}

func multiples(x float64) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for i := range 4 {
			if !yield(i, float64(i+1)*x) {
				return
			}
		}
	}
}

var control = []Case{
	{"if", func(m *Model, x, y, z float64) float64 {
		if x > y {
			z *= x
		} else if x > m.A {
			z = math.Sin(z)
		}
		return z
	}},
	{"guarded root", func(m *Model, x, y, z float64) float64 {
		if x > 0 && y/x > 0.1 || z > 1 && x > 0.5 {
			return math.Sqrt(x) * math.Log(x) * y
		}
		return y * z
	}},
	{"switch", func(m *Model, x, y, z float64) float64 {
		switch {
		case x < -1:
			y *= y
			fallthrough
		case x < 0:
			y += z
		case x < 1:
			return math.Log(x) * z
		default:
			y = -y
		}
		return y * x
	}},
	{"mode", func(m *Model, x, y, z float64) float64 {
		switch m.Mode {
		case Off:
			return 0
		case Linear:
			return x
		case Square:
			return x * x
		}
		panic(fmt.Sprintf("no mode %d", m.Mode))
	}},
	{"bools", func(m *Model, x, y, z float64) float64 {
		a, b := x > 0, y > 0
		if same := a == b; same != m.On {
			return x * y
		}
		if !a && !m.On {
			return z
		}
		return x + z
	}},
	{"several results", func(m *Model, x, y, z float64) float64 {
		if v, hit := clamp(x*y, -0.5, m.B); hit {
			return v * z
		} else {
			return v * v
		}
	}},
	{"return from a loop", func(m *Model, x, y, z float64) float64 {
		for i := range len(knots) - 1 {
			if x < knots[i+1] || y < knots[i]-1 {
				return heights[i] + (heights[i+1]-heights[i])*(x-knots[i])/(knots[i+1]-knots[i])
			}
		}
		return heights[len(heights)-1]
	}},
	{"break and continue", func(m *Model, x, y, z float64) float64 {
		sum := 0.0
	outer:
		for i := 0; i < 4; i++ {
			for j := range 3 {
				switch {
				case x*float64(j) > 1:
					continue outer
				case sum > 3:
					break outer
				case y > float64(i):
					continue
				}
				sum += m.Weights[i] * z * z
			}
			sum += x
		}
		return sum
	}},
	{"count from data", func(m *Model, x, y, z float64) float64 {
		for i, w := range m.Weights {
			if i >= m.N {
				break
			}
			y = y*x + w
		}
		return y
	}},
	{"count from data, within an array", func(m *Model, x, y, z float64) float64 {
		for i := 0; i < m.N; i++ {
			y = y*x + m.Weights[i]
		}
		terms := []float64{x, y}
		if m.On {
			terms = append(terms, z)
		}
		for _, v := range terms {
			z += v * v
		}
		return z
	}},
	{"bounded iteration", func(m *Model, x, y, z float64) float64 {
		e := x
		for i := 0; i < 20 && math.Abs(e-0.3*math.Sin(e)-x) > 1e-3; i++ {
			e = x + 0.3*math.Sin(e)
		}
		return e
	}},
	{"goto", func(m *Model, x, y, z float64) float64 {
		i := 0
		if x > 0 {
			goto second
		}
		y *= 2
	second:
		y += z * x
		if i++; i < 3 {
			goto second
		}
		return y
	}},
	{"recursion", func(m *Model, x, y, z float64) float64 { return power(x, 5) }},
	{"iterator", func(m *Model, x, y, z float64) float64 {
		for i, v := range multiples(x) {
			y += float64(i) * v
		}
		for _, k := range slices.Backward(knots) {
			y = y*0.5 + k
		}
		return y
	}},
	{"return from an iterator", func(m *Model, x, y, z float64) float64 {
		for i, v := range multiples(x) {
			if v > 1 {
				return v * heights[i]
			}
		}
		return y
	}},
	{"min and max", func(m *Model, x, y, z float64) float64 {
		return min(x, y*y, 0.5) + max(m.A, z)*math.Max(x*z, 0) + math.Min(1, y) + float64(max(m.N, 1)) + slices.Max([]float64{x, y, z})
	}},
	{"known integers", func(m *Model, x, y, z float64) float64 {
		a, b, half := -77, uint64(1<<63+5), 2.7
		for _, k := range []int{
			a / 4, a % 4, a & 29, a | 6, a ^ 9, a &^ 3, a << 3, a >> 2, ^a, int(b / 3 >> 50), int(-half), min(a, 3),
			int(int8(a * 3)), int(int16(a * 999)), int(int32(a << 26)), int(uint16(a)), int(uint32(a) >> 20), int("text"[1:][2]),
		} {
			x = x/2 + float64(k)
		}
		return x + float64(b)/1e19 + float64(float32(half)*float32(a))
	}},
	{"integers", func(m *Model, x, y, z float64) float64 {
		k, sign := int(3*x), 1
		if y < 0 {
			sign = -1
		}
		var small uint8 = 200
		small += 100
		return float64(k/2+k%3*sign+m.N/2-(-m.N)%2) + z*float64(small>>1|1<<4) + float64(7/(m.N+1))
	}},
}
