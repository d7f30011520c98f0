package engine

import "io"

// Method selects the terms of the transcription.
type Method int

// The methods of Nie and Kerrigan's paper.
const (
	IRRDC Method = iota
	DC
	QPM
	DAIR
)

// Family is a family of collocation schemes.
type Family int

// The families.
const (
	HermiteSimpson Family = iota
	Trapezoid
	Radau
)

// MaxRadau is the most collocation points that a Radau interval may have.
const MaxRadau = 12

// Limits says where simple bounds are enforced.
type Limits int

// The places.
const (
	DefaultLimits Limits = iota
	AtNodes
	Everywhere
)

// Hold is the shape of the inputs on an interval.
type Hold int

// The shapes. An input whose rate the model uses is at least linear, and continuous.
const (
	SchemeHold Hold = iota // the scheme's own polynomial
	ConstantHold
	LinearHold // continuous
)

// Options configure a Solver. The caller has checked them; zero selects the default.
type Options struct {
	Method Method
	Family Family
	Points int // of a Radau interval
	Limits Limits
	Hold   Hold

	Intervals int  // of each phase's first mesh
	Refine    bool // whether the mesh may change

	Rho   float64 // in the model's units; zero is automatic
	Tol   float64
	Relax float64 // ε for implied equations, relative to their scale

	Accuracy, MaxLocal, MaxViolation float64
	MaxIterations, MaxIntervals      int

	// Alpha and ResidualBounds are nil or hold, by phase and row of Path, the weight α that
	// multiplies the automatic one, and DAIR's bound on the mean squared residual.
	// A zero entry is automatic.
	Alpha, ResidualBounds [][]float64
	// CostBound makes DAIR end with the least residual whose cost is within it.
	CostBound *float64

	// InputWeight and RateWeight add ∫ w‖u‖² dt and ∫ w‖u̇‖² dt, which the reported cost leaves out.
	InputWeight, RateWeight float64

	Threads  int         // goroutines for large meshes; results do not depend on it
	Log      io.Writer   // receives the iteration log
	Progress func(Round) // is called after each mesh
}
