// Package rule names each rule of thumb in the solver, so that it can be switched off and what it earns measured.
// The test of bench/suites names, for each, a model or a test that misses it.
package rule

// Set is a set of rules.
type Set uint64

// Has reports whether the set has any of the rules in r.
func (s Set) Has(r Set) bool { return s&r != 0 }

// The rules, which All describes.
const (
	Predictor Set = 1 << iota
	Correctors
	GentleBarrier
	BarrierRetreat
	Widening
	Damping
	Concavity
	GaussNewton
	FreshMultipliers
	Discount
	Narrowing
	PoleGuard
	Crawl
	LeastSquares
	Plateau

	Stiffen
	Relent

	Oscillation
	Detail
	Peaks
	Storage
	StiffScheme
	Layers
	StiffCollocation
	Resurvey
	EarlyJudgement
	Spill
	MovingNodes
	HigherDegree
	Lifting
	Coasts

	Escape
	LeaveSaddle
	RescaleCost
	Unwind
	Rescale
	FreeSlopes
	FinerMesh
	AvoidPole
	EarlySimulation
	Collapse
	Replay
	Simulation
	Caution
	AwayFromZero
	LongerHorizon
	HeldHorizon
)

// Bold holds the rules that a cautious solve goes without.
const Bold = Predictor | Correctors | Damping | Narrowing | PoleGuard

// Description says what a rule does, and why.
type Description struct {
	Rule         Set
	Name, Reason string
}

// All describes every rule.
var All = []Description{
	// The departures of the interior-point method from Wächter and Biegler's.
	{Predictor, "Predictor", "Mehrotra's affine step lowers μ as far as it would get"},
	{Correctors, "Correctors", "Gondzio's correctors lengthen a step that a few bounds cut short"},
	{GentleBarrier, "GentleBarrier", "μ falls by one stage only after a regularised step"},
	{BarrierRetreat, "BarrierRetreat", "μ rises again, a few times, when the bounds keep cutting steps short"},
	{Widening, "Widening", "a bound with no interior gives way, so that its multiplier stays finite"},
	{Damping, "Damping", "a step that had to be cut damps the next, as in a trust region"},
	{Concavity, "Concavity", "a variable is regularised by its own curvature, so that one sharp bend does not freeze the rest"},
	{GaussNewton, "GaussNewton", "the curvature of the penalty is dropped where it makes the Hessian indefinite"},
	{FreshMultipliers, "FreshMultipliers", "wild multipliers are estimated anew instead of being regularised"},
	{Discount, "Discount", "large residuals are discounted, so that stiff equations do not swamp the other rows"},
	{Narrowing, "Narrowing", "the infeasibility that a step may add shrinks with μ"},
	{PoleGuard, "PoleGuard", "no step may carry a denominator through zero"},
	{Crawl, "Crawl", "restoration begins after ten very short steps"},
	{LeastSquares, "LeastSquares", "restoration lowers the squares of the violations before their sum"},
	{Plateau, "Plateau", "a cost that has stopped changing is damped, and accepted if its gradient is too small to matter"},

	// The steering of the penalty.
	{Stiffen, "Stiffen", "ω rises while the Hessian stays indefinite, as ringing makes it"},
	{Relent, "Relent", "ω falls when full steps circle near a solution"},

	// The first mesh, and refinement.
	{Oscillation, "Oscillation", "the first mesh follows the fastest mode that rings"},
	{Detail, "Detail", "the first mesh resolves the equations along the guess"},
	{Peaks, "Peaks", "no interval may hide a peak of the data between its samples"},
	{Storage, "Storage", "states that only add up inputs under a schedule get constant inputs, which are exact"},
	{StiffScheme, "StiffScheme", "a stiff model gets Radau"},
	{Layers, "Layers", "a stiff model gets a mesh that is graded towards its ends"},
	{StiffCollocation, "StiffCollocation", "a stiff model's first mesh is solved without the penalty"},
	{Resurvey, "Resurvey", "a model that was stiff only along its guess goes back to Hermite-Simpson"},
	{EarlyJudgement, "EarlyJudgement", "a mesh that is slow to converge on is refined where its errors exceed the iterate's own"},
	{Spill, "Spill", "where a split has pushed the residual into the next interval, those that it would reach in later rounds are split too"},
	{MovingNodes, "MovingNodes", "a switch gets a node whose time is a variable"},
	{HigherDegree, "HigherDegree", "the arcs between moving nodes get a higher degree when the goal is far off"},
	{Lifting, "Lifting", "a model with kinks or jumps is solved in a form that has none"},
	{Coasts, "Coasts", "a model with a throttle starts each finer mesh at a lower barrier, and its moving nodes get longer to settle"},

	// The remedies.
	{Escape, "Escape", "a solve goes on from across a kink, where the Hamiltonian is lower"},
	{LeaveSaddle, "LeaveSaddle", "a solve goes on from beside a saddle point"},
	{RescaleCost, "RescaleCost", "a cost far below its scale is solved again with a smaller one"},
	{Unwind, "Unwind", "an angle that swings the long way round is redrawn"},
	{Rescale, "Rescale", "variables that outgrow their scales get new ones"},
	{FreeSlopes, "FreeSlopes", "an infeasibility is tried without the bounds on the slopes at the ends"},
	{FinerMesh, "FinerMesh", "an infeasibility is tried on a finer mesh"},
	{AvoidPole, "AvoidPole", "a guess that passes through a pole gives way to a simulation"},
	{EarlySimulation, "EarlySimulation", "a start that is slow to meet the equations gives way to a simulation"},
	{Collapse, "Collapse", "a start is given up when its horizon collapses"},
	{Replay, "Replay", "a solve that fails on a finer mesh starts again from a simulation of the coarser solution"},
	{Simulation, "Simulation", "a failed solve starts again from a simulation"},
	{Caution, "Caution", "a failed solve starts again with a firm penalty and cautious steps"},
	{AwayFromZero, "AwayFromZero", "a failed solve of a model with no Guess starts again away from zero"},
	{LongerHorizon, "LongerHorizon", "a failed solve starts again from a longer horizon"},
	{HeldHorizon, "HeldHorizon", "such a horizon may shrink only by halves"},
}
