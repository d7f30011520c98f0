package main

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/plot/plotter"

	"github.com/irrgen/irrgen/examples/paper/breath"
	"github.com/irrgen/irrgen/examples/ventilator"
	"github.com/irrgen/irrgen/runtime/ocp"
)

// airways samples the norm over both patients of the residual of the algebraic equation, R·flow = pressure drop.
func airways(m ventilator.Circuit, phase ocp.PhaseOf[ventilator.State, ventilator.Input], valves [2]float64) plotter.XYs {
	return sample(phase.Mesh, func(t float64) (norm float64) {
		x, u := phase.State(t), phase.Input(t)
		for i, patient := range m.Patients {
			resistance := patient.Resistance + valves[i]*m.ValveResistance
			norm = math.Hypot(norm, resistance*u.Flow[i]-(u.Pressure-x.Lung[i]))
		}
		return norm
	})
}

// ventilation shows the algebraic residual between the nodes of a coarse mesh.
func ventilation(ctx context.Context) (table, []figure, error) {
	t := table{title: "The ventilator", header: "Method | Largest algebraic residual (cmH₂O) | MIRNS | Work (J)"}
	model := ventilator.Breath{}.Defaults()
	residuals := panel{x: axis{label: "Time (s)"}, y: axis{label: "Algebraic residual (cmH₂O)", max: 0.44}, legend: true}
	var work float64 // of the last solution
	for _, c := range []struct {
		name    string
		options ocp.Options
		pen     pen
	}{
		{"DC", ocp.Options{Method: ocp.DC}, pen{colour: orange}},
		{"IRR-DC, ρ = 1e-1", ocp.Options{Rho: 1e-1}, pen{colour: purple}},
		{"IRR-DC, ρ = 1e-3", ocp.Options{Rho: 1e-3}, pen{colour: green}},
		{"IRR-DC, ρ = 1e-5", ocp.Options{Rho: 1e-5}, pen{colour: blue}},
		{"DAIR, for no more work", ocp.Options{Method: ocp.DAIR, CostBound: &work}, pen{colour: grey, dashed: true}},
	} {
		c.options.Intervals = 3
		solver, err := breath.NewBreathSolver(c.options)
		if err != nil {
			return t, nil, err
		}
		sol, err := solver.Solve(ctx, model)
		if err != nil {
			return t, nil, fmt.Errorf("ventilator, %s: %w", c.name, err)
		}
		work = sol.Cost
		points := append(airways(model.Inhale.Circuit, sol.Inhale, sol.Params().Inhale), airways(model.Exhale.Circuit, sol.Exhale, sol.Params().Exhale)...)
		residuals.curves = append(residuals.curves, curve{c.name, c.pen, points})
		_, largest := plotter.Range(plotter.YValues{XYer: points})
		t.add("%s | %.1e | %.1e | %.5f", c.name, largest, sol.Errors().MIRNS, sol.Cost)
	}
	return t, []figure{{name: "ventilator", columns: 1, panels: []panel{residuals}}}, nil
}
