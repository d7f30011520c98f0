package engine

import (
	"fmt"
	"math"

	"github.com/irrgen/irrgen/runtime/internal/ipm"
)

func (s *Solver) logf(format string, args ...any) {
	_, _ = fmt.Fprintf(s.options.Log, format, args...) // a broken log is no reason to stop a solve
}

func (s *Solver) note(text string) {
	if s.options.Log != nil {
		s.logf("%s\n", text)
	}
}

func (s *Solver) logStart() {
	if s.options.Log != nil {
		n, m := s.nlp.Size()
		s.logf("%d intervals, %d variables, %d constraints\n", s.intervals(), n, m)
	}
}

// logIteration writes a line in the columns of Ipopt's log. The objective is in the model's units.
func (s *Solver) logIteration(p *ipm.Progress, first bool) {
	if s.options.Log == nil {
		return
	}
	if first || p.Iteration%20 == 0 {
		s.logf("iter    objective    inf_pr   inf_du lg(mu)  ||d||  lg(rg) alpha_du alpha_pr  ls lg(rho)\n")
	}
	mark, kind := ' ', rune(max(p.Kind, ' '))
	if p.Restoring {
		mark = 'r'
	}
	s.logf("%4d%c%14.7e %8.2e %8.2e %5s %8.2e %5s %8.2e %8.2e%c %2d %6s\n", s.result.Iterations+p.Iteration, mark,
		p.Cost*s.scales.Cost, p.Primal, p.Dual, logarithm(p.Mu), p.Step, logarithm(p.Regularisation),
		p.DualAlpha, p.Alpha, kind, p.Trials, logarithm(s.rho(s.omega)))
}

func logarithm(v float64) string {
	if v <= 0 {
		return "-"
	}
	return fmt.Sprintf("%.1f", math.Log10(v))
}
