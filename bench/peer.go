package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"strconv"
	"time"
)

// peer returns the runner of one solver of the peer driver. Each run is a process, which reports its fastest solve.
func (c benchCase) peer(driver, solver, name string) runner {
	args := append([]string{c.name, solver, strconv.Itoa(intervals), fmt.Sprint("tol=", tolerance)}, c.peerArgs...)
	r := runner{name: name, agreement: c.agreement}
	if !c.plain {
		r.agreement = otherPenalty
	}
	r.run = func(ctx context.Context) (outcome, error) {
		out, err := output(exec.CommandContext(ctx, driver, args...))
		if err != nil {
			return outcome{}, err
		}
		return readPeer(out)
	}
	return r
}

// readPeer finds the driver's line of JSON among what the solvers print.
func readPeer(out []byte) (outcome, error) {
	for line := range bytes.Lines(out) {
		var r struct {
			Solved     *bool   `json:"solved"`
			Iterations int     `json:"iterations"`
			Objective  float64 `json:"objective"`
			Solve      float64 `json:"solve_ms"`
			Evaluating float64 `json:"evaluating_ms"`
		}
		if json.Unmarshal(line, &r) != nil || r.Solved == nil {
			continue
		}
		if !*r.Solved || r.Solve <= r.Evaluating {
			return outcome{}, fmt.Errorf("the driver reports no timed solution: %s", bytes.TrimSpace(line))
		}
		return outcome{time.Duration((r.Solve - r.Evaluating) * float64(time.Millisecond)), r.Iterations, r.Objective}, nil
	}
	return outcome{}, errors.New("the driver printed no line of JSON with a result; see docs/performance.md for what -peer expects")
}
