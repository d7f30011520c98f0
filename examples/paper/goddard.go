package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/irrgen/irrgen/examples/goddard"
	"github.com/irrgen/irrgen/examples/goddardphases"
	rocket "github.com/irrgen/irrgen/generated/goddard"
	phases "github.com/irrgen/irrgen/generated/goddardphases"
	"github.com/irrgen/irrgen/runtime/ocp"
)

const (
	intervals = 99        // the paper's first mesh, of 100 points
	optimum   = 18550.872 // the highest altitude, from Betts
)

// The paper's two methods. It enforces limits at the nodes.
var (
	plain       = ocp.Options{Method: ocp.DC, Intervals: intervals, Limits: ocp.AtNodes}
	regularised = ocp.Options{Intervals: intervals, Limits: ocp.AtNodes}
)

type flight = ocp.SolutionOf[goddard.State, goddard.Input, ocp.None]

func fly(ctx context.Context, o ocp.Options) (*flight, error) {
	solver, err := rocket.NewRocketSolver(o)
	if err != nil {
		return nil, err
	}
	return solver.Solve(ctx, goddard.Rocket{}.Defaults())
}

// fixedMesh gives Table I and the trajectories.
func fixedMesh(ctx context.Context) (t table, figures []figure, err error) {
	t = table{title: "Errors on a fixed mesh", header: "Method | ρ | Absolute local | Relative local | Violation | MIRNS | Altitude"}
	solve := func(name string, o ocp.Options) *flight {
		sol, failure := fly(ctx, o)
		if failure != nil {
			err = errors.Join(err, fmt.Errorf("%s: %w", name, failure))
			return nil
		}
		e := sol.Errors()
		t.add("%s | %s | %.1e | %.1e | %.3g | %.1e | %.2f", name, rho(sol.Solution), e.AbsoluteLocal, e.RelativeLocal, e.Violation, e.MIRNS, -sol.Cost)
		return sol
	}
	t.add("*DC, in the paper* | | 3.6e-01 | 1.1e-04 | 24.1 | 1.4e-03 |")
	dc := solve("DC", plain)
	t.add("*IRR-DC, in the paper* | | 2.6e-03 | 2.9e-06 | 0.036 | 6.5e-08 |")
	irrdc := solve("IRR-DC, automatic ρ", regularised)
	smaller := regularised
	smaller.Rho = 1e-4
	solve("IRR-DC, a smaller ρ", smaller)
	solve("IRR-DC, limits everywhere", ocp.Options{Intervals: intervals})
	solve("QPM, limits everywhere", ocp.Options{Intervals: intervals, Method: ocp.QPM})
	solve("DAIR, limits everywhere", ocp.Options{Intervals: intervals, Method: ocp.DAIR})
	if err != nil {
		return t, nil, err
	}

	trajectories := figure{name: "trajectories", columns: 2}
	for i, label := range []string{"Altitude (ft)", "Speed (ft/s)", "Mass (slug)"} {
		state := func(name string, sol *flight, p pen) curve {
			return curve{name, p, sample(sol.Mesh, func(t float64) float64 { return sol.StateAt(t, nil)[i] })}
		}
		trajectories.panels = append(trajectories.panels, panel{
			x: axis{label: "Time (s)"}, y: axis{label: label},
			curves: []curve{state("DC", dc, pen{colour: orange}), state("IRR-DC", irrdc, pen{colour: blue, dashed: true})},
		})
	}
	trajectories.panels[2].legend = true
	trajectories.panels = append(trajectories.panels, thrustPanel("", thrust(dc, orange), thrust(irrdc, blue)))
	best, err := bestThrust(ctx)
	sideBySide := figure{name: "goddard", columns: 2, panels: []panel{
		thrustPanel("Direct collocation", best, thrust(dc, orange)), thrustPanel("IRR-DC on the same mesh", best, thrust(irrdc, blue)),
	}}
	return t, []figure{trajectories, sideBySide}, err
}

// bestThrust returns the optimum, from the model that gives each arc a phase and imposes the singular arc's condition.
func bestThrust(ctx context.Context) (curve, error) {
	best, model := curve{name: "optimum", pen: pen{colour: grey, dashed: true}}, goddardphases.Flight{}.Defaults()
	solver, err := phases.NewFlightSolver(ocp.Options{})
	if err != nil {
		return best, err
	}
	sol, err := solver.Solve(ctx, model)
	if err != nil {
		return best, err
	}
	arc, full := sol.Singular, goddard.Rocket{}.Defaults().MaxThrust
	best.add(0, full)
	best.add(arc.T0, full)
	best.points = append(best.points, sample(arc.Mesh, func(t float64) float64 { return arc.Input(t).Thrust })...)
	best.add(arc.TF, 0)
	best.add(sol.Coast.TF, 0)
	return best, nil
}

func rho(sol *ocp.Solution) string {
	if sol.Rho == 0 {
		return ""
	}
	return fmt.Sprintf("%.1e", sol.Rho)
}

func thrust(sol *flight, c colour) curve {
	return curve{pen: pen{colour: c}, points: sample(sol.Mesh, func(t float64) float64 { return sol.Input(t).Thrust })}
}

func thrustPanel(title string, curves ...curve) panel {
	return panel{
		title: title, x: axis{label: "Time (s)"}, y: axis{label: "Thrust (lbf)", min: -30, max: 225}, legend: true,
		curves: curves, levels: []float64{0, goddard.Rocket{}.Defaults().MaxThrust},
	}
}

// refinement gives Table II, with the errors at which the paper's IRR-DC stops as the goal.
func refinement(ctx context.Context) (table, []figure, error) {
	t := table{title: "Mesh refinement", header: "Method | Round | Intervals | Absolute local | Violation | Altitude | Iterations | Time"}
	f := figure{name: "refined", columns: 2}
	for _, c := range []struct {
		name    string
		options ocp.Options
		colour  colour
	}{{"DC", plain, orange}, {"IRR-DC", regularised, blue}, {"IRR-DC, default mesh and limits", ocp.Options{}, blue}} {
		o, round, start := c.options, 0, time.Now()
		// DC would only grow, ever more slowly; the cap is about the paper's third mesh.
		o.Refine, o.MaxLocal, o.MaxViolation, o.MaxIntervals = true, 1e-4, 6.4e-4, 1200
		o.Progress = func(r ocp.Round) {
			round++
			outcome := "not solved | |"
			if r.AbsoluteLocal > 0 {
				outcome = fmt.Sprintf("%.1e | %.3g | %.3f", r.AbsoluteLocal, r.Violation, -r.Cost)
			}
			t.add("%s | %d | %d | %s | %d | %.0f ms", c.name, round, r.Intervals, outcome, r.Iterations, 1e3*time.Since(start).Seconds())
			start = time.Now()
		}
		sol, err := fly(ctx, o)
		if sol == nil || !sol.Usable {
			return t, nil, fmt.Errorf("%s: %w", c.name, err)
		}
		t.add("*ends `%s`* | | | | | | |", string(sol.Status))
		if c.options.Limits == ocp.AtNodes {
			p := thrustPanel(fmt.Sprintf("%s, refined to %d intervals", c.name, sol.Intervals()), thrust(sol, c.colour))
			p.mesh = sol.Mesh
			f.panels = append(f.panels, p)
		}
	}
	return t, []figure{f}, nil
}
