package engine

import (
	"cmp"
	"io"
	"math"
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/rule"
	"github.com/irrgen/irrgen/runtime/internal/solve/align"
	"github.com/irrgen/irrgen/runtime/internal/solve/colloc"
	"github.com/irrgen/irrgen/runtime/internal/solve/meshsolve"
	"github.com/irrgen/irrgen/runtime/internal/solve/refine"
	"github.com/irrgen/irrgen/runtime/internal/solve/remedy"
	"github.com/irrgen/irrgen/runtime/internal/solve/survey"
	"github.com/irrgen/irrgen/runtime/kernel"
)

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
type Family = colloc.Family

// The families.
const (
	HermiteSimpson = colloc.HermiteSimpson
	Trapezoid      = colloc.Trapezoid
	Radau          = colloc.Radau
)

// MaxRadau is the most collocation points that a Radau interval may have.
const MaxRadau = colloc.MaxRadau

// Limits says where simple bounds are enforced.
type Limits int

// The places.
const (
	DefaultLimits Limits = iota
	AtNodes
	Everywhere
)

// Hold is the shape of the inputs on an interval.
type Hold = colloc.Hold

// The shapes.
const (
	SchemeHold   = colloc.SchemeHold
	ConstantHold = colloc.ConstantHold
	LinearHold   = colloc.LinearHold
)

// Options configure a Solver. The caller has checked them; zero selects the default.
type Options struct {
	Method Method
	Family Family
	// Settled says that Family is the user's choice. Otherwise refinement may take Radau for a stiff model.
	Settled bool
	Points  int // of a Radau interval
	Limits  Limits
	Hold    Hold

	Intervals int  // of each phase's first mesh
	Refine    bool // whether the mesh may change

	Nodes []float64 // of that mesh, from 0 to 1, unless they are even

	Rho   float64 // in the model's units; zero is automatic
	Tol   float64
	Relax float64 // ε for implied equations, relative to their scale

	Accuracy, MaxLocal, MaxViolation float64
	MaxIterations, MaxIntervals      int

	// Roomiest is the most intervals that memory allows a phase. Unless MaxIntervals is set, that grows towards it with the breaks and instants.
	Roomiest int

	// Alpha and ResidualBounds are nil or hold, by phase and row of Path, the weight α that
	// multiplies the automatic one, and DAIR's bound on the mean squared residual.
	// A zero entry is automatic.
	Alpha, ResidualBounds [][]float64
	// CostBound makes DAIR end with the least residual whose cost is within it.
	CostBound *float64

	// InputWeight and RateWeight add ∫ w‖u‖² dt and ∫ w‖u̇‖² dt, which the reported cost leaves out.
	InputWeight, RateWeight float64

	Alone bool // a large model stays on one thread

	Off rule.Set // rules to leave out, so as to measure what they earn

	Log      io.Writer   // receives the iteration log
	Progress func(Round) // is called after each mesh
}

const defaultAccuracy = 1e-5

// UsualMaxIntervals is the most that refinement gives a phase, unless the options say otherwise.
const UsualMaxIntervals = 5000

// FirstIntervals returns those of a phase's first mesh.
func (o Options) FirstIntervals() int {
	const usual = 32
	return cmp.Or(o.Intervals, min(usual, cmp.Or(o.MaxIntervals, usual)))
}

// suitedTo chooses constant inputs and straight states where those are exact, and so leave no residual to penalise.
func (o Options) suitedTo(p *kernel.Problem) Options {
	open := o.Refine && !o.Settled && o.Family == HermiteSimpson && o.Hold == SchemeHold && o.Method <= DC && o.Rho+o.RateWeight == 0
	if open && !o.Off.Has(rule.Storage) && survey.Storage(p) {
		o.Method, o.Family, o.Points = DC, Radau, 1
	}
	return o
}

func (o Options) withDefaults() Options {
	switch o.Family {
	case HermiteSimpson:
		o.Points = 3
	case Trapezoid:
		o.Points = 2
	}
	o.Intervals = o.FirstIntervals()
	o.Roomiest, o.MaxIntervals = cmp.Or(o.MaxIntervals, o.Roomiest), cmp.Or(o.MaxIntervals, min(max(UsualMaxIntervals, 4*o.Intervals), cmp.Or(o.Roomiest, math.MaxInt)))
	o.Relax = cmp.Or(o.Relax, 1e-3)
	return o
}

func (o Options) config() colloc.Config {
	return colloc.Config{
		Family: o.Family, Hold: o.Hold, Collocate: o.Method == IRRDC || o.Method == DC, Penalise: o.Method != DC,
		Everywhere: o.Limits != AtNodes, Alone: o.Alone,
	}
}

// limits takes the options before their defaults, which show what is left to the solver.
func (o Options) limits(phases int) remedy.Limits {
	full := o.withDefaults()
	free := o.Refine && full.config().Collocate
	first := refine.Uniform(full.Intervals, full.Points)
	copy(first.Nodes, o.Nodes)
	return remedy.Limits{
		Usual:   survey.Layout{Config: full.config(), Meshes: slices.Repeat([]colloc.Mesh{first}, phases)},
		Freedom: survey.Freedom{Scheme: free && !o.Settled && o.Family == HermiteSimpson, Mesh: free && o.Intervals == 0, MaxIntervals: full.MaxIntervals, Off: o.Off},
		Refine:  o.Refine, Accuracy: full.accuracy(), Alpha: o.Alpha, Budget: full.budget(), Spaced: o.Nodes != nil,
	}
}

func (o Options) budget() align.Budget {
	return align.Budget{Base: o.MaxIntervals, PerMark: 8, Most: cmp.Or(o.Roomiest, math.MaxInt)}
}

func (o Options) goal() refine.Goal {
	g := refine.Goal{Accuracy: o.Accuracy, Relative: o.Accuracy, Local: o.MaxLocal, Violation: o.MaxViolation, MaxIntervals: o.budget().For}
	if o.MaxLocal == 0 {
		g.Accuracy = cmp.Or(o.Accuracy, defaultAccuracy)
	}
	g.LeastPoints, g.MostPoints, g.Spill = o.Points, o.Points, !o.Off.Has(rule.Spill)
	if o.Family == Radau {
		g.MostPoints = max(o.Points, 8)
	}
	return g
}

// accuracy returns the relative error in the cost that refinement allows.
func (o Options) accuracy() float64 { return max(cmp.Or(o.Accuracy, defaultAccuracy), 1e-10) }

func (o Options) settings() meshsolve.Settings {
	s := meshsolve.Settings{
		Tol: cmp.Or(o.Tol, 1e-8), Acceptable: cmp.Or(o.Tol, 1e-6), Rho: o.Rho, Relax: o.Relax, InputWeight: o.InputWeight, RateWeight: o.RateWeight, Off: o.Off,
	}
	if o.Refine {
		s.Accuracy, s.Tol = o.accuracy(), cmp.Or(o.Tol, min(1e-8, max(o.accuracy()/100, 1e-10)))
	}
	return s
}
