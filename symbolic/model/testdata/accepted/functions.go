package accepted

import "math"

var functions = []Case{
	{"Abs", func(m *Model, x, y, z float64) float64 { return math.Abs(x*y) * z }},
	{"Asinh", func(m *Model, x, y, z float64) float64 { return math.Asinh(x*y) * z }},
	{"Atan", func(m *Model, x, y, z float64) float64 { return math.Atan(x*y) * z }},
	{"Cbrt", func(m *Model, x, y, z float64) float64 { return math.Cbrt(x*y) * z }},
	{"Ceil", func(m *Model, x, y, z float64) float64 { return math.Ceil(x*y) * z }},
	{"Cos", func(m *Model, x, y, z float64) float64 { return math.Cos(x*y) * z }},
	{"Cosh", func(m *Model, x, y, z float64) float64 { return math.Cosh(x*y) * z }},
	{"Erf", func(m *Model, x, y, z float64) float64 { return math.Erf(x*y) * z }},
	{"Erfc", func(m *Model, x, y, z float64) float64 { return math.Erfc(x*y) * z }},
	{"Exp", func(m *Model, x, y, z float64) float64 { return math.Exp(x*y) * z }},
	{"Exp2", func(m *Model, x, y, z float64) float64 { return math.Exp2(x*y) * z }},
	{"Expm1", func(m *Model, x, y, z float64) float64 { return math.Expm1(x*y) * z }},
	{"Floor", func(m *Model, x, y, z float64) float64 { return math.Floor(x*y) * z }},
	{"J0", func(m *Model, x, y, z float64) float64 { return math.J0(x*y) * z }},
	{"J1", func(m *Model, x, y, z float64) float64 { return math.J1(x*y) * z }},
	{"Logb", func(m *Model, x, y, z float64) float64 { return math.Logb(x*y) * z }},
	{"Round", func(m *Model, x, y, z float64) float64 { return math.Round(x*y) * z }},
	{"RoundToEven", func(m *Model, x, y, z float64) float64 { return math.RoundToEven(x*y) * z }},
	{"Sin", func(m *Model, x, y, z float64) float64 { return math.Sin(x*y) * z }},
	{"Sinh", func(m *Model, x, y, z float64) float64 { return math.Sinh(x*y) * z }},
	{"Tanh", func(m *Model, x, y, z float64) float64 { return math.Tanh(x*y) * z }},
	{"Trunc", func(m *Model, x, y, z float64) float64 { return math.Trunc(x*y) * z }},
	{"Acos", func(m *Model, x, y, z float64) float64 { return math.Acos(x*y/4.5) * z }},
	{"Asin", func(m *Model, x, y, z float64) float64 { return math.Asin(x*y/4.5) * z }},
	{"Atanh", func(m *Model, x, y, z float64) float64 { return math.Atanh(x*y/4.5) * z }},
	{"Erfinv", func(m *Model, x, y, z float64) float64 { return math.Erfinv(x*y/4.5) * z }},
	{"Tan", func(m *Model, x, y, z float64) float64 { return math.Tan(x*y/4.5) * z }},
	{"Log", func(m *Model, x, y, z float64) float64 { return math.Log(x*y+4.5) * z }},
	{"Log10", func(m *Model, x, y, z float64) float64 { return math.Log10(x*y+4.5) * z }},
	{"Log1p", func(m *Model, x, y, z float64) float64 { return math.Log1p(x*y+4.5) * z }},
	{"Log2", func(m *Model, x, y, z float64) float64 { return math.Log2(x*y+4.5) * z }},
	{"Sqrt", func(m *Model, x, y, z float64) float64 { return math.Sqrt(x*y+4.5) * z }},
	{"Y0", func(m *Model, x, y, z float64) float64 { return math.Y0(x*y+4.5) * z }},
	{"Y1", func(m *Model, x, y, z float64) float64 { return math.Y1(x*y+4.5) * z }},
	{"Acosh", func(m *Model, x, y, z float64) float64 { return math.Acosh(x*y+5.5) * z }},
	{"Erfcinv", func(m *Model, x, y, z float64) float64 { return math.Erfcinv(1+x*y/4.5) * z }},
	{"Gamma", func(m *Model, x, y, z float64) float64 { return math.Gamma(x+2.5)*z + math.Gamma(y/10-1.5) }},
	{"Atan2", func(m *Model, x, y, z float64) float64 { return math.Atan2(x, y) * z }},
	{"Copysign", func(m *Model, x, y, z float64) float64 { return math.Copysign(x, y) * z }},
	{"Dim", func(m *Model, x, y, z float64) float64 { return math.Dim(x, y) * z }},
	{"Hypot", func(m *Model, x, y, z float64) float64 { return math.Hypot(x, y) * z }},
	{"Nextafter", func(m *Model, x, y, z float64) float64 { return math.Nextafter(x, y) * z }},
	{"Mod", func(m *Model, x, y, z float64) float64 { return math.Mod(3*x, y+2.5) * z }},
	{"Remainder", func(m *Model, x, y, z float64) float64 { return math.Remainder(3*x, y+2.5) * z }},
	{"FMA", func(m *Model, x, y, z float64) float64 { return math.FMA(x, y, z) }},
	{"Jn and Yn", func(m *Model, x, y, z float64) float64 { return math.Jn(2, x)*math.Yn(3, y+4) + math.Jn(m.N, z) }},
	{"Ldexp and Ilogb", func(m *Model, x, y, z float64) float64 { return math.Ldexp(x, math.Ilogb(y)) * math.Pow10(m.N) }},
	{"whole powers", func(m *Model, x, y, z float64) float64 {
		return math.Pow(x, 3) + math.Pow(y+3, -2) + math.Pow(z, 0) + math.Pow(z/2, 70) + math.Pow(x, float64(m.N))
	}},
	{"other powers", func(m *Model, x, y, z float64) float64 {
		return math.Pow(x+2.5, 2.5) + math.Pow(y+2.5, -0.7) + math.Pow(z+2.5, m.A) + math.Pow(x+2.5, y) + math.Pow(3, z)
	}},
	{"several results", func(m *Model, x, y, z float64) float64 {
		sin, cos := math.Sincos(x)
		whole, part := math.Modf(3 * y)
		fraction, exponent := math.Frexp(z)
		log, sign := math.Lgamma(x/10 - 0.5 + math.Floor(2*y))
		return sin*cos + whole*part + fraction*float64(exponent) + log*float64(sign)
	}},
	{"tests", func(m *Model, x, y, z float64) float64 {
		limit := math.Inf(m.N - 2)
		if root := math.Sqrt(x); !math.IsNaN(root) && !math.Signbit(y) && math.IsInf(limit, 1) && !math.IsInf(z, 0) {
			return root
		}
		return z
	}},
}
