package ipm

import "math"

// Curvature keeps the Hessian of the Lagrangian at the solution, and returns the sum of its diagonal's magnitudes. Unless
// penalised is set it leaves out the penalised rows. Restore must follow before any method but Ridge and Inverse.
func (s *Solver) Curvature(penalised bool) (size float64) {
	y := s.sol[s.n:]
	copy(y, s.Y)
	for k := range s.slacks {
		if sl := &s.slacks[k]; sl.quadratic != 0 && !penalised {
			y[sl.row] = 0
		}
	}
	s.problem.Derive(s.now.v[:s.n], y, 1, s.sol[:s.n], s.rhs[:s.n])
	s.problem.Diagonal(s.diag[:s.n])
	for _, d := range s.diag[:s.n] {
		size += math.Abs(d)
	}
	return size
}

// Restore undoes Curvature.
func (s *Solver) Restore() { s.derive() }

// Ridge factorises that Hessian plus δW, with the bounds that are active and no others, and with the held variables fixed.
// It reports whether that is positive definite on the null space of the rows.
func (s *Solver) Ridge(delta float64, penalised bool, held []int32) bool {
	sigma := s.slackInverse[:len(s.slacks)]
	for j := range s.n {
		s.diag[j] = delta * s.weights[j]
	}
	for k := range s.slacks {
		if sigma[k] = delta * s.weight(s.n+k) / 1e3; penalised {
			sigma[k] += s.omega * s.slacks[k].quadratic
		}
	}
	for k, at := range s.bounds.At {
		switch {
		case s.now.gaps[k] > s.bounds.Z[k]:
		case k < s.onX:
			s.diag[at] += s.stiffness(k)
		default:
			sigma[int(at)-s.n] += s.stiffness(k)
		}
	}
	for k, d := range sigma {
		sigma[k] = 1 / d
	}
	for _, deltaC := range [...]float64{0, s.dualRegularisation()} {
		s.condenseDiagonal(deltaC)
		for _, j := range held {
			s.diag[j] = math.Inf(1)
		}
		if negative, zero, ok := s.problem.Factor(s.diag, deltaC > 0); ok && negative+zero == s.m {
			return true
		}
	}
	return false
}

// Inverse returns the inverse of that matrix, on the null space, times the sum of the weighted unit vectors
// of some variables. The result is valid until the next call of any method, and nil if it is not accurate.
func (s *Solver) Inverse(variables []int32, weights []float64) []float64 {
	clear(s.rhs)
	for i, j := range variables {
		if !math.IsInf(s.diag[j], 0) {
			s.rhs[j] += weights[i]
		}
	}
	for !s.problem.Solve(s.sol, s.rhs) {
		if !s.problem.Harden() {
			return nil
		}
		if _, _, ok := s.problem.Factor(s.diag, true); !ok {
			return nil
		}
	}
	return s.sol[:s.n]
}

// Held reports whether a bound holds a variable of the solution: it pushes from one side, and gives most of
// the variable's stiffness. That is so in any units, whereas the gap to the bound depends on the scales.
func (s *Solver) Held(j int32) bool {
	var stiffness, net, total float64
	for k, z := range s.bounds.Z {
		if s.bounds.At[k] == j {
			stiffness, net, total = stiffness+s.stiffness(k), net+s.bounds.Sign[k]*z, total+z
		}
	}
	if math.Abs(net) <= total/2 || s.refactor(0) != sound && s.refactor(1e-9) != sound {
		return false
	}
	column := s.Inverse([]int32{j}, []float64{1})
	return column != nil && stiffness*column[j] > 0.5
}
