package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"time"

	"github.com/irrgen/irrgen/internal/command/gotool"
	"github.com/irrgen/irrgen/runtime/bench/internal/page"
)

// largeCase is a model of bench/suites/testdata, with one of largeOptions.
type largeCase struct {
	model, options string
	peer           bool
	once           bool // it is too slow to repeat
}

var largeCases = [...]largeCase{
	{model: "large/rod100", options: "plain", peer: true}, {model: "large/rod400", options: "plain", peer: true},
	{model: "large/plate", options: "plain", once: true}, {model: "large/plate", options: "fixed", once: true},
	{model: "large/rod100", options: "none"}, {model: "field/heat100", options: "none"},
}

var largeOptions = map[string][]string{
	"plain": {"-method", "dc", "-limits", "nodes", "-intervals", "32"},
	"fixed": {"-intervals", "32"},
	"none":  nil,
}

// largeRun is what the least of some runs took.
type largeRun struct {
	solve, command time.Duration
	peak           int64
	iterations     int
	cost           float64
}

// measureStates solves models of many states with the program that irrgen build writes, on one core and on all.
func measureStates(ctx context.Context, cfg config) (text string, err error) {
	work, err := os.MkdirTemp("", "irrgen-bench")
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(work)) }()
	t := page.Table{{"model", "options", "iterations", "objective", "solve on one core, s", "on all, s", "gain", "whole command, s", "peak RSS, MB", "Ipopt, s", "÷ one core", "÷ all"}}
	for _, c := range largeCases {
		log.Print("solving ", c.model)
		program := filepath.Join(work, filepath.Base(c.model))
		if _, err := (gotool.Go{Dir: gotool.Checkout()}).Run(ctx, "run", gotool.Command, "build", "-o", program, "bench/suites/testdata/"+c.model); err != nil {
			return "", err
		}
		row, err := c.row(ctx, cfg, program)
		if err != nil {
			return "", fmt.Errorf("%s: %w", c.model, err)
		}
		t.Add(row...)
	}
	return t.String(), nil
}

func (c largeCase) row(ctx context.Context, cfg config, program string) ([]string, error) {
	var one, all largeRun
	var ipopt time.Duration
	for round := 0; round < cfg.rounds && (round == 0 || !c.once); round++ {
		if err := errors.Join(c.run(ctx, program, 1, &one), c.run(ctx, program, runtime.NumCPU(), &all)); err != nil {
			return nil, err
		}
		if !c.peer || cfg.peer == "" {
			continue
		}
		out, err := output(exec.CommandContext(ctx, cfg.peer, filepath.Base(c.model), "ipopt", "32", "runs=1"))
		if err != nil {
			return nil, err
		}
		got, err := readPeer(out)
		if miss := got.cost/all.cost - 1; err != nil || miss*miss > 1e-12 {
			return nil, errors.Join(err, fmt.Errorf("the peer's objective is %v, and irrgen's %v", got.cost, all.cost))
		}
		ipopt = least(ipopt, got.time)
	}
	if one.cost != all.cost {
		return nil, fmt.Errorf("the objective is %v on one core, and %v on all", one.cost, all.cost)
	}
	seconds := func(d time.Duration) string { return page.Number(d.Seconds()) }
	row := []string{
		filepath.Base(c.model), c.options, strconv.Itoa(all.iterations), fmt.Sprintf("%.7g", all.cost), seconds(one.solve), seconds(all.solve),
		factor(ratio(one.solve, all.solve)), seconds(all.command), megabytes(all.peak), "", "", "",
	}
	if ipopt > 0 {
		copy(row[9:], []string{seconds(ipopt), factor(ratio(ipopt, one.solve)), factor(ratio(ipopt, all.solve))})
	}
	return row, nil
}

// least returns the shorter of two times, of which the first may be unset.
func least(a, b time.Duration) time.Duration {
	if a == 0 {
		return b
	}
	return min(a, b)
}

// run runs the program once, which fails unless it ends optimal, and takes that into best.
func (c largeCase) run(ctx context.Context, program string, cores int, best *largeRun) error {
	result := program + ".json"
	command := append([]string{"env", fmt.Sprint("GOMAXPROCS=", cores), program, "-json", result}, largeOptions[c.options]...)
	u, err := job{Command: command}.inChild(ctx)
	if err != nil {
		return err
	}
	text, err := os.ReadFile(result)
	if err != nil {
		return err
	}
	var record struct {
		Cost       float64 `json:"objective"`
		Iterations int     `json:"iterations"`
		Seconds    float64 `json:"solve_seconds"`
	}
	err = json.Unmarshal(text, &record)
	solve := time.Duration(record.Seconds * float64(time.Second))
	*best = largeRun{least(best.solve, solve), least(best.command, u.Time), max(best.peak, u.Peak), record.Iterations, record.Cost}
	return err
}
