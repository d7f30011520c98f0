// Springfit estimates the stiffness, hardening and damping of a spring from a CSV file of
// the force on it and its position.
//
//	go run ./examples/springfit [measurements.csv]
//
// The built-in record, measured.csv, is simulated: stiffness 7 N/m, hardening 3 N/m³ and
// damping 0.8 N·s/m, with 5 mm of noise. It is saved as a European spreadsheet would save it.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"

	"github.com/irrgen/irrgen/runtime/ocp"
)

func main() {
	log.SetFlags(0)
	rig := Rig{}.Defaults()
	flag.Float64Var(&rig.Mass, "mass", rig.Mass, "the moving mass in `kg`")
	flag.Parse()
	if flag.NArg() > 0 {
		file, err := ocp.LoadCSV(flag.Arg(0))
		if err != nil {
			log.Fatal(err)
		}
		if err := rig.load(file); err != nil {
			log.Fatal(err)
		}
	}
	p, misfit, err := fit(context.Background(), rig)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("stiffness  %.3f N/m\nhardening  %.3f N/m³\ndamping    %.3f N·s/m\nmisfit     %.1f mm rms\n",
		p.Stiffness, p.Hardening, p.Damping, 1000*misfit)
}

// fit returns the parameters, and the root mean square of the error in position that remains.
func fit(ctx context.Context, rig Rig) (p Params, misfit float64, err error) {
	solver, err := NewRigSolver(ocp.Options{})
	if err != nil {
		return p, 0, err
	}
	sol, err := solver.Solve(ctx, rig)
	if err != nil {
		return p, 0, err
	}
	return sol.Params(), math.Sqrt(sol.Cost / (sol.TF - sol.T0)), nil
}
