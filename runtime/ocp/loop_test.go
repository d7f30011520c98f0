package ocp_test

import (
	"context"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/irrgen/irrgen/examples/cartpole"
	"github.com/irrgen/irrgen/internal/alloctest"
	"github.com/irrgen/irrgen/runtime/ocp"
	"github.com/irrgen/irrgen/runtime/ocp/internal/cart"
	"github.com/irrgen/irrgen/runtime/ocp/internal/swingup"
)

// bits returns a solution's figures and samples, to compare two solutions exactly.
func bits(s *ocp.Solution) []float64 {
	all := []float64{s.Cost, float64(s.Iterations), s.Rho}
	for i := range s.Phases {
		p := &s.Phases[i]
		for _, t := range p.Mesh {
			all = slices.Concat(all, []float64{t}, p.StateAt(t, nil), p.InputAt(t, nil), p.CostateAt(t, nil))
		}
	}
	return all
}

// loopOptions are fixed meshes such as a control loop would use.
var loopOptions = map[string]ocp.Options{
	"default":   {Intervals: 25},
	"dc":        {Intervals: 25, Method: ocp.DC, Limits: ocp.AtNodes},
	"constant":  {Intervals: 25, Hold: ocp.ConstantHold},
	"trapezoid": {Intervals: 40, Scheme: ocp.Trapezoid, Hold: ocp.LinearHold},
	"radau":     {Intervals: 10, Scheme: ocp.Radau(4)},
}

func TestNoAllocationAfterConstruction(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	options := maps.Clone(loopOptions)
	options["capped"] = ocp.Options{Intervals: 25, MaxIterations: 1}
	for name, o := range options {
		t.Run(name, func(t *testing.T) {
			solver, m, sum := must(cart.NewCartSolver(o)), cart.Cart{}.Defaults(), 0.0
			ctx, direction := t.Context(), cart.Cart{Mass: 1}
			count := alloctest.Count(func() {
				sol, _ := solver.Solve(ctx, m)
				for range 3 {
					m.Start = sol.State(0.1)
					sol, _ = solver.Resolve(ctx, m, 0.1)
					_, limit := sol.LimitMultipliers(1)
					sum += sol.Input(0).Force + sol.Costate(1).Speed + limit.Force + sol.Errors().MIRNS + sol.IntervalErrors(0).Violation
				}
				if o.MaxIterations == 0 {
					sum += must(solver.Gain())[0][0] + must(solver.SensitivityAlong(direction)).Cost
					sum += sol.InputChange(must(solver.Sensitivity("Mass")), 1).Force
				}
				sol, err := solver.Resolve(cancelled, m, 0.1)
				if sum += sol.Input(0).Force; sol.Status != ocp.Cancelled {
					t.Error(err)
				}
			})
			if count != 0 || math.IsNaN(sum) {
				t.Errorf("%d allocations; the values read add up to %v", count, sum)
			}
		})
	}
}

func TestResolveOfTheSameProblem(t *testing.T) {
	options := maps.Clone(loopOptions)
	options["refined"] = ocp.Options{}
	for name, o := range options {
		t.Run(name, func(t *testing.T) {
			solver, m := must(swingup.NewSwingUpSolver(o)), swingup.SwingUp{}.Defaults()
			cost := must(solver.Solve(t.Context(), m)).Cost
			sol, err := solver.Resolve(t.Context(), m, 0)
			if err != nil || sol.Iterations > 2 || math.Abs(sol.Cost-cost) > 1e-6*cost {
				t.Errorf("%d iterations to a cost of %v, from %v: %v", sol.Iterations, sol.Cost, cost, err)
			}
		})
	}
}

