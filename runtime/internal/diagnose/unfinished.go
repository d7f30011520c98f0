package diagnose

import (
	"fmt"
	"math"

	"github.com/irrgen/irrgen/runtime/internal/accuracy"
	"github.com/irrgen/irrgen/runtime/internal/sample"
	"github.com/irrgen/irrgen/runtime/internal/trajectory"
)

// Unbounded explains a trajectory that ran away.
func (c *Checker) Unbounded(t *trajectory.Trajectory, cost float64) Finding {
	c.loadRanges()
	message := "the cost falls without limit, and has reached " + rough(cost)
	if !(cost < 0) {
		message = "the variables grow without limit, at a cost of " + rough(cost)
	}
	return Finding{Unbounded, message, c.runaways(t),
		"limit these variables or make them cost something; the cost is minimised, so check its sign"}
}

// peak returns the coefficient of largest magnitude of a signal, and about when it is taken.
func (c *Checker) peak(t *trajectory.Trajectory, phase, signal int) (value, time float64) {
	ph := &t.Phases[phase]
	curve, i := c.paths[phase].Curve(t, signal)
	time = ph.T0
	for k := range ph.Intervals() {
		for n := range curve.Degree(k) + 1 {
			if v := curve.Piece(k)[n*curve.Dim+i]; !math.IsNaN(value) && !(math.Abs(v) <= math.Abs(value)) {
				value, time = v, ph.Time(k, float64(n)/float64(max(curve.Degree(k), 1)))
			}
		}
	}
	return value, time
}

// runaways returns the largest variables that have no limit on the side where they are.
// States mostly follow the rest, so they come last.
func (c *Checker) runaways(t *trajectory.Trajectory) []Cause {
	const follower, fraction = 1e-2, 1e-7
	var all []ranked
	add := func(cause Cause, title string, r limitRange, weight float64) {
		if r.side(cause.Size).bound != nil {
			return
		}
		side := "lower"
		if cause.Size > 0 {
			side = "upper"
		}
		if cause.Detail = title + " reaches " + rough(cause.Size); cause.Timed {
			cause.Detail += " " + when(cause.From, cause.To)
		}
		cause.Detail += " and has no " + side + " limit"
		all = append(all, ranked{cause, weight * math.Abs(cause.Size)})
	}
	for i, b := range c.paths {
		for j, r := range c.pathRanges[i] {
			cause, weight := Cause{Phase: b.Phase.Name, Name: b.Name(j), Timed: true}, 1.0
			cause.Size, cause.From = c.peak(t, i, j)
			if cause.To = cause.From; j < len(b.Phase.States) {
				weight = follower
			}
			add(cause, of(cause.Name, cause.Phase), r, weight)
		}
	}
	c.ends.Place(t)
	for j, v := range c.endVars {
		if v.signal < 0 && (v.place != atStart || v.phase == 0) {
			add(Cause{Phase: c.phaseOf(j), Name: v.name, Size: c.ends.Vars[j]}, c.endTitle(j), c.rangeAt(j), 1)
		}
	}
	return foremost(all, fraction)
}

// Unrefined explains a refinement that ended with kind RefinementStalled or MeshLimit.
func (c *Checker) Unrefined(t *trajectory.Trajectory, kind Kind) Finding {
	const nearRounding = 1e-10
	c.loadRanges()
	errs, intervals := accuracy.New(c.p, c.env, 0).Measure(t), 0
	for i := range t.Phases {
		intervals += t.Phases[i].Intervals()
	}
	state := fmt.Sprintf(": on %d intervals the relative local error is %s, the absolute %s and the violation %s",
		intervals, rough(errs.RelativeLocal), rough(errs.AbsoluteLocal), rough(errs.Violation))
	f := Finding{
		kind, "finer meshes stopped lowering the error" + state, c.worstErrors(t, errs),
		"ask for less accuracy, or look at the model there: give a jump in the dynamics a phase of its own, and limit an input that grows into a spike",
	}
	if kind == MeshLimit {
		f.Message = "the mesh may grow no further" + state
		f.Remedy = "allow more intervals, ask for less accuracy, or use a Radau scheme if the solution is smooth"
	}
	if errs.RelativeLocal < nearRounding {
		f.Remedy = "ask for less accuracy: the local error is already near that of rounding"
	}
	return f
}

// Unconverged explains a solve that ended with kind Stalled or IterationLimit.
func (c *Checker) Unconverged(t *trajectory.Trajectory, kind Kind) Finding {
	c.loadRanges()
	f := Finding{
		kind, "the solver found no step that improves on its last iterate", c.worstErrors(t, accuracy.New(c.p, c.env, 0).Measure(t)),
		"give a Guess nearer to a solution, limit the variables to where the model makes sense, " +
			"and smooth any branch, min, max or Abs that the solution sits on",
	}
	if kind == IterationLimit {
		f.Message = "the iterations ran out before the solution converged"
		f.Remedy = "allow more iterations, or " + f.Remedy
	}
	return f
}

