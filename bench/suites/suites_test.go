package main

import (
	"cmp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/irrgen/irrgen/runtime/bench/internal/suite"
	"github.com/irrgen/irrgen/runtime/internal/rule"
	"github.com/irrgen/irrgen/runtime/internal/solve/engine"
)

// unsolved lists the models that docs/accuracy.md admits to.
var unsolved = []string{"field/penicillin", "field/truck", "flight/reorient", "flight/soaring", "process/bifunctional", "process/ringdown"}

// witnesses names, for each rule, a model that is lost without it or takes half as many iterations
// again. Where no model of the suites does, it names the test of the main module that fails.
var witnesses = map[rule.Set]string{
	rule.Predictor:        "examples/cartpole",
	rule.Correctors:       "examples/catalyst",
	rule.GentleBarrier:    "flight/alprider",
	rule.BarrierRetreat:   "flight/obstacle",
	rule.Widening:         "flight/interceptor",
	rule.Damping:          "field/waterrocket",
	rule.Concavity:        "process/hiv",
	rule.GaussNewton:      "process/parkramirez",
	rule.FreshMultipliers: "field/waterrocket",
	rule.Discount:         "field/waterrocket",
	rule.Narrowing:        "process/tuberculosis",
	rule.PoleGuard:        "field/waterrocket",
	rule.Crawl:            "flight/zeroprop",
	rule.LeastSquares:     "flight/shuttleheat",
	rule.Plateau:          "flight/obstacle",
	rule.Stiffen:          "process/leeramirez",
	rule.Relent:           "TestAFineMeshTakesFewIterations",
	rule.Oscillation:      "TestTheFirstMeshFollowsWhatRingsAndWhatHasDetail",
	rule.Detail:           "field/noisyroad",
	rule.Peaks:            "TestANarrowDipInSmoothDataIsFound",
	rule.Storage:          "TestAStoreGetsConstantInputs",
	rule.StiffScheme:      "field/kinetic",
	rule.Layers:           "process/robertson",
	rule.StiffCollocation: "field/kinetic",
	rule.EarlyJudgement:   "field/kinetic",
	rule.Resurvey:         "switches/racecar",
	rule.Spill:            "TestAFaultThatMovesOnIsMetAhead",
	rule.MovingNodes:      "TestSingularArcsAreFoundToNineDigits",
	rule.HigherDegree:     "TestSingularArcsAreFoundToNineDigits",
	rule.Lifting:          "switches/deadband",
	rule.Escape:           "TestADeadBandAndASaturationAreSolvedAsWritten",
	rule.Coasts:           "TestMoreThrustOrAFasterJetSavesFuel",
	rule.LeaveSaddle:      "TestAGuessOnAMaximumIsLeft",
	rule.RescaleCost:      "TestAPlantAtItsSetPointSolves",
	rule.Unwind:           "TestAnAngleGoesTheShortWayRound",
	rule.Rescale:          "TestAGuessOfNextToNothingHidesNoInput",
	rule.FreeSlopes:       "TestAStateThatStopsInTimeMayStartTowardsItsLimit",
	rule.FinerMesh:        "TestAnInfeasibilityIsTriedOnAFinerMesh",
	rule.AvoidPole:        "field/waterrocket",
	rule.EarlySimulation:  "process/robertson",
	rule.Collapse:         "TestAHorizonThatCollapsesIsGivenUpEarly",
	rule.Replay:           "process/ethanol",
	rule.Simulation:       "flight/twoburn",
	rule.Caution:          "flight/alprider",
	rule.AwayFromZero:     "TestAModelThatIsNotDefinedAtZeroNeedsNoGuess",
	rule.LongerHorizon:    "TestALeastTimeOfSeveralPeriods",
	rule.HeldHorizon:      "TestALongerHorizonDoesNotCollapseAgain",
}

// firstMeshes gives the intervals from which a witness starts, where the default does not need the rule.
var firstMeshes = map[rule.Set]int{rule.BarrierRetreat: 24}

// fixedMeshes gives those on which it stays, where refinement has other remedies. Solved then means optimal on that mesh.
var fixedMeshes = map[rule.Set]int{rule.Caution: 200}

func TestTheSuitesSolveAndEveryRulePays(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds some ninety solvers")
	}
	models, err := chooseModels(ownSuites(), "")
	if err != nil {
		t.Fatal(err)
	}
	models = slices.DeleteFunc(models, func(m suite.Model) bool { return slices.Contains(unsolved, m.Name) })
	runner := suite.Runner{Timeout: 5 * time.Minute, Jobs: 2} // only so that a hang becomes a failure
	if runner.Program, err = suite.Build(t.Context(), t.TempDir(), models); err != nil {
		t.Fatal(err)
	}
	results, err := runner.Run(t.Context(), models, 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range results {
		if !r.Solved() || r.Iterations > 500 {
			t.Errorf("%s: %v after %d iterations, %.1e above the reference", r.Name, r.Status, r.Iterations, r.Miss(r.Cost))
		}
	}
	for _, d := range rule.All {
		if !strings.HasPrefix(witnesses[d.Rule], "Test") {
			t.Run(d.Name, func(t *testing.T) { checkWitness(t, runner, models, d.Rule) })
		}
	}
}

func checkWitness(t *testing.T, runner suite.Runner, models []suite.Model, r rule.Set) {
	at := slices.IndexFunc(models, func(m suite.Model) bool { return m.Name == witnesses[r] })
	if at < 0 {
		t.Fatal("nothing misses the rule")
	}
	runner.Intervals, runner.Fixed = cmp.Or(firstMeshes[r], fixedMeshes[r]), fixedMeshes[r] > 0
	solved := func(r suite.Result) bool { return r.Solved() || runner.Fixed && r.Status == engine.Optimal }
	with, err := runner.Run(t.Context(), models[at:at+1], 0)
	if err != nil || !solved(with[0]) {
		t.Fatalf("%s is not solved: %v", witnesses[r], err)
	}
	runner.MaxIterations = with[0].Iterations * 3 / 2
	if without, err := runner.Run(t.Context(), models[at:at+1], r); err != nil || solved(without[0]) {
		t.Errorf("%s does not miss the rule (%v): find a model that does, or delete it", witnesses[r], err)
	}
}

func TestBadFlagsAreRefused(t *testing.T) {
	good := config{Runner: suite.Runner{Jobs: 1, Timeout: time.Second}, dirs: ownSuites()}
	for want, spoil := range map[string]func(*config){
		`no rule "Luck"`:   func(c *config) { c.without = "Predictor,Luck" },
		"no model matches": func(c *config) { c.models = "^nothing$" },
		"above zero":       func(c *config) { c.Jobs = 0 },
		"references.tsv":   func(c *config) { c.dirs = []string{t.TempDir()} },
	} {
		c := good
		spoil(&c)
		if err := run(t.Context(), c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
