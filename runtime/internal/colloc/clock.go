package colloc

// Horizon returns the sum of the durations, given the scaled variables.
func (p *NLP) Horizon(x func(j int) float64) (sum float64) {
	for i := range p.phases {
		sum += x(p.duration(i)) * p.scales.Phases[i].Duration
	}
	return sum
}

// Duration returns that of a phase at x.
func (p *NLP) Duration(phase int, x []float64) float64 {
	return x[p.duration(phase)] * p.scales.Phases[phase].Duration
}
