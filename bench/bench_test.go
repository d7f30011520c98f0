package main

import (
	"context"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/irrgen/irrgen/runtime/bench/internal/page"
)

func TestAnswersAgreeWithIpopt(t *testing.T) {
	for _, c := range cases {
		t.Run(c.String(), func(t *testing.T) {
			runners, err := c.runners(t.Context(), "")
			if err != nil {
				t.Fatal(err)
			}
			if _, err := race(t.Context(), 1, runners...); err != nil {
				t.Error(err)
			}
		})
	}
}

// Ipopt's NLP and the breakdown come from an engine of their own, which must do just what the user's solver does.
func TestProbedEngineMatchesTheGeneratedSolver(t *testing.T) {
	for _, c := range cases {
		want, _, err := c.solveOnce(t.Context(), c.options())
		if err != nil {
			t.Fatalf("%s: %v", c, err)
		}
		got, err := c.profile(t.Context(), 1)
		if err != nil {
			t.Fatalf("%s: %v", c, err)
		}
		if got.iterations != want.Iterations || got.cost != want.Cost {
			t.Errorf("%s: the cost is %v after %d iterations, want %v after %d", c, got.cost, got.iterations, want.Cost, want.Iterations)
		}
		if least := min(got.eval.calls, got.derive.calls, got.factor.calls, got.solve.calls); least < got.iterations {
			t.Errorf("%s: the probe saw only %d calls of some kind in %d iterations", c, least, got.iterations)
		}
	}
}

func TestRaceRefusesAnotherAnswer(t *testing.T) {
	giving := func(cost float64) runner {
		return runner{agreement: sameOptimum, run: func(context.Context) (outcome, error) { return outcome{time.Second, 1, cost}, nil }}
	}
	for _, cost := range []float64{1 + 2*sameOptimum, math.NaN()} {
		if _, err := race(t.Context(), 1, giving(1), giving(cost)); err == nil || !strings.Contains(err.Error(), "disagree") {
			t.Errorf("a cost of %v against 1 gave %v", cost, err)
		}
	}
}

func TestReadPeer(t *testing.T) {
	const line = `{"solved":true,"iterations":16,"objective":58.5,"solve_ms":17.5,"evaluating_ms":4.5}`
	got, err := readPeer([]byte("*** a banner ***\n{}\n" + line + "\nmore\n"))
	if want := (outcome{13 * time.Millisecond, 16, 58.5}); err != nil || got != want {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
	for _, bad := range []string{"", line[:40], `{"solved":true}`, strings.Replace(line, "true", "false", 1)} {
		if _, err := readPeer([]byte(bad)); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}

func TestPageHasAPlaceForEachTable(t *testing.T) {
	text, err := os.ReadFile("../docs/performance.md")
	if err != nil {
		t.Fatal(err)
	}
	places := []string{"cases purego"}
	for _, s := range sections {
		places = append(places, s.name)
	}
	for _, place := range places {
		if _, err := page.Fill(string(text), place, ""); err != nil {
			t.Error(err)
		}
	}
}
