package meshsolve

import (
	"cmp"
	"context"
	"math"

	"github.com/irrgen/irrgen/runtime/internal/model/trajectory"
	"github.com/irrgen/irrgen/runtime/internal/numeric/ipm"
	"github.com/irrgen/irrgen/runtime/internal/rule"
	"github.com/irrgen/irrgen/runtime/internal/solve/colloc"
	"github.com/irrgen/irrgen/runtime/internal/solve/penalty"
)

// maxIterations ends one run of the interior-point method that the user has not capped.
const maxIterations = 500

var statuses = [...]Status{
	ipm.Optimal: Optimal, ipm.Infeasible: Infeasible, ipm.Unbounded: Unbounded, ipm.NotFinite: NotFinite,
	ipm.Stalled: Stalled, ipm.IterationLimit: IterationLimit, ipm.Interrupted: Interrupted,
}

// run is the solve in progress. It observes the interior-point method.
type run struct {
	*Solver
	*Stage
	ctx     context.Context
	request Request
	out     *Outcome

	policy     penalty.Policy
	iterations int
	watcher
}

// Run solves the request. Its start may be out's own trajectory.
func (s *Solver) Run(ctx context.Context, request *Request, out *Outcome) {
	s.serial++
	s.run = run{Solver: s, Stage: request.Stage, ctx: ctx, request: *request, out: out}
	r := &s.run
	r.pose()
	r.load()
	if request.Look {
		out.Status, out.Sign, r.ipm.Last = Interrupted, NoSign, ipm.Progress{}
		r.measure()
	} else {
		r.iterate(request.Multipliers != None, request.Mu)
	}
	for round := 0; out.Status == Optimal && r.complete(round); round++ {
		r.nlp.Configure(&s.terms)
		r.iterate(true, 0)
	}
	r.finish()
	s.run = run{}
}

// pose sets the terms of the problem and the first weight, near the start.
func (r *run) pose() {
	q, terms := &r.request, &r.terms
	r.scales.CopyFrom(q.Scales)
	terms.Epsilon, terms.Lenient, terms.Least = math.Inf(1), q.Lenient, q.Least
	terms.Tightness, terms.Sharpness = q.Tightness, q.Sharpness
	if r.sizeTerms(r.Stage); len(q.Rates) == len(terms.Rates) {
		copy(terms.Rates, q.Rates)
	}
	r.out.Rates = zeros(r.out.Rates, len(terms.Rates))
	for arc := range terms.Durations {
		from := &q.From.Phases[r.nlp.PhaseOf(arc)]
		terms.Durations[arc] = cmp.Or(from.TF-from.T0, r.scales.Time)
	}
	for i, finder := range r.finders {
		if finder != nil {
			finder.Find(terms.Relaxed[i], q.From, &r.scales.Phases[i])
		}
		for row := range terms.Alpha[i] {
			if terms.Alpha[i][row] = 1; q.Alpha != nil {
				terms.Alpha[i][row] = cmp.Or(q.Alpha[i][row], 1)
			}
		}
	}
	r.nlp.Configure(terms)
	r.policy = penalty.Policy{
		Absent: !r.Config.Penalise, Alone: !r.Config.Collocate, HighIndex: r.nlp.HighIndex(terms.Relaxed), Rho: r.settings.Rho,
		Intervals: float64(r.Intervals()) / float64(len(r.Meshes)), Accuracy: r.settings.Accuracy, Cost: r.scales.Cost, Time: r.scales.Time,
		Off: r.settings.Off,
	}
	r.out.Weight = r.policy.Begin(q.Weight)
}

// The sizes of a Bump, in scaled units.
const traceBump, visibleBump = 1e-5, 0.02

// load sets the first iterate.
func (r *run) load() {
	q := &r.request
	r.nlp.Load(&r.ipm.Point, q.From, q.Shift, q.Multipliers != None)
	if q.Multipliers == Exact {
		r.nlp.Recall(&r.ipm.Point, &q.From.Tuning)
	}
	switch {
	case q.Look:
		r.ipm.Look()
	case q.Bump == Trace:
		r.nlp.DisturbZeros(r.ipm.X, traceBump)
	case q.Bump == Visible:
		r.nlp.Disturb(r.ipm.X, visibleBump)
	}
}

// iterate runs the interior-point method from its point. A warm run starts with at least the given μ.
func (r *run) iterate(warm bool, mu float64) {
	q, out := &r.request, r.out
	settings := ipm.Settings{
		Tol: r.settings.Tol, Acceptable: r.settings.Acceptable, Accuracy: r.settings.Accuracy, MaxIterations: maxIterations, Warm: warm, Mu: mu, MostMu: q.MostMu,
		Omega: out.Weight.Omega(), Observer: r, Off: q.Off | r.settings.Off, Cautious: q.Off != 0, GaussNewton: r.Config.Collocate,
	}
	if q.Capped {
		settings.MaxIterations = q.Iterations - r.iterations
	}
	out.Sign, out.AtPole, r.watcher = NoSign, false, watcher{least: math.Inf(1), guarded: r.settings.Accuracy > 0 && !settings.Off.Has(rule.PoleGuard) && r.nlp.Divides()}
	r.nlp.Forget()
	r.logStart()
	out.Status = statuses[r.ipm.Solve(settings)]
	switch out.Ended = out.Sign == NoSign; {
	case !out.Ended:
		out.Status = Stalled
	case q.Watch.Slow && (out.Status == Stalled || out.Status == IterationLimit && !q.Capped) && nearly(&r.ipm.Last):
		out.Status, out.Sign = Stalled, Slow
	default:
		r.ipm.Retreat()
	}
	r.iterations += r.ipm.Last.Iteration
	r.journal.Iterations += r.ipm.Last.Iteration
	r.measure()
}