func TestShiftedStepsBeatColdOnes(t *testing.T) {
	const dt = 0.01
	o, m := ocp.Options{Intervals: 25}, swingup.SwingUp{}.Defaults()
	warm, cold := must(swingup.NewSwingUpSolver(o)), must(swingup.NewSwingUpSolver(o))
	random := rand.New(rand.NewPCG(1, 2))
	sol := must(warm.Solve(t.Context(), m))
	warmIterations, coldIterations := 0, 0
	for step := range 100 {
		m.Start, m.Duration = sol.State(dt), m.Duration-dt
		m.Start.Speed += 1e-3 * random.NormFloat64()
		m.Start.Rate += 1e-3 * random.NormFloat64()
		var err error
		if sol, err = warm.Resolve(t.Context(), m, dt); err != nil {
			t.Fatalf("step %d: %v", step, err)
		}
		reference, _ := cold.Solve(t.Context(), m)
		warmIterations, coldIterations = warmIterations+sol.Iterations, coldIterations+reference.Iterations
	}
	if t.Logf("%d iterations warm, %d cold", warmIterations, coldIterations); 3*warmIterations > coldIterations {
		t.Error("warm steps do not take under a third of the iterations")
	}
}

// fuse is a context that ends when the iteration log has had a number of writes.
type fuse struct {
	context.Context
	writes int
	done   chan struct{}
	err    error
}

func (f *fuse) Write(p []byte) (int, error) {
	if f.writes--; f.writes == 0 {
		f.err = context.DeadlineExceeded
		close(f.done)
	}
	return len(p), nil
}

func (f *fuse) Done() <-chan struct{} { return f.done }
func (f *fuse) Err() error            { return f.err }

func checkCutOff(t *testing.T, sol *swingup.SwingUpSolution, err error, status ocp.Status, most int) {
	t.Helper()
	if !errors.Is(err, status) || sol.Status != status || !sol.Usable || sol.Iterations > most || len(sol.Findings()) == 0 {
		t.Fatalf("%s after %d iterations, usable %v, error %v; want %s after at most %d", sol.Status, sol.Iterations, sol.Usable, err, status, most)
	}
	for n := range 1000 {
		if u := sol.Input(sol.TF * float64(n) / 999).Force; !(math.Abs(u) <= sol.InputLimits[0].Hi) {
			t.Fatalf("the force is %v, beyond %v", u, sol.InputLimits[0])
		}
	}
}

func TestDeadlinesAndCaps(t *testing.T) {
	m := swingup.SwingUp{}.Defaults()
	m.MaxForce = 10
	solver := must(swingup.NewSwingUpSolver(ocp.Options{Intervals: 25}))

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	sol, err := solver.Solve(cancelled, m)
	checkCutOff(t, sol, err, ocp.Cancelled, 0)
	if !errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("%v does not wrap the context's error", err)
	}

	late, cancel := context.WithDeadline(t.Context(), time.Unix(0, 0))
	defer cancel()
	sol, err = solver.Solve(late, m)
	checkCutOff(t, sol, err, ocp.Deadline, 0)

	f := &fuse{Context: context.Background(), writes: 6, done: make(chan struct{})}
	sol, err = must(swingup.NewSwingUpSolver(ocp.Options{Intervals: 25, Log: f})).Solve(f, m)
	checkCutOff(t, sol, err, ocp.Deadline, 6)

	for _, most := range []int{1, 2, 5} {
		for _, intervals := range []int{0, 25} {
			sol, err = must(swingup.NewSwingUpSolver(ocp.Options{Intervals: intervals, MaxIterations: most})).Solve(t.Context(), m)
			checkCutOff(t, sol, err, ocp.IterationLimit, most)
		}
	}
}

func TestOneIterationAtATimeConverges(t *testing.T) {
	m := swingup.SwingUp{}.Defaults()
	want := must(must(swingup.NewSwingUpSolver(ocp.Options{Intervals: 25})).Solve(t.Context(), m))
	solver := must(swingup.NewSwingUpSolver(ocp.Options{Intervals: 25, MaxIterations: 1}))
	for range 4 * want.Iterations {
		sol, err := solver.Resolve(t.Context(), m, 0)
		if err == nil {
			if math.Abs(sol.Cost-want.Cost) > 1e-3*want.Cost {
				t.Errorf("cost %v, want %v", sol.Cost, want.Cost)
			}
			return
		}
	}
	t.Errorf("not optimal after four times the %d iterations of one solve", want.Iterations)
}

