//go:build acceptance

package suite

import (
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

// kernels holds the reference models in a form that a test can alter.
var kernels = map[string]erased{
	"alychan":         erase(alychan.ParticleKernel, alychan.Particle{}),
	"attitude":        erase(attitude.SpacecraftKernel, attitude.Spacecraft{}.Defaults()),
	"brachistochrone": erase(brachistochrone.BeadKernel, brachistochrone.Bead{}.Defaults()),
	"brysondenham":    erase(brysondenham.ParticleKernel, brysondenham.Particle{}.Defaults()),
	"cartpole":        erase(cartpole.CartKernel, cartpole.Cart{}.Defaults()),
	"catalyst":        erase(catalyst.ReactorKernel, catalyst.Reactor{}.Defaults()),
	"estimation":      erase(estimation.ShakerKernel, estimation.Shaker{}.Defaults()),
	"fuller":          erase(fuller.SliderKernel, fuller.Slider{}.Defaults()),
	"glider":          erase(glider.GliderKernel, glider.Glider{}.Defaults()),
	"goddard":         erase(goddard.RocketKernel, goddard.Rocket{}.Defaults()),
	"goddardphases":   erase(goddardphases.FlightKernel, goddardphases.Flight{}.Defaults()),
	"hypersensitive":  erase(hypersensitive.TransferKernel, hypersensitive.Transfer{}.Defaults()),
	"orbitraising":    erase(orbitraising.SpacecraftKernel, orbitraising.Spacecraft{}.Defaults()),
	"pendulum":        erase(pendulum.PendulumKernel, pendulum.Pendulum{}.Defaults()),
	"quadrotor":       erase(quadrotor.DroneKernel, quadrotor.Drone{}.Defaults()),
	"ratelimit":       erase(ratelimit.CarriageKernel, ratelimit.Carriage{}.Defaults()),
	"robotarm":        erase(robotarm.ArmKernel, robotarm.Arm{}.Defaults()),
	"secondorder":     erase(secondorder.RegulatorKernel, secondorder.Regulator{}.Defaults()),
	"shuttle":         erase(shuttle.OrbiterKernel, shuttle.Orbiter{}.Defaults()),
	"springchain":     erase(springchain.ChainKernel, springchain.Chain{}.Defaults()),
	"vanderpol":       erase(vanderpol.OscillatorKernel, vanderpol.Oscillator{}.Defaults()),
	"ventilator":      erase(ventilator.BreathKernel, ventilator.Breath{}.Defaults()),
}

// erased is a generated model with its data built in.
type erased struct {
	*kernel.Problem
	load    func(*kernel.Env)
	guesses []kernel.Guess // by phase; nil where there is none
}

func erase[M any](k kernel.Model[M], data M) erased {
	e := erased{k.Problem, func(env *kernel.Env) { k.Load(&data, env) }, make([]kernel.Guess, len(k.Problem.Phases))}
	for i, guess := range k.Guess {
		if guess != nil {
			e.guesses[i] = func(s float64, x, u, p []float64) float64 { return guess(&data, s, x, u, p) }
		}
	}
	return e
}

func (e erased) problem() problem {
	model := kernel.Model[ocp.None]{
		Problem: e.Problem,
		Load:    func(_ *ocp.None, env *kernel.Env) { e.load(env) },
		Guess:   make([]func(*ocp.None, float64, []float64, []float64, []float64) float64, len(e.guesses)),
	}
	for i, guess := range e.guesses {
		if guess != nil {
			model.Guess[i] = func(_ *ocp.None, s float64, x, u, p []float64) float64 { return guess(s, x, u, p) }
		}
	}
	return problemOf(func(o ocp.Options) (*ocp.Solver[ocp.None, *ocp.Solution], error) {
		return ocp.NewSolver(&model, o, func(sol *ocp.Solution) *ocp.Solution { return sol })
	}, ocp.None{})
}
