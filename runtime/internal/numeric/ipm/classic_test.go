package ipm

import (
	"math"
	"math/cmplx"
	"testing"
)

var inf = math.Inf(1)

func sq(z complex128) complex128 { return z * z }

// Those named HS are from the equations in Hock and Schittkowski (1981).
var solvable = []small{
	{"HS1", []float64{-2, 1}, []float64{-inf, -1.5}, nil, func(x vec) (complex128, vec, vec) {
		return 100*sq(x[1]-x[0]*x[0]) + sq(1-x[0]), nil, nil
	}, 0},
	{"HS3", []float64{10, 1}, []float64{-inf, 0}, nil, func(x vec) (complex128, vec, vec) {
		return x[1] + 1e-5*sq(x[1]-x[0]), nil, nil
	}, 0},
	{"HS4", []float64{1.125, 0.125}, []float64{1, 0}, nil, func(x vec) (complex128, vec, vec) {
		return (x[0]+1)*sq(x[0]+1)/3 + x[1], nil, nil
	}, 8.0 / 3},
	{"HS5", []float64{0, 0}, []float64{-1.5, -3}, []float64{4, 3}, func(x vec) (complex128, vec, vec) {
		return cmplx.Sin(x[0]+x[1]) + sq(x[0]-x[1]) - 1.5*x[0] + 2.5*x[1] + 1, nil, nil
	}, -math.Sqrt(3)/2 - math.Pi/3},
	{"HS6", []float64{-1.2, 1}, nil, nil, func(x vec) (complex128, vec, vec) {
		return sq(1 - x[0]), vec{10 * (x[1] - x[0]*x[0])}, nil
	}, 0},
	{"HS7", []float64{2, 2}, nil, nil, func(x vec) (complex128, vec, vec) {
		return cmplx.Log(1+x[0]*x[0]) - x[1], vec{sq(1+x[0]*x[0]) + x[1]*x[1] - 4}, nil
	}, -math.Sqrt(3)},
	{"HS8", []float64{2, 1}, nil, nil, func(x vec) (complex128, vec, vec) {
		return -1, vec{x[0]*x[0] + x[1]*x[1] - 25, x[0]*x[1] - 9}, nil
	}, -1},
	{"HS10", []float64{-10, 10}, nil, nil, func(x vec) (complex128, vec, vec) {
		return x[0] - x[1], nil, vec{-3*x[0]*x[0] + 2*x[0]*x[1] - x[1]*x[1] + 1}
	}, -1},
	{"HS11", []float64{4.9, 0.1}, nil, nil, func(x vec) (complex128, vec, vec) {
		return sq(x[0]-5) + x[1]*x[1] - 25, nil, vec{x[1] - x[0]*x[0]}
	}, -8.498464223},
	{"HS12", []float64{0, 0}, nil, nil, func(x vec) (complex128, vec, vec) {
		return x[0]*x[0]/2 + x[1]*x[1] - x[0]*x[1] - 7*x[0] - 7*x[1], nil, vec{25 - 4*x[0]*x[0] - x[1]*x[1]}
	}, -30},
	{"HS14", []float64{2, 2}, nil, nil, func(x vec) (complex128, vec, vec) {
		return sq(x[0]-2) + sq(x[1]-1), vec{x[0] - 2*x[1] + 1}, vec{1 - x[0]*x[0]/4 - x[1]*x[1]}
	}, 9 - 2.875*math.Sqrt(7)},
	{"HS18", []float64{2, 2}, []float64{2, 0}, []float64{50, 50}, func(x vec) (complex128, vec, vec) {
		return 0.01*x[0]*x[0] + x[1]*x[1], nil, vec{x[0]*x[1] - 25, x[0]*x[0] + x[1]*x[1] - 25}
	}, 5},
	{"HS19", []float64{20.1, 5.84}, []float64{13, 0}, []float64{100, 100}, func(x vec) (complex128, vec, vec) {
		return (x[0]-10)*sq(x[0]-10) + (x[1]-20)*sq(x[1]-20), nil, vec{sq(x[0]-5) + sq(x[1]-5) - 100, 82.81 - sq(x[1]-5) - sq(x[0]-6)}
	}, -6961.81388},
	{"HS21", []float64{-1, -1}, []float64{2, -50}, []float64{50, 50}, func(x vec) (complex128, vec, vec) {
		return 0.01*x[0]*x[0] + x[1]*x[1] - 100, nil, vec{10*x[0] - x[1] - 10}
	}, -99.96},
	{"HS23", []float64{3, 1}, []float64{-50, -50}, []float64{50, 50}, func(x vec) (complex128, vec, vec) {
		return x[0]*x[0] + x[1]*x[1], nil, vec{x[0] + x[1] - 1, x[0]*x[0] + x[1]*x[1] - 1, 9*x[0]*x[0] + x[1]*x[1] - 9, x[0]*x[0] - x[1], x[1]*x[1] - x[0]}
	}, 2},
	{"HS26", []float64{-2.6, 2, 2}, nil, nil, func(x vec) (complex128, vec, vec) {
		return sq(x[0]-x[1]) + sq(sq(x[1]-x[2])), vec{(1+x[1]*x[1])*x[0] + sq(x[2]*x[2]) - 3}, nil
	}, 0},
	{"HS27", []float64{2, 2, 2}, nil, nil, func(x vec) (complex128, vec, vec) {
		return 0.01*sq(x[0]-1) + sq(x[1]-x[0]*x[0]), vec{x[0] + x[2]*x[2] + 1}, nil
	}, 0.04},
	{"HS29", []float64{1, 1, 1}, nil, nil, func(x vec) (complex128, vec, vec) {
		return -x[0] * x[1] * x[2], nil, vec{48 - x[0]*x[0] - 2*x[1]*x[1] - 4*x[2]*x[2]}
	}, -16 * math.Sqrt2},
	{"HS35", []float64{0.5, 0.5, 0.5}, []float64{0, 0, 0}, nil, func(x vec) (complex128, vec, vec) {
		return 9 - 8*x[0] - 6*x[1] - 4*x[2] + 2*x[0]*x[0] + 2*x[1]*x[1] + x[2]*x[2] + 2*x[0]*x[1] + 2*x[0]*x[2], nil, vec{3 - x[0] - x[1] - 2*x[2]}
	}, 1.0 / 9},
	{"HS38", []float64{-3, -1, -3, -1}, []float64{-10, -10, -10, -10}, []float64{10, 10, 10, 10}, func(x vec) (complex128, vec, vec) {
		return 100*sq(x[1]-x[0]*x[0]) + sq(1-x[0]) + 90*sq(x[3]-x[2]*x[2]) + sq(1-x[2]) + 10.1*(sq(x[1]-1)+sq(x[3]-1)) + 19.8*(x[1]-1)*(x[3]-1), nil, nil
	}, 0},
	{"HS39", []float64{2, 2, 2, 2}, nil, nil, func(x vec) (complex128, vec, vec) {
		return -x[0], vec{x[1] - x[0]*x[0]*x[0] - x[2]*x[2], x[0]*x[0] - x[1] - x[3]*x[3]}, nil
	}, -1},
	{"HS40", []float64{0.8, 0.8, 0.8, 0.8}, nil, nil, func(x vec) (complex128, vec, vec) {
		return -x[0] * x[1] * x[2] * x[3], vec{x[0]*x[0]*x[0] + x[1]*x[1] - 1, x[0]*x[0]*x[3] - x[2], x[3]*x[3] - x[1]}, nil
	}, -0.25},
	{"HS43", []float64{0, 0, 0, 0}, nil, nil, func(x vec) (complex128, vec, vec) {
		return x[0]*x[0] + x[1]*x[1] + 2*x[2]*x[2] + x[3]*x[3] - 5*x[0] - 5*x[1] - 21*x[2] + 7*x[3], nil, vec{
			8 - x[0]*x[0] - x[1]*x[1] - x[2]*x[2] - x[3]*x[3] - x[0] + x[1] - x[2] + x[3],
			10 - x[0]*x[0] - 2*x[1]*x[1] - x[2]*x[2] - 2*x[3]*x[3] + x[0] + x[3],
			5 - 2*x[0]*x[0] - x[1]*x[1] - x[2]*x[2] - 2*x[0] + x[1] + x[3],
		}
	}, -44},
	{"HS46", []float64{math.Sqrt2 / 2, 1.75, 0.5, 2, 2}, nil, nil, func(x vec) (complex128, vec, vec) {
		return sq(x[0]-x[1]) + sq(x[2]-1) + sq(sq(x[3]-1)) + sq((x[4]-1)*sq(x[4]-1)), vec{x[0]*x[0]*x[3] + cmplx.Sin(x[3]-x[4]) - 1, x[1] + sq(x[2]*x[2]*x[3]) - 2}, nil
	}, 0},
	{"HS61, singular at the start", []float64{0, 0, 0}, nil, nil, func(x vec) (complex128, vec, vec) {
		return 4*x[0]*x[0] + 2*x[1]*x[1] + 2*x[2]*x[2] - 33*x[0] + 16*x[1] - 24*x[2], vec{3*x[0] - 2*x[1]*x[1] - 7, 4*x[0] - x[2]*x[2] - 11}, nil
	}, -143.646142},
	{"HS65", []float64{-5, 5, 0}, []float64{-4.5, -4.5, -5}, []float64{4.5, 4.5, 5}, func(x vec) (complex128, vec, vec) {
		return sq(x[0]-x[1]) + sq(x[0]+x[1]-10)/9 + sq(x[2]-5), nil, vec{48 - x[0]*x[0] - x[1]*x[1] - x[2]*x[2]}
	}, 0.9535288567},
	{"HS71", []float64{1, 5, 5, 1}, []float64{1, 1, 1, 1}, []float64{5, 5, 5, 5}, func(x vec) (complex128, vec, vec) {
		return x[0]*x[3]*(x[0]+x[1]+x[2]) + x[2], vec{x[0]*x[0] + x[1]*x[1] + x[2]*x[2] + x[3]*x[3] - 40}, vec{x[0]*x[1]*x[2]*x[3] - 25}
	}, 17.0140173},
	{"HS77", []float64{2, 2, 2, 2, 2}, nil, nil, func(x vec) (complex128, vec, vec) {
		return sq(x[0]-1) + sq(x[0]-x[1]) + sq(x[2]-1) + sq(sq(x[3]-1)) + sq((x[4]-1)*sq(x[4]-1)), vec{
			x[0]*x[0]*x[3] + cmplx.Sin(x[3]-x[4]) - 2*math.Sqrt2, x[1] + sq(x[2]*x[2]*x[3]) - 8 - math.Sqrt2,
		}, nil
	}, 0.24150513},
	{"HS78", []float64{-2, 1.5, 2, -1, -1}, nil, nil, func(x vec) (complex128, vec, vec) {
		return x[0] * x[1] * x[2] * x[3] * x[4], vec{x[0]*x[0] + x[1]*x[1] + x[2]*x[2] + x[3]*x[3] + x[4]*x[4] - 10, x[1]*x[2] - 5*x[3]*x[4], x[0]*x[0]*x[0] + x[1]*x[1]*x[1] + 1}, nil
	}, -2.91970041},
	{"HS100", []float64{1, 2, 0, 4, 0, 1, 1}, nil, nil, func(x vec) (complex128, vec, vec) {
		return sq(x[0]-10) + 5*sq(x[1]-12) + sq(x[2]*x[2]) + 3*sq(x[3]-11) + 10*sq(x[4]*x[4]*x[4]) + 7*x[5]*x[5] + sq(x[6]*x[6]) - 4*x[5]*x[6] - 10*x[5] - 8*x[6], nil, vec{
			127 - 2*x[0]*x[0] - 3*sq(x[1]*x[1]) - x[2] - 4*x[3]*x[3] - 5*x[4],
			282 - 7*x[0] - 3*x[1] - 10*x[2]*x[2] - x[3] + x[4],
			196 - 23*x[0] - x[1]*x[1] - 6*x[5]*x[5] + 8*x[6],
			-4*x[0]*x[0] - x[1]*x[1] + 3*x[0]*x[1] - 2*x[2]*x[2] - 5*x[5] + 11*x[6],
		}
	}, 680.6300573},
	{"HS106, badly scaled", []float64{5000, 5000, 5000, 200, 350, 150, 225, 425}, []float64{100, 1000, 1000, 10, 10, 10, 10, 10}, []float64{1e4, 1e4, 1e4, 1000, 1000, 1000, 1000, 1000}, func(x vec) (complex128, vec, vec) {
		return x[0] + x[1] + x[2], nil, vec{
			1 - 0.0025*(x[3]+x[5]), 1 - 0.0025*(x[4]+x[6]-x[3]), 1 - 0.01*(x[7]-x[4]),
			x[0]*x[5] - 833.33252*x[3] - 100*x[0] + 83333.333,
			x[1]*x[6] - 1250*x[4] - x[1]*x[3] + 1250*x[3],
			x[2]*x[7] - 1250000 - x[2]*x[4] + 2500*x[4],
		}
	}, 7049.248},
	{"Maratos", []float64{0.96, 0.28}, nil, nil, func(x vec) (complex128, vec, vec) {
		return 2*(x[0]*x[0]+x[1]*x[1]-1) - x[0], vec{x[0]*x[0] + x[1]*x[1] - 1}, nil
	}, -1},
	{"Wächter and Biegler", []float64{-2, 3, 1}, []float64{-inf, 0, 0}, nil, func(x vec) (complex128, vec, vec) {
		return x[0], vec{x[0]*x[0] - x[1] - 1, x[0] - x[2] - 0.5}, nil
	}, 1},
	{"a repeated equality", []float64{3, 0}, nil, nil, func(x vec) (complex128, vec, vec) {
		return x[0]*x[0] + x[1]*x[1], vec{x[0] + x[1] - 1, 0.3*x[0] + 0.3*x[1] - 0.3}, nil
	}, 0.5},
	{"more equalities than variables", []float64{2, 0.5}, nil, nil, func(x vec) (complex128, vec, vec) {
		return x[0], vec{x[0] - x[1], x[0]*x[1] - 1, x[0]*x[0]*x[0] - x[1]}, nil
	}, 1},
	{"complementarity", []float64{1, 0.5}, []float64{0, 0}, nil, func(x vec) (complex128, vec, vec) {
		return sq(x[0]-1) + sq(x[1]-1), nil, vec{-x[0] * x[1]}
	}, 1},
	{"no interior", []float64{1, 1}, []float64{0, 0}, nil, func(x vec) (complex128, vec, vec) {
		return sq(x[0]-1) + x[1], vec{x[0] + x[1]}, nil
	}, 1},
	{"a maximum beside the start", []float64{0.001, 0.001}, []float64{-1, -1}, []float64{1, 1}, func(x vec) (complex128, vec, vec) {
		return -x[0]*x[0] - x[1]*x[1], nil, nil
	}, -2},
}

