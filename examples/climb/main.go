// Climb takes a jet to altitude in the least time. Its thrust is a 2-D table of Mach number and
// altitude, and its drag a 1-D table; both are made up.
//
//	go run ./examples/climb [-thrust map.csv]
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"math"
	"os"

	"github.com/irrgen/irrgen/runtime/ocp"
)

func main() {
	log.SetFlags(0)
	path := flag.String("thrust", "", "a CSV `file` laid out like thrust.csv, to use in its place")
	flag.Parse()

	jet := Jet{}.Defaults()
	if *path != "" {
		file, err := ocp.LoadCSV(*path)
		if err != nil {
			log.Fatal(err)
		}
		if jet.Thrust, err = file.Table2D(); err != nil {
			log.Fatal(err)
		}
	}
	sol, err := climb(context.Background(), jet)
	if err != nil {
		log.Fatal(err)
	}
	report(os.Stdout, jet, sol)
}

func climb(ctx context.Context, jet Jet) (*JetSolution, error) {
	solver, err := NewJetSolver(ocp.Options{})
	if err != nil {
		return nil, err
	}
	return solver.Solve(ctx, jet)
}

func report(w io.Writer, jet Jet, sol *JetSolution) {
	fuel := jet.Start.Mass - sol.State(sol.TF).Mass
	fmt.Fprintf(w, "%.0f m in %.2f s on %.1f kg of fuel\n\n", jet.Ceiling, sol.TF, fuel)
	fmt.Fprintln(w, "time s  altitude m  Mach  angle °  load  thrust kN")
	for n := range 11 {
		t := sol.TF * float64(n) / 10
		x := sol.State(t)
		_, sound := air(x.Altitude)
		mach := x.Speed / sound
		fmt.Fprintf(w, "%6.1f  %10.0f  %4.2f  %7.1f  %4.2f  %9.1f\n",
			t, x.Altitude, mach, x.Angle*180/math.Pi, sol.Input(t).Load, jet.Thrust.At(mach, x.Altitude)/1000)
	}
}
