package main

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/irrgen/irrgen/runtime/bench/internal/page"
)

// comparison holds the outcomes of all cases. The first solver is irrgen.
type comparison struct {
	solvers []string
	rows    []compared
}

type compared struct {
	name     string
	making   time.Duration // of irrgen's solver
	outcomes []outcome     // by solver
}

func measureCases(ctx context.Context, cfg config) (string, error) {
	var all comparison
	for _, c := range cases {
		log.Print(c)
		runners, err := c.runners(ctx, cfg.peer)
		if err != nil {
			return "", fmt.Errorf("%s: %w", c, err)
		}
		row := compared{name: c.String()}
		if row.outcomes, err = race(ctx, cfg.rounds, runners...); err != nil {
			return "", fmt.Errorf("%s: %w", c, err)
		}
		row.making = fastest(func() { _, _ = c.newSolver(c.options()) }) // it has succeeded above
		all.rows, all.solvers = append(all.rows, row), nil
		for _, r := range runners {
			all.solvers = append(all.solvers, r.name)
		}
	}
	return all.times().String() + "\n" + all.answers().String() + "\n" + all.losses(), nil
}

func (c comparison) times() page.Table {
	header := []string{"case", "irrgen ms (iterations)"}
	for _, name := range c.solvers[1:] {
		header = append(header, name+" ms (iterations)", "÷ irrgen")
	}
	t := page.Table{header}
	ratios := make([][]float64, len(c.solvers))
	for _, row := range c.rows {
		cells := []string{row.name}
		for i, o := range row.outcomes {
			cells = append(cells, fmt.Sprintf("%s (%d)", milliseconds(o.time), o.iterations))
			if i > 0 {
				r := ratio(o.time, row.outcomes[0].time)
				cells, ratios[i] = append(cells, factor(r)), append(ratios[i], r)
			}
		}
		t.Add(cells...)
	}
	mean, least := []string{"**geometric mean**", ""}, []string{"least", ""}
	for _, r := range ratios[1:] {
		mean = append(mean, "", "**"+factor(stat.GeometricMean(r, nil))+"**")
		least = append(least, "", factor(slices.Min(r)))
	}
	return append(t, mean, least)
}

func (c comparison) answers() page.Table {
	header := []string{"case", "making irrgen's solver, ms"}
	for _, name := range c.solvers {
		header = append(header, name+" objective")
	}
	t := page.Table{header}
	for _, row := range c.rows {
		cells := []string{row.name, milliseconds(row.making)}
		for _, o := range row.outcomes {
			cells = append(cells, fmt.Sprintf("%.8g", o.cost))
		}
		t.Add(cells...)
	}
	return t
}

// losses lists the cases in which another solver does better.
func (c comparison) losses() string {
	text := "Where irrgen loses:\n\n"
	for _, loss := range []struct {
		what string
		to   func(row compared, other outcome) bool
	}{
		{"Slower", func(r compared, o outcome) bool { return r.outcomes[0].time > o.time }},
		{"Slower if making its solver counts", func(r compared, o outcome) bool { return r.making+r.outcomes[0].time > o.time }},
		{"More iterations", func(r compared, o outcome) bool { return r.outcomes[0].iterations > o.iterations }},
	} {
		var found []string
		for _, row := range c.rows {
			var winners []string
			for i := 1; i < len(c.solvers); i++ {
				if loss.to(row, row.outcomes[i]) {
					winners = append(winners, c.solvers[i])
				}
			}
			if winners != nil {
				found = append(found, row.name+" (than "+strings.Join(winners, ", ")+")")
			}
		}
		text += "- " + loss.what + ": " + cmp.Or(strings.Join(found, "; "), "in no case") + ".\n"
	}
	return text
}
