package main

import (
	"context"
	"fmt"
	"math"

	"github.com/irrgen/irrgen/examples/goddard"
	"github.com/irrgen/irrgen/runtime/ocp"
)

// regularisation sweeps the weight of each way to suppress ringing, from too weak to too strong.
func regularisation(ctx context.Context) (table, []figure, error) {
	t := table{title: "Regularisation", header: "Penalty | Weight | Absolute local | Reported altitude | Simulated altitude"}
	reported := panel{
		title: "Reported by the solver", levels: []float64{optimum},
		x: axis{label: "Absolute local error", log: true}, y: axis{label: "Altitude (ft)", min: 18535, max: 18560},
	}
	simulated := reported
	simulated.title, simulated.legend = "Achieved in simulation", true
	for _, sweep := range []struct {
		name, symbol string
		colour       colour
		options      ocp.Options
		from, to     float64 // powers of ten
		set          func(o *ocp.Options, weight float64)
	}{
		{"Input", "w", green, plain, -5, -2, func(o *ocp.Options, w float64) { o.InputWeight = w }},
		{"Input rate", "w", purple, plain, -7, -2, func(o *ocp.Options, w float64) { o.RateWeight = w }},
		{"Residual (IRR-DC)", "ρ", blue, regularised, 1, -6, func(o *ocp.Options, rho float64) { o.Rho = rho }},
	} {
		claimed := curve{name: sweep.name, pen: pen{colour: sweep.colour, dots: true}}
		achieved := claimed
		for n := 0.0; n <= 2*math.Abs(sweep.to-sweep.from); n++ {
			o, weight := sweep.options, math.Pow(10, sweep.from+math.Copysign(n/2, sweep.to-sweep.from))
			sweep.set(&o, weight)
			sol, err := fly(ctx, o)
			if err != nil {
				return t, nil, fmt.Errorf("%s, %s = %.1e: %w", sweep.name, sweep.symbol, weight, err)
			}
			local, altitude := sol.Errors().AbsoluteLocal, flown(sol)
			claimed.add(local, -sol.Cost)
			achieved.add(local, altitude)
			if math.Mod(n, 2) == 0 {
				t.add("%s | %s = %.0e | %.1e | %.2f | %.2f", sweep.name, sweep.symbol, weight, local, -sol.Cost, altitude)
			}
		}
		reported.curves, simulated.curves = append(reported.curves, claimed), append(simulated.curves, achieved)
	}
	return t, []figure{{name: "regularisation", columns: 2, panels: []panel{reported, simulated}}}, nil
}

// flown returns the altitude at the final time of a rocket that follows the solution's thrust as far as
// it can. Solution.Simulate also clips the thrust, but would go on burning when the tank is empty.
func flown(sol *flight) float64 {
	const steps = 20000 // of the midpoint rule
	r, h := goddard.Rocket{}.Defaults(), sol.TF/steps
	x := sol.State(0)
	for n := range steps {
		left := (x.Mass - r.DryMass) * r.ExhaustSpeed / h
		u := goddard.Input{Thrust: max(0, min(sol.Input((float64(n)+0.5)*h).Thrust, r.MaxThrust, left))}
		advance := func(by float64, slopeAt goddard.State) goddard.State {
			f := r.Dynamics(goddard.Point{X: slopeAt, U: u})
			return goddard.State{Altitude: x.Altitude + by*f.Altitude, Speed: x.Speed + by*f.Speed, Mass: x.Mass + by*f.Mass}
		}
		x = advance(h, advance(h/2, x))
	}
	return x.Altitude
}
