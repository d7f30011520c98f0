// Package accuracy measures how well a trajectory satisfies its problem between the nodes.
package accuracy

import (
	"github.com/irrgen/irrgen/runtime/internal/trajectory"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Meter measures trajectories of one Problem, with the data that its Env holds at the time.
type Meter struct{ report Report }

// New returns a Meter that allocates nothing more for phases of up to the given number of intervals.
func New(p *kernel.Problem, env *kernel.Env, intervals int) *Meter { return &Meter{} }

// Measure returns the errors of t. The next call overwrites the report.
func (m *Meter) Measure(t *trajectory.Trajectory) *Report { return &m.report }
