package refused

import "math"

type Spin struct{ cart }

func (Spin) RunningCost(p Point) float64 {
	for i := 0; i >= 0; i |= 1 { // want more than the limit of 20000000 steps
	}
	return 0
}

type Grow struct{ cart }

func (Grow) RunningCost(p Point) float64 {
	for { // want more than the limit of 1000000 operations
		p.U = math.Sin(math.Cos(math.Tan(p.U)))
	}
}

type Converge struct{ cart }

func (Converge) RunningCost(p Point) float64 {
	for i := 0; i < 1e9 && p.U > 1; i++ { // want in a loop whose length depends on p.U
		p.U /= 2
	}
	return p.U
}

type Recurse struct{ cart }

func halve(x float64) float64 {
	if x < 1 {
		return x
	}
	return halve(x / 2) // want deeper than the limit of 2000
}

func (Recurse) RunningCost(p Point) float64 { return halve(p.U) }

type Allocate struct{ cart }

func (Allocate) RunningCost(p Point) float64 {
	return make([]float64, 1<<40)[0] // want more than the limit of 4194304 numbers
}
