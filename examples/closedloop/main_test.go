package main

import (
	"strings"
	"testing"
)

func TestFlight(t *testing.T) {
	const steps = 700 // past the first jump of the target
	for name, iterations := range map[string]int{"converged": 0, "real-time iteration": 1} {
		t.Run(name, func(t *testing.T) {
			f, err := fly(t.Context(), steps, iterations)
			if err != nil {
				t.Fatal(err)
			}
			var out strings.Builder
			f.print(&out)
			_, warm := summarise(f.warm, 0.5)
			_, cold := summarise(f.cold, 0.5)
			quick := warm <= cold/4
			if iterations == 0 { // Newton's method needs a few steps to take noise down to the tolerance
				quick = warm < cold && f.notOptimal == 0
			}
			if f.unusable > 0 || f.distance[steps-1] > 0.25 || !quick {
				t.Errorf("ended %.2f m from the target:\n%s", f.distance[steps-1], &out)
			}
		})
	}
}