func TestAFailureDoesNotSpoilTheNextStep(t *testing.T) {
	base := cart.Cart{}.Defaults()
	o := ocp.Options{Intervals: 20}
	next := base
	reference := must(cart.NewCartSolver(o))
	next.Start = must(reference.Solve(t.Context(), base)).State(0.5)
	want := bits(must(reference.Resolve(t.Context(), next, 0.5)).Solution)

	for _, c := range []struct {
		status ocp.Status
		text   string
		spoil  func(*cart.Cart)
	}{
		{ocp.InvalidData, "Start.Speed", func(m *cart.Cart) { m.Start.Speed = math.NaN() }},
		{ocp.InvalidData, "the table Reference has no points", func(m *cart.Cart) { m.Reference = ocp.Table1D{} }},
		{ocp.Infeasible, "m.MinSpeed", func(m *cart.Cart) { m.MinSpeed, m.Start.Speed = 0, -0.001 }},
		{ocp.Infeasible, "m.MaxForce", func(m *cart.Cart) { m.MaxForce = -1 }},
		{ocp.NotFinite, "m.Mass", func(m *cart.Cart) { m.Mass = 0 }},
	} {
		solver, bad := must(cart.NewCartSolver(o)), base
		planned := must(solver.Solve(t.Context(), base)).Input(0.25)
		c.spoil(&bad)
		sol, err := solver.Resolve(t.Context(), bad, 0.25)
		wantError(t, err, c.text)
		if failure, ok := errors.AsType[*ocp.Error](err); !ok || failure.Status != c.status || sol.Status != c.status || sol.Usable {
			t.Errorf("%s: status %s, usable %v", c.text, sol.Status, sol.Usable)
		}
		if plan, age, ok := solver.Plan(); !ok || plan.Input(age) != planned {
			t.Errorf("%s: the plan is lost", c.text)
		}
		if _, err := solver.Gain(); err == nil {
			t.Errorf("%s: a failed solve has a gain", c.text)
		}
		if sol, err = solver.Resolve(t.Context(), next, 0.25); err != nil || !slices.Equal(bits(sol.Solution), want) {
			t.Errorf("%s: the next step differs from one with no failure before it: %v", c.text, err)
		}
	}
}

func TestAnInfeasibleStepDoesNotSpoilTheNext(t *testing.T) {
	for _, most := range []int{0, 60} {
		solver, m := must(swingup.NewSwingUpSolver(ocp.Options{Intervals: 25, MaxIterations: most})), swingup.SwingUp{}.Defaults()
		cost := must(solver.Solve(t.Context(), m)).Cost
		weak := m
		weak.MaxForce = 0.1
		if _, err := solver.Resolve(t.Context(), weak, 0); err == nil {
			t.Error("a tenth of a newton swung the pole up")
		}
		if sol, err := solver.Resolve(t.Context(), m, 0); err != nil || math.Abs(sol.Cost-cost) > 1e-3*cost {
			t.Errorf("cap %d: cost %v, want %v: %v", most, sol.Cost, cost, err)
		}
	}
}

func TestSoftLimitRecovers(t *testing.T) {
	m := cart.Cart{}.Defaults()
	m.SoftMinSpeed, m.Start.Speed = 0, -0.1
	sol, err := must(cart.NewCartSolver(ocp.Options{Intervals: 40, Hold: ocp.ConstantHold})).Solve(t.Context(), m)
	if err != nil || sol.Input(0).Force <= 0 || sol.State(1).Speed < -1e-4 {
		t.Errorf("force %v, then speed %v: %v", sol.Input(0).Force, sol.State(1).Speed, err)
	}
}