// measure records the user's cost and the infeasibility at the method's point.
func (r *run) measure() {
	out := r.out
	r.regulariser.off = true
	out.Objective = r.nlp.Cost(r.ipm.X, r.ipm.Scratch(), out.Rates)
	r.regulariser.off, out.Theta = false, r.ipm.Violation()
	out.Weight = out.Weight.End(out.Objective, r.ipm.Last.Residual)
}

// complete reports whether a solution shows terms to be wrong that could not be known before it, and mends them.
func (r *run) complete(round int) (again bool) {
	const mostRounds = 40
	out := r.out
	weight, upset := r.policy.Review(out.Weight, &r.ipm.Last)
	switch spent := r.request.Capped && r.iterations >= r.request.Iterations; {
	case math.IsInf(r.terms.Epsilon, 1) && r.nlp.Drift(r.ipm.Scratch()) > r.settings.Relax:
		// Implied equations are left free at first, since far from a solution the narrow band ±ε would block every step.
		r.journal.Note("holding the implied equations within ±ε")
		r.terms.Epsilon = r.settings.Relax
	case r.reprice():
		r.journal.Note("pricing the soft limits at the new duration")
	case upset && !spent:
		out.Weight = weight
	default:
		return false
	}
	if round == mostRounds {
		out.Status = Stalled
	}
	return out.Status == Optimal
}

// reprice prices soft limits at the durations that came out, and reports whether that changed them.
func (r *run) reprice() (changed bool) {
	const agreed = 1e-6
	for i, rate := range r.out.Rates {
		if d := r.nlp.Duration(i, r.ipm.X); r.nlp.Timed(i) && d > agreed*r.scales.Time {
			changed = changed || !(math.Abs(d-r.terms.Durations[i]) < agreed*d && math.Abs(rate-r.terms.Rates[i])*d < agreed*r.scales.Cost)
			r.terms.Durations[i], r.terms.Rates[i] = d, rate
		}
	}
	return changed
}

// finish writes the rest of the outcome.
func (r *run) finish() {
	out, t := r.out, &r.out.Trajectory
	rates := out.Rates
	out.Manner, out.Last, out.Restoring, out.serial = r.request.Manner, r.ipm.Last, r.restoring, r.serial
	out.Rates = append(rates[:0], r.terms.Rates...)
	out.Infeasibility, out.Rho, out.Budget = out.Theta*r.scales.Cost, r.policy.InUnits(out.Weight), r.policy.Budget(out.Weight)
	for i, relaxed := range r.terms.Relaxed {
		copy(out.Relaxed[i], relaxed)
	}
	if out.Costs = nil; r.settings.Accuracy > 0 && out.Judgeable() {
		out.Costs = r.nlp.IntervalCosts(r.ipm.X, r.ipm.Scratch(), out.Weight.Omega())
	}
	out.Pressing = false
	for i, before := range r.terms.Durations {
		out.Pressing = out.Pressing || r.nlp.Duration(i, r.ipm.X) < 1.01*out.Least*before
	}
	r.extract(r.Stage, t, out.Status)
	defer r.findJams()
	r.policy.Store(&t.Tuning, out.Weight, &out.Last, out.Status == Optimal)
	if t.Tuning.Mu = out.Last.Mu; out.Status != Optimal {
		return
	}
	switch t.Tuning.Mu = 0; {
	case r.ipm.Saddle():
		out.Sign = Saddle
	case out.Last.Growth > outgrowth:
		out.Sign = Outgrown
	}
}

func (r *run) findJams() {
	for i, ends := range r.out.Jammed {
		for n := range ends {
			duration, short := r.nlp.ShortArc(i, n, r.ipm.X)
			r.out.Jammed[i][n] = short && r.out.Status == Optimal && r.ipm.Held(int32(duration))
		}
	}
}

func (s *Solver) extract(st *Stage, t *trajectory.Trajectory, status Status) {
	point := st.ipm.Point
	if st.Config.Collocate && st.Config.Penalise && !st.nlp.HighIndex(s.terms.Relaxed) { // the penalty is then no part of the problem
		point = st.ipm.Unpenalised()
	}
	point.Costless = status == Infeasible
	st.nlp.Extract(t, &point, st.ipm.X)
	s.tune(st, t)
}

// tune records in t what a warm start needs of the stage.
func (s *Solver) tune(st *Stage, t *trajectory.Trajectory) {
	if t.Tuning.Duals = t.Tuning.Duals[:0]; !st.Huge() {
		st.nlp.Remember(&t.Tuning, &st.ipm.Point)
	}
	t.Tuning.Scales.CopyFrom(&s.scales)
	t.Tuning.Radau, t.Tuning.Tightness = st.Config.Family == colloc.Radau, s.terms.Tightness
}
