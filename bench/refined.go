package main

import (
	"context"
	"fmt"
	"strconv"

	"github.com/irrgen/irrgen/runtime/bench/internal/page"
	"github.com/irrgen/irrgen/runtime/ocp"
)

// tableII is the accuracy that Nie and Kerrigan reach on Goddard's rocket.
var tableII = ocp.Options{MaxLocal: 1e-4, MaxViolation: 6.4e-4}

// measureRefined compares a refined solve, with the making of its solver, to a plain one by Ipopt.
func measureRefined(ctx context.Context, cfg config) (string, error) {
	solution, _, err := rocket.solveOnce(ctx, tableII)
	if err != nil {
		return "", err
	}
	got := solution.Errors()
	if got.AbsoluteLocal > tableII.MaxLocal || got.Violation > tableII.MaxViolation {
		return "", fmt.Errorf("refinement ended with a local error of %g and a violation of %g, which is too much", got.AbsoluteLocal, got.Violation)
	}
	refined := runner{name: "irrgen", run: func(ctx context.Context) (outcome, error) {
		s, took, err := rocket.solveOnce(ctx, tableII)
		if err != nil {
			return outcome{}, err
		}
		return outcome{took, s.Iterations, s.Cost}, nil
	}}
	plain, err := plainGoddard.ipopt(ctx)
	if err != nil {
		return "", err
	}
	plain.agreement = 1e-3 // ringing claims an altitude that cannot be reached
	best, err := race(ctx, cfg.rounds, refined, plain)
	if err != nil {
		return "", err
	}
	t := page.Table{{"solve", "meshes", "intervals", "iterations", "objective", "ms", "÷ irrgen"}}
	add := func(name string, meshes, intervals int, o outcome) {
		t.Add(name, strconv.Itoa(meshes), strconv.Itoa(intervals), strconv.Itoa(o.iterations),
			fmt.Sprintf("%.8g", o.cost), milliseconds(o.time), factor(ratio(o.time, best[0].time)))
	}
	add("irrgen, IRR-DC, refined", len(solution.Rounds), solution.Rounds[len(solution.Rounds)-1].Intervals, best[0])
	add(linkedIpopt+", DC", 1, intervals, best[1])
	return fmt.Sprintf("%s\nThe refined answer has an absolute local error of %.2g and a violation of %.2g.\n", t, got.AbsoluteLocal, got.Violation), nil
}