func TestWarningOfALimitBrokenBetweenNodes(t *testing.T) {
	m := cart.Cart{}.Defaults()
	m.Start.Position, m.MinSpeed, m.MaxForce = 10, -0.5, math.Inf(1)
	for limits, want := range map[ocp.Limits]bool{ocp.AtNodes: true, ocp.Everywhere: false} {
		sol := must(must(cart.NewCartSolver(ocp.Options{Method: ocp.DC, Intervals: 4, Limits: limits})).Solve(t.Context(), m))
		if got := slices.ContainsFunc(sol.Findings(), func(f ocp.Finding) bool { return f.Kind == ocp.BetweenNodesFinding }); got != want {
			t.Errorf("limits %s: a violation of %v, and the findings %v", limits, sol.Errors().Violation, sol.Findings())
		}
	}
}

func TestPanicInGuess(t *testing.T) {
	solver, m := must(cart.NewCartSolver(ocp.Options{Intervals: 100})), cart.Cart{}.Defaults()
	want := bits(must(solver.Solve(t.Context(), m)).Solution)
	// The second range is so narrow that only the mesh meets it.
	for _, s := range [][2]float64{{0.9, 2}, {0.005, 0.025}} {
		bad := m
		bad.PanicFrom, bad.PanicTo = s[0], s[1]
		_, err := solver.Solve(t.Context(), bad)
		if wantError(t, err, "panicked: no guess here"); !errors.Is(err, ocp.InvalidGuess) {
			t.Errorf("error %v", err)
		}
		if !slices.Equal(bits(must(solver.Solve(t.Context(), m)).Solution), want) {
			t.Error("the next solve differs")
		}
	}
}

func TestBadShift(t *testing.T) {
	solver := must(cart.NewCartSolver(ocp.Options{Intervals: 10}))
	must(solver.Solve(t.Context(), cart.Cart{}.Defaults()))
	for _, shift := range []float64{-1, math.NaN(), math.Inf(1)} {
		_, err := solver.Resolve(t.Context(), cart.Cart{}.Defaults(), shift)
		wantError(t, err, "the shift is")
	}
	if _, err := solver.Resolve(t.Context(), cart.Cart{}.Defaults(), 1e6); err != nil {
		t.Errorf("a shift far past the horizon: %v", err)
	}
}

func TestChangedDataEqualsAFreshSolver(t *testing.T) {
	// On a coarse fixed mesh the answer of IRR-DC depends on ρ and the scales, which depend on the start.
	for _, o := range []ocp.Options{{Intervals: 20, Method: ocp.DC}, {Intervals: 100}, {}} {
		solver, m := must(cart.NewCartSolver(o)), cart.Cart{}.Defaults()
		for i, change := range []func(){
			func() {},
			func() { m.Mass = 3 },
			func() { m.Effort = 0.01 },
			func() { m.MaxForce = 0.7 },
			func() { m.Reference = must(ocp.NewTable1D([]float64{0, 3, 6, 9}, []float64{1, 2, 0, 1})) },
			func() { m.Horizon = 4 },
			func() { m.MinSpeed = -0.1 },
			func() { m.MaxForce = math.Inf(1) },
		} {
			change()
			fresh := must(must(cart.NewCartSolver(o)).Solve(t.Context(), m))
			if warm, err := solver.Resolve(t.Context(), m, 0); err != nil || math.Abs(warm.Cost-fresh.Cost) > 1e-3*fresh.Cost {
				t.Errorf("%d intervals, change %d: warm cost %v, fresh %v: %v", o.Intervals, i, warm.Cost, fresh.Cost, err)
			}
			if !slices.Equal(bits(must(solver.Solve(t.Context(), m)).Solution), bits(fresh.Solution)) {
				t.Errorf("%d intervals, change %d: a cold solve differs from a fresh solver's", o.Intervals, i)
			}
		}
	}
}

