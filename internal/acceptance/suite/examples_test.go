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
	"github.com/irrgen/irrgen/runtime/kernel"
	"github.com/irrgen/irrgen/runtime/ocp"
)

// examples holds the reference models with their default data, and kernels the same in a form that a test can alter.
var examples, kernels = separate(map[string]forms{
	"alychan":         both(alychan.NewParticleSolver, alychan.ParticleKernel, alychan.Particle{}),
	"attitude":        both(attitude.NewSpacecraftSolver, attitude.SpacecraftKernel, attitude.Spacecraft{}.Defaults()),
	"brachistochrone": both(brachistochrone.NewBeadSolver, brachistochrone.BeadKernel, brachistochrone.Bead{}.Defaults()),
	"brysondenham":    both(brysondenham.NewParticleSolver, brysondenham.ParticleKernel, brysondenham.Particle{}.Defaults()),
	"cartpole":        both(cartpole.NewCartSolver, cartpole.CartKernel, cartpole.Cart{}.Defaults()),
	"catalyst":        both(catalyst.NewReactorSolver, catalyst.ReactorKernel, catalyst.Reactor{}.Defaults()),
	"estimation":      both(estimation.NewShakerSolver, estimation.ShakerKernel, estimation.Shaker{}.Defaults()),
	"fuller":          both(fuller.NewSliderSolver, fuller.SliderKernel, fuller.Slider{}.Defaults()),
	"glider":          both(glider.NewGliderSolver, glider.GliderKernel, glider.Glider{}.Defaults()),
	"goddard":         both(goddard.NewRocketSolver, goddard.RocketKernel, goddard.Rocket{}.Defaults()),
	"goddardphases":   both(goddardphases.NewFlightSolver, goddardphases.FlightKernel, goddardphases.Flight{}.Defaults()),
	"hypersensitive":  both(hypersensitive.NewTransferSolver, hypersensitive.TransferKernel, hypersensitive.Transfer{}.Defaults()),
	"orbitraising":    both(orbitraising.NewSpacecraftSolver, orbitraising.SpacecraftKernel, orbitraising.Spacecraft{}.Defaults()),
	"pendulum":        both(pendulum.NewPendulumSolver, pendulum.PendulumKernel, pendulum.Pendulum{}.Defaults()),
	"quadrotor":       both(quadrotor.NewDroneSolver, quadrotor.DroneKernel, quadrotor.Drone{}.Defaults()),
	"ratelimit":       both(ratelimit.NewCarriageSolver, ratelimit.CarriageKernel, ratelimit.Carriage{}.Defaults()),
	"robotarm":        both(robotarm.NewArmSolver, robotarm.ArmKernel, robotarm.Arm{}.Defaults()),
	"secondorder":     both(secondorder.NewRegulatorSolver, secondorder.RegulatorKernel, secondorder.Regulator{}.Defaults()),
	"shuttle":         both(shuttle.NewOrbiterSolver, shuttle.OrbiterKernel, shuttle.Orbiter{}.Defaults()),
	"springchain":     both(springchain.NewChainSolver, springchain.ChainKernel, springchain.Chain{}.Defaults()),
	"vanderpol":       both(vanderpol.NewOscillatorSolver, vanderpol.OscillatorKernel, vanderpol.Oscillator{}.Defaults()),
	"ventilator":      both(ventilator.NewBreathSolver, ventilator.BreathKernel, ventilator.Breath{}.Defaults()),
})

type forms struct {
	solver problem
	kernel erased
}

func both[M, S any](construct func(ocp.Options) (*ocp.Solver[M, S], error), k kernel.Model[M], data M) forms {
	return forms{problemOf(construct, data), erase(k, data)}
}

func separate(all map[string]forms) (map[string]problem, map[string]erased) {
	solvers, kernels := map[string]problem{}, map[string]erased{}
	for name, f := range all {
		solvers[name], kernels[name] = f.solver, f.kernel
	}
	return solvers, kernels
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
