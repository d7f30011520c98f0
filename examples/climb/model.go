package main

//go:generate go run github.com/irrgen/irrgen/cmd/irrgen gen

import (
	_ "embed"
	"math"
	"strings"

	"github.com/irrgen/irrgen/runtime/ocp"
)

type (
	State struct{ Altitude, Speed, Angle, Mass float64 }
	Input struct{ Load float64 } // lift over weight
	Point = ocp.Point[State, Input, ocp.None]
	Ends  = ocp.Ends[State, Input, ocp.None]
)

const gravity = 9.81

// Jet holds the data that may change between solves. Units: m, s, kg, N, rad.
type Jet struct {
	Thrust     ocp.Table2D // at full throttle, by Mach number and altitude
	CleanDrag  ocp.Table1D // the drag coefficient at zero lift, by Mach number
	InducedK   float64     // lift adds InducedK·CL² to it
	WingArea   float64
	FuelPerNs  float64 // fuel burnt for each newton-second
	MaxLoad    float64
	Start      State
	Ceiling    float64 // the altitude to reach, in level flight
	FinalSpeed float64
}

var (
	//go:embed thrust.csv
	thrustCSV string
	//go:embed drag.csv
	dragCSV string
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err) // The embedded files are part of the program.
	}
	return v
}

func (Jet) Defaults() Jet {
	return Jet{
		Thrust:    must(must(ocp.ReadCSV(strings.NewReader(thrustCSV))).Table2D()),
		CleanDrag: must(must(ocp.ReadCSV(strings.NewReader(dragCSV))).Table1D()),
		InducedK:  0.12, WingArea: 30, FuelPerNs: 2.4e-5, MaxLoad: 2.5,
		Start:   State{Altitude: 100, Speed: 130, Mass: 9000},
		Ceiling: 9000, FinalSpeed: 220,
	}
}

// air returns the density and the speed of sound in the standard troposphere.
func air(altitude float64) (density, sound float64) {
	cooling := 1 - altitude/44331
	return 1.225 * math.Pow(cooling, 4.256), 340.3 * math.Sqrt(cooling)
}

func (j Jet) Dynamics(p Point) State {
	x := p.X
	density, sound := air(x.Altitude)
	mach := x.Speed / sound
	pressureForce := density * x.Speed * x.Speed / 2 * j.WingArea
	lift := p.U.Load * x.Mass * gravity
	drag := pressureForce*j.CleanDrag.At(mach) + j.InducedK*lift*lift/pressureForce
	thrust := j.Thrust.At(mach, x.Altitude)
	sin, cos := math.Sincos(x.Angle)
	return State{
		Altitude: x.Speed * sin,
		Speed:    (thrust-drag)/x.Mass - gravity*sin,
		Angle:    gravity * (p.U.Load - cos) / x.Speed,
		Mass:     -j.FuelPerNs * thrust,
	}
}

func (j Jet) Path(p Point, c *ocp.Constraints) {
	c.Between(p.U.Load, 0, j.MaxLoad)
	c.Between(p.X.Altitude, j.Start.Altitude, 11000)
	c.Between(p.X.Speed, 80, 330)
	c.Between(p.X.Angle, -0.7, 0.7)
}

func (j Jet) Boundary(e Ends, c *ocp.Constraints) {
	c.Match(e.X0, j.Start)
	c.Equal(e.XF.Altitude, j.Ceiling)
	c.Equal(e.XF.Speed, j.FinalSpeed)
	c.Equal(e.XF.Angle, 0)
}

func (Jet) EndCost(e Ends) float64 { return e.TF }

func (j Jet) Guess(s float64) Point {
	x := j.Start
	x.Altitude += (j.Ceiling - x.Altitude) * s
	x.Speed += (j.FinalSpeed - x.Speed) * s
	x.Angle = 0.2
	return Point{T: 200 * s, X: x, U: Input{Load: 1}}
}
