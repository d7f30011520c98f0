//go:build acceptance

package suite

import (
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/irrgen/irrgen/examples/alychan"
	"github.com/irrgen/irrgen/examples/attitude"
	"github.com/irrgen/irrgen/examples/brachistochrone"
	"github.com/irrgen/irrgen/examples/brysondenham"
	"github.com/irrgen/irrgen/examples/cartpole"
	"github.com/irrgen/irrgen/examples/catalyst"
	"github.com/irrgen/irrgen/examples/estimation"
	"github.com/irrgen/irrgen/examples/fuller"
	"github.com/irrgen/irrgen/examples/glider"
	"github.com/irrgen/irrgen/examples/goddard"
	"github.com/irrgen/irrgen/examples/goddardphases"
	"github.com/irrgen/irrgen/examples/hypersensitive"
	"github.com/irrgen/irrgen/examples/orbitraising"
	"github.com/irrgen/irrgen/examples/pendulum"
	"github.com/irrgen/irrgen/examples/quadrotor"
	"github.com/irrgen/irrgen/examples/ratelimit"
	"github.com/irrgen/irrgen/examples/robotarm"
	"github.com/irrgen/irrgen/examples/secondorder"
	"github.com/irrgen/irrgen/examples/shuttle"
	"github.com/irrgen/irrgen/examples/springchain"
	"github.com/irrgen/irrgen/examples/vanderpol"
	"github.com/irrgen/irrgen/examples/ventilator"
)

// examples holds the reference models with their default data.
var examples = map[string]problem{
	"alychan":         problemOf(alychan.NewParticleSolver, alychan.Particle{}),
	"attitude":        problemOf(attitude.NewSpacecraftSolver, attitude.Spacecraft{}.Defaults()),
	"brachistochrone": problemOf(brachistochrone.NewBeadSolver, brachistochrone.Bead{}.Defaults()),
	"brysondenham":    problemOf(brysondenham.NewParticleSolver, brysondenham.Particle{}.Defaults()),
	"cartpole":        problemOf(cartpole.NewCartSolver, cartpole.Cart{}.Defaults()),
	"catalyst":        problemOf(catalyst.NewReactorSolver, catalyst.Reactor{}.Defaults()),
	"estimation":      problemOf(estimation.NewShakerSolver, estimation.Shaker{}.Defaults()),
	"fuller":          problemOf(fuller.NewSliderSolver, fuller.Slider{}.Defaults()),
	"glider":          problemOf(glider.NewGliderSolver, glider.Glider{}.Defaults()),
	"goddard":         problemOf(goddard.NewRocketSolver, goddard.Rocket{}.Defaults()),
	"goddardphases":   problemOf(goddardphases.NewFlightSolver, goddardphases.Flight{}.Defaults()),
	"hypersensitive":  problemOf(hypersensitive.NewTransferSolver, hypersensitive.Transfer{}.Defaults()),
	"orbitraising":    problemOf(orbitraising.NewSpacecraftSolver, orbitraising.Spacecraft{}.Defaults()),
	"pendulum":        problemOf(pendulum.NewPendulumSolver, pendulum.Pendulum{}.Defaults()),
	"quadrotor":       problemOf(quadrotor.NewDroneSolver, quadrotor.Drone{}.Defaults()),
	"ratelimit":       problemOf(ratelimit.NewCarriageSolver, ratelimit.Carriage{}.Defaults()),
	"robotarm":        problemOf(robotarm.NewArmSolver, robotarm.Arm{}.Defaults()),
	"secondorder":     problemOf(secondorder.NewRegulatorSolver, secondorder.Regulator{}.Defaults()),
	"shuttle":         problemOf(shuttle.NewOrbiterSolver, shuttle.Orbiter{}.Defaults()),
	"springchain":     problemOf(springchain.NewChainSolver, springchain.Chain{}.Defaults()),
	"vanderpol":       problemOf(vanderpol.NewOscillatorSolver, vanderpol.Oscillator{}.Defaults()),
	"ventilator":      problemOf(ventilator.NewBreathSolver, ventilator.Breath{}.Defaults()),
}

// reference returns the known optimum of an example, and its tolerance: relative unless the optimum is zero.
func reference(t *testing.T, name string) (cost, tolerance float64) {
	t.Helper()
	table, err := os.ReadFile("../../../examples/references.tsv")
	must(t, err)
	for line := range strings.Lines(string(table)) {
		if fields := strings.Split(line, "\t"); fields[0] == name {
			cost, err = strconv.ParseFloat(fields[2], 64)
			must(t, err)
			tolerance, err = strconv.ParseFloat(fields[3], 64)
			must(t, err)
			return cost, tolerance
		}
	}
	t.Fatalf("there is no reference for %s", name)
	return 0, 0
}