// worstErrors returns the equations and limits that t breaks most, relative to their size, and where.
func (c *Checker) worstErrors(t *trajectory.Trajectory, errs *accuracy.Report) []Cause {
	const fraction, most = 0.05, 3
	var all []ranked
	for i := range c.paths {
		all = append(all, c.rowErrors(&t.Phases[i], i, &errs.Phases[i])...)
		for _, e := range c.excesses(t, i, &errs.Phases[i]) {
			all = append(all, ranked{e.Cause, e.Size / (1 + e.terms)})
		}
	}
	c.ends.Place(t)
	c.ends.Derive()
	for i, excess := range errs.EndExcess {
		size := math.Abs(c.ends.Rows[i])
		for n, e := range c.p.Ends.Jacobian {
			if int(e.I) == i {
				size += math.Abs(c.ends.Jacobian[n] * c.ends.Vars[e.J])
			}
		}
		cause := c.endRowCause(t, i)
		cause.Size, cause.Detail = excess, "the condition on "+cause.Name+" is missed by "+rough(excess)
		// A condition whose terms all vanish is met, however large its rounding error is beside them.
		all = append(all, ranked{cause, excess / (1 + size)})
	}
	for j, excess := range errs.EndBoundExcess {
		r := c.endRanges[j]
		if l := r.side(c.ends.Vars[j] - r.hi.value); l.bound != nil {
			cause := c.endCause(j)
			cause.Source, cause.Size, cause.Detail = l.bound.Source, excess, c.endTitle(j)+" is missed by "+rough(excess)
			all = append(all, ranked{cause, excess / (1 + math.Abs(l.value))})
		}
	}
	causes := foremost(all, fraction)
	return causes[:min(len(causes), most)]
}

// worstInterval completes a cause from column i of a table that has a line for each interval of ph.
func worstInterval(cause Cause, ph *trajectory.Phase, table []float64, i int, text string) (_ Cause, interval int) {
	width := len(table) / ph.Intervals()
	for k := range ph.Intervals() {
		if table[k*width+i] > table[interval*width+i] {
			interval = k
		}
	}
	cause.include(ph.Time(interval, 0), ph.Time(interval, 1))
	cause.Size = table[interval*width+i]
	cause.Detail = fmt.Sprintf("%s %s %s", text, rough(cause.Size), when(cause.From, cause.To))
	return cause, interval
}

// rowErrors returns the worst interval of each equation of a phase, and the excess of each integral.
func (c *Checker) rowErrors(ph *trajectory.Phase, phase int, errs *accuracy.Phase) (all []ranked) {
	name := c.p.Phases[phase].Name
	for i, row := range c.p.Phases[phase].Path.Rows {
		cause, title := Cause{Source: row.Source, Phase: name, Name: row.Name}, rowTitle(&row, name)
		local, _ := worstInterval(cause, ph, errs.Local, i, title+" has a local error of")
		cause.include(ph.T0, ph.TF)
		cause.Size, cause.Detail = errs.IntegralExcess[i], title+" is past its limit by "+rough(errs.IntegralExcess[i])
		all = append(all, ranked{local, local.Size / errs.Divisor[i]}, ranked{cause, cause.Size / (1 + math.Abs(errs.Integral[i]))})
	}
	return all
}

// excess is where an inequality or a simple bound is broken most.
type excess struct {
	Cause
	limits sample.Limits
	terms  float64 // the size of what is limited
}

func (c *Checker) excesses(t *trajectory.Trajectory, phase int, errs *accuracy.Phase) (all []excess) {
	b, ph := c.paths[phase], &t.Phases[phase]
	name := b.Phase.Name
	for i, row := range b.Phase.Path.Rows {
		cause, _ := worstInterval(Cause{Source: row.Source, Phase: name, Name: row.Name}, ph, errs.Excess, i, rowTitle(&row, name)+" is broken by")
		all = append(all, excess{cause, sample.LimitsOf(&row, c.env), errs.Terms[i]})
	}
	for j, r := range c.pathRanges[phase] {
		cause, k := worstInterval(Cause{Phase: name, Name: b.Name(j)}, ph, errs.BoundExcess, j, of(b.Name(j), name)+" is past its limit by")
		b.PlaceLane(0, 0, t, k, 0.5)
		slot, _ := b.Slots(j)
		v := b.In(0)[slot][0]
		if nearer := r.side((v - r.lo.value) - (r.hi.value - v)); nearer.bound != nil {
			cause.Source = nearer.bound.Source
		}
		all = append(all, excess{cause, sample.Limits{Lo: r.lo.value, Hi: r.hi.value}, signalSize(errs, j)})
	}
	return all
}
