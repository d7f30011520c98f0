package main

import (
	"math"
	"math/rand/v2"

	"github.com/irrgen/irrgen/examples/quadrotor"
)

// target circles slowly, and every ten seconds jumps to another height and side.
func target(t float64) quadrotor.Vec {
	side := float64(int(t/10) % 2)
	sin, cos := math.Sincos(0.2 * t)
	return quadrotor.Vec{cos + 1.5*side, sin, 1 + side}
}

// plant is the real drone. It is heavier than the model and slower to turn, and it has drag.
type plant struct {
	drone  quadrotor.Drone
	state  quadrotor.State
	random *rand.Rand
}

func newPlant() *plant {
	p := &plant{drone: quadrotor.Drone{}.Defaults(), random: rand.New(rand.NewPCG(1, 2))}
	p.drone.Mass *= 1.05
	for i := range p.drone.Inertia {
		p.drone.Inertia[i] *= 1.1
	}
	return p
}

// measure returns the state with the noise of a sensor.
func (p *plant) measure() quadrotor.State {
	noise := func(sigma float64) quadrotor.Vec {
		return quadrotor.Vec{sigma * p.random.NormFloat64(), sigma * p.random.NormFloat64(), sigma * p.random.NormFloat64()}
	}
	return add(p.state, 1, quadrotor.State{Pos: noise(0.005), Vel: noise(0.01), Angle: noise(0.002), Rate: noise(0.01)})
}

// advance holds the input for the time dt, by the midpoint rule.
func (p *plant) advance(u quadrotor.Input, dt float64) {
	const substeps, drag = 4, 0.1
	slope := func(x quadrotor.State) quadrotor.State {
		return add(p.drone.Dynamics(quadrotor.Point{X: x, U: u}), -drag, quadrotor.State{Vel: x.Vel})
	}
	h := dt / substeps
	for range substeps {
		p.state = add(p.state, h, slope(add(p.state, h/2, slope(p.state))))
	}
}

func (p *plant) distance(to quadrotor.Vec) float64 {
	at := p.state.Pos
	return math.Hypot(math.Hypot(at[0]-to[0], at[1]-to[1]), at[2]-to[2])
}

// add returns x + a·y.
func add(x quadrotor.State, a float64, y quadrotor.State) quadrotor.State {
	for i := range 3 {
		x.Pos[i] += a * y.Pos[i]
		x.Vel[i] += a * y.Vel[i]
		x.Angle[i] += a * y.Angle[i]
		x.Rate[i] += a * y.Rate[i]
	}
	return x
}
