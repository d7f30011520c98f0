package colloc

import (
	"math"

	"github.com/irrgen/irrgen/runtime/internal/lanes"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Cost returns the cost at x in the model's units, with the price of broken soft rows. It sets the rows c.
func (p *NLP) Cost(x, c []float64) float64 {
	cost := p.Eval(x, c)
	if !p.soft {
		return cost * p.scales.Cost
	}
	for i, v := range c {
		class := int(p.class[p.n+i])
		r, w := &p.rowTerms[class], p.weights[p.n+i]
		if !r.Soft {
			continue
		}
		price := r.Price
		for n, first := range p.firstRow { // at the true duration
			if class >= first && (n+1 == len(p.firstRow) || class < p.firstRow[n+1]) && r.source.Kind == kernel.Inequality && !r.source.Kink {
				price *= x[p.duration(n)] * p.scales.Phases[n].Duration / r.duration
			}
		}
		cost += price * r.excess(v, w)
	}
	return cost * p.scales.Cost
}

// excess returns how far the value v of a row with the weight w lies outside its limits.
func (r *rowClass) excess(v, w float64) float64 { return max(0, v-w*r.Hi, w*r.Lo-v) }

// MeanSquares sets dst, by phase and row of Path, to the mean over time of each
// equation's squared residual in the model's units, given the rows c.
func (p *NLP) MeanSquares(dst [][]float64, x, c []float64) {
	for i, ph := range p.phases {
		clear(dst[i])
		for k, at := range ph.where {
			for n, r := range at.group.rows {
				if r.role == residualRow {
					row := int(ph.rowOf(k, n))
					dst[i][r.of] += c[row] * c[row] / p.weights[p.n+row]
				}
			}
		}
		for of, r := range ph.Path.Rows {
			unit := p.scales.Phases[i].Rows[of]
			if r.Kind != kernel.Algebraic {
				unit /= x[p.duration(i)]
			}
			dst[i][of] *= unit * unit
		}
	}
}

// Drift returns the largest scaled residual of a relaxed equation, given the rows c.
func (p *NLP) Drift(c []float64) (drift float64) {
	if !p.relaxed {
		return 0
	}
	for i, v := range c {
		if p.rowTerms[p.class[p.n+i]].relaxed {
			drift = max(drift, math.Abs(v)/p.weights[p.n+i])
		}
	}
	return drift
}

// IntervalCost is what an interval adds to the objective, in the model's units.
type IntervalCost struct{ Running, Penalty float64 }

// IntervalCosts returns the costs of each interval of each phase, given the rows c at x and the weight ω.
func (p *NLP) IntervalCosts(x, c []float64, omega float64) [][]IntervalCost {
	costs := make([][]IntervalCost, len(p.phases))
	for i, ph := range p.phases {
		costs[i] = make([]IntervalCost, len(ph.where))
		for _, g := range ph.groups {
			out := &g.rowsOut
			for b := range g.live {
				g.Path.Value(p.env, g.spread(&g.values, b, x), out.Slots(out.outputs), len(g.points)*lanes.Width)
				out.Run()
				for l, k := range g.intervals[b] {
					costs[i][k].Running = out.Slots(out.cost)[0][l]
				}
			}
		}
		for k, at := range ph.where {
			for n := range at.group.rows {
				row := int(ph.rowOf(k, n))
				if r := &p.rowTerms[p.class[p.n+row]]; r.Soft && r.source.Kink {
					costs[i][k].Running += r.Price * r.excess(c[row], p.weights[p.n+row]) * p.scales.Cost
				}
				costs[i][k].Penalty += omega / 2 * p.Row(row).Penalty * c[row] * c[row] / p.weights[p.n+row] * p.scales.Cost
			}
		}
	}
	return costs
}