// For these, want is the least sum of violations.
var infeasible = []small{
	{"disjoint discs", []float64{0, 1}, nil, nil, func(x vec) (complex128, vec, vec) {
		return x[1], nil, vec{1 - sq(x[0]-2) - x[1]*x[1], 1 - sq(x[0]+2) - x[1]*x[1]}
	}, 6},
	{"crossed planes", []float64{0, 0}, nil, nil, func(x vec) (complex128, vec, vec) {
		return x[0]*x[0] + x[1]*x[1], vec{x[0] + x[1] - 1, x[0] + x[1] - 3}, nil
	}, 2},
	{"no real root", []float64{3}, nil, nil, func(x vec) (complex128, vec, vec) {
		return x[0], vec{x[0]*x[0] + 1}, nil
	}, 1},
	{"a box that misses the line", []float64{0.5, 0.5}, []float64{0, 0}, []float64{1, 1}, func(x vec) (complex128, vec, vec) {
		return x[0], vec{x[0] + x[1] - 3}, nil
	}, 1},
}

func TestClassicProblemsReachTheirOptima(t *testing.T) {
	for _, p := range solvable {
		s, status := p.solve()
		if status != Optimal || math.Abs(s.Last.Cost-p.want) > 1e-6*max(1, math.Abs(p.want)) {
			t.Errorf("%s: status %d with cost %.9g after %d iterations, want %.9g", p.name, status, s.Last.Cost, s.Last.Iteration, p.want)
		}
	}
}