// With no active limit the cost is a multiple of the square of the first position.
func TestWarmStartAcrossMagnitudes(t *testing.T) {
	solver, m := must(cart.NewCartSolver(ocp.Options{Intervals: 50})), cart.Cart{}.Defaults()
	m.MaxForce = math.Inf(1)
	for _, position := range []float64{0, 1, 1e4, 1e-4, 1e-8, 1} {
		m.Start.Position = position
		sol, err := solver.Resolve(t.Context(), m, 0)
		if want := math.Sqrt(3) * position * position; err != nil || position > 0 && math.Abs(sol.Cost-want) > 1e-3*want {
			t.Errorf("from %v the cost is %v, want %v: %v", position, sol.Cost, want, err)
		}
	}
}

func TestConcurrentSolversGiveTheSameBits(t *testing.T) {
	solve := func(i int) []float64 {
		m := swingup.SwingUp{}.Defaults()
		m.Start = cartpole.State{Angle: 0.01 * float64(i)}
		solver := must(swingup.NewSwingUpSolver(ocp.Options{Intervals: 15}))
		must(solver.Solve(t.Context(), m))
		return bits(must(solver.Resolve(t.Context(), m, 0.01)).Solution)
	}
	var results [32][]float64
	var group sync.WaitGroup
	for i := range results {
		group.Go(func() { results[i] = solve(i) })
	}
	group.Wait()
	for i, got := range results {
		if !slices.Equal(got, solve(i)) {
			t.Errorf("solver %d differs from a serial run", i)
		}
	}
}

func TestSharingASolverIsAnError(t *testing.T) {
	var solver *cart.CartSolver
	var errs []error
	m := cart.Cart{}.Defaults()
	intrude := func(ocp.Round) {
		var group sync.WaitGroup
		group.Go(func() {
			_, solveErr := solver.Solve(t.Context(), m)
			_, gainErr := solver.Gain()
			errs = append(errs, solveErr, gainErr)
		})
		group.Wait()
	}
	solver = must(cart.NewCartSolver(ocp.Options{Progress: intrude}))
	must(solver.Solve(t.Context(), m))
	if len(errs) == 0 || slices.ContainsFunc(errs, func(err error) bool { return !errors.Is(err, ocp.ErrBusy) }) {
		t.Errorf("a second goroutine got %v", errs)
	}
}

func TestStartFromAFileOnAnyMesh(t *testing.T) {
	m, path := swingup.SwingUp{}.Defaults(), filepath.Join(t.TempDir(), "swing.json")
	original := ocp.Options{Intervals: 30}
	saved := must(must(swingup.NewSwingUpSolver(original)).Solve(t.Context(), m))
	if err := saved.Save(path, 0); err != nil {
		t.Fatal(err)
	}
	from := must(ocp.LoadSolution(path))
	if sol, err := must(swingup.NewSwingUpSolver(original)).SolveFrom(t.Context(), m, from); err != nil || sol.Iterations > 2 {
		t.Errorf("the same mesh takes %d iterations: %v", sol.Iterations, err)
	}
	for _, o := range []ocp.Options{{Intervals: 77}, {Intervals: 11, Scheme: ocp.Radau(5)}, {}} {
		solver := must(swingup.NewSwingUpSolver(o))
		cold := must(solver.Solve(t.Context(), m)).Clone()
		for _, start := range []*ocp.Solution{from, saved.Solution, solver.Solution()} {
			sol, err := solver.SolveFrom(t.Context(), m, start)
			if err != nil || sol.Iterations >= cold.Iterations || math.Abs(sol.Cost-cold.Cost) > 1e-3*cold.Cost {
				t.Errorf("%d intervals: cost %v in %d iterations, and cold %v in %d: %v", o.Intervals, sol.Cost, sol.Iterations, cold.Cost, cold.Iterations, err)
			}
		}
	}
	other := must(cart.NewCartSolver(original))
	_, err := other.SolveFrom(t.Context(), cart.Cart{}.Defaults(), nil)
	wantError(t, err, "it is nil")
	_, err = must(swingup.NewSwingUpSolver(original)).SolveFrom(t.Context(), m, must(other.Solve(t.Context(), cart.Cart{}.Defaults())).Solution)
	wantError(t, err, "it has no state Angle")
}