func TestInfeasibleProblemsEndAtTheLeastViolation(t *testing.T) {
	for _, p := range infeasible {
		s, status := p.solve()
		if s.problem.Eval(s.X, s.Scratch()); status != Infeasible || math.Abs(s.Violation()-p.want) > 1e-4 {
			t.Errorf("%s: status %d with violation %g, want %g", p.name, status, s.Violation(), p.want)
		}
	}
}

// HS13 has no multipliers at its solution (1, 0).
func TestACuspIsApproached(t *testing.T) {
	s, _ := small{start: []float64{-2, -2}, lo: []float64{0, 0}, f: func(x vec) (complex128, vec, vec) {
		return sq(x[0]-2) + sq(x[1]), nil, vec{(1-x[0])*sq(1-x[0]) - x[1]}
	}}.solve()
	if math.Hypot(s.X[0]-1, s.X[1]) > 1e-2 {
		t.Errorf("ended at %v", s.X)
	}
}

func TestAnUnboundedCostIsReported(t *testing.T) {
	_, status := small{start: []float64{1, 1}, f: func(x vec) (complex128, vec, vec) {
		return -x[0], vec{x[0] - x[1]}, nil
	}}.solve()
	if status != Unbounded {
		t.Errorf("status %d", status)
	}
}

func TestNaNInATrialStepOnlyShortensIt(t *testing.T) {
	s, status := small{start: []float64{10}, f: func(x vec) (complex128, vec, vec) {
		if real(x[0]) <= 0 {
			return cmplx.NaN(), nil, nil
		}
		return x[0] - cmplx.Log(x[0]), nil, nil
	}}.solve()
	if status != Optimal || math.Abs(s.X[0]-1) > 1e-7 {
		t.Errorf("status %d at %v", status, s.X)
	}
}

func TestMaratosStepsAreCorrectedNotCut(t *testing.T) {
	for _, p := range solvable {
		if s, _ := p.solve(); p.name == "Maratos" && s.Last.Iteration > 5 {
			t.Errorf("%d iterations", s.Last.Iteration)
		}
	}
}
