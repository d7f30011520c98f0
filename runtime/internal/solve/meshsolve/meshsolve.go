// Package meshsolve solves a problem on one mesh. A solve is a function of its Request:
// the Solver keeps buffers, and nothing that it holds from one solve is read by the next.
package meshsolve

import (
	"slices"

	"github.com/irrgen/irrgen/runtime/internal/model/trajectory"
	"github.com/irrgen/irrgen/runtime/internal/numeric/ipm"
	"github.com/irrgen/irrgen/runtime/internal/numeric/kkt"
	"github.com/irrgen/irrgen/runtime/internal/rule"
	"github.com/irrgen/irrgen/runtime/internal/solve/colloc"
	"github.com/irrgen/irrgen/runtime/internal/solve/implied"
	"github.com/irrgen/irrgen/runtime/internal/solve/scaling"
	"github.com/irrgen/irrgen/runtime/kernel"
)

// Settings are what all solves of a Solver share.
type Settings struct {
	Tol, Acceptable float64 // as in ipm.Settings
	Rho             float64 // in the model's units; zero is automatic
	Accuracy        float64 // that refinement aims at; zero on a fixed mesh
	Relax           float64 // ε for implied equations, relative to their scale

	// InputWeight and RateWeight add ∫ w‖u‖² dt and ∫ w‖u̇‖² dt, which the reported cost leaves out.
	InputWeight, RateWeight float64

	Off rule.Set
}

// Solver solves one Problem, with the data that its Env holds at the time.
type Solver struct {
	problem, regularised *kernel.Problem
	env                  *kernel.Env
	settings             Settings
	journal              *Journal

	regulariser    regulariser
	finders        []*implied.Finder
	transcriptions map[colloc.Config]*colloc.Transcription
	first          *Stage
	begun          bool // a request has been given that stage since Begin

	scales trajectory.Scales
	terms  colloc.Terms
	run    run
	serial uint64 // counts the solves

	// Scratch.
	variances []float64
	held      []int32
}

// New returns a Solver that records its iterations in the journal.
func New(p *kernel.Problem, env *kernel.Env, settings Settings, journal *Journal) *Solver {
	s := &Solver{
		problem: p, env: env, settings: settings, journal: journal, scales: scaling.NewScales(p),
		regulariser:    regulariser{input: settings.InputWeight, rate: settings.RateWeight},
		transcriptions: map[colloc.Config]*colloc.Transcription{},
	}
	s.regularised = s.regulariser.apply(p)
	s.terms = colloc.Terms{
		Scales: &s.scales, Alpha: ByRow[float64](p), Relaxed: ByRow[bool](p),
		Durations: make([]float64, 0, arcsPerPhase*len(p.Phases)), Rates: make([]float64, 0, arcsPerPhase*len(p.Phases)),
	}
	for i := range p.Phases {
		s.finders = append(s.finders, implied.New(p, env, i))
	}
	return s
}

// arcsPerPhase is how many there is memory for from the start.
const arcsPerPhase = 3

// ByRow returns a table with an entry for each phase and row of Path.
func ByRow[T bool | float64](p *kernel.Problem) (table [][]T) {
	for _, ph := range p.Phases {
		table = append(table, make([]T, len(ph.Path.Rows)))
	}
	return table
}

// NewOutcome returns room for an Outcome.
func (s *Solver) NewOutcome() *Outcome {
	phases := len(s.problem.Phases)
	return &Outcome{Manner: Manner{Rates: make([]float64, 0, arcsPerPhase*phases)}, Relaxed: ByRow[bool](s.problem), Jammed: make([][2]bool, phases)}
}

// Stage is the memory for solving on one mesh, by one transcription.
type Stage struct {
	Config colloc.Config
	Meshes []colloc.Mesh // by phase

	nlp *colloc.NLP
	ipm *ipm.Solver

	change   *colloc.Change
	response ipm.Point
}

// On returns a stage, on copies of the meshes.
func (s *Solver) On(config colloc.Config, from []colloc.Mesh) *Stage {
	meshes := make([]colloc.Mesh, len(from))
	for i := range meshes {
		meshes[i].CopyFrom(&from[i])
	}
	if s.transcriptions[config] == nil {
		s.transcriptions[config] = colloc.New(s.regularised, s.env, config)
	}
	nlp := s.transcriptions[config].On(meshes)
	nlp.StopWhen(s.run.Stopped)
	solver := ipm.New(nlp)
	solver.Expect(nlp.Capacity())
	return &Stage{Config: config, Meshes: meshes, nlp: nlp, ipm: solver}
}

// First is On for the start of a solve. It keeps the stage, since the next solve most often starts on the same.
func (s *Solver) First(config colloc.Config, meshes []colloc.Mesh) *Stage {
	switch st := s.first; {
	case st == nil || st.Config != config || !slices.EqualFunc(st.Meshes, meshes, colloc.Mesh.SameShape):
		s.first = s.On(config, meshes)
	case !s.begun && slices.ContainsFunc(meshes, func(m colloc.Mesh) bool { return m.Timed() }):
		for i := range meshes {
			st.Meshes[i].CopyFrom(&meshes[i])
		}
		st.nlp.Retime(st.Meshes)
	case !slices.EqualFunc(st.Meshes, meshes, colloc.Mesh.Equal):
		s.first = s.On(config, meshes)
	}
	s.begun = true
	return s.first
}

// Begin says that the data may have changed, and that no earlier Outcome will be used again.
func (s *Solver) Begin() { s.begun = false }

// Intervals returns their number, over all phases.
func (st *Stage) Intervals() (n int) {
	for _, mesh := range st.Meshes {
		n += len(mesh.Points)
	}
	return n
}

// Unknowns returns the number of variables and rows.
func (st *Stage) Unknowns() int {
	n, m := st.nlp.Size()
	return n + m
}

// Huge reports whether the mesh is so large that memory matters more than a quick restart.
func (st *Stage) Huge() bool { return st.Unknowns() > kkt.Huge }

// Strict reports whether Manner.Lenient would free anything.
func (st *Stage) Strict() bool { return st.nlp.Strict() }

// Reserve takes the memory of any solve on the stage into these outcomes, by going through its motions on a blank point.
func (s *Solver) Reserve(st *Stage, outcomes []*Outcome) {
	st.nlp.Reserve()
	st.ipm.Reserve(st.nlp.Capacity())
	st.prepareSensitivity()
	s.sizeTerms(st)
	st.nlp.Configure(&s.terms)
	first := &outcomes[0].Trajectory
	st.nlp.Outline(first, &st.ipm.Point, st.ipm.X)
	s.tune(st, first)
	for _, out := range outcomes[1:] {
		out.Trajectory.CopyFrom(first)
	}
}

// sizeTerms gives the terms a zero for each arc of a stage.
func (s *Solver) sizeTerms(st *Stage) {
	s.terms.Durations, s.terms.Rates = zeros(s.terms.Durations, st.nlp.Arcs()), zeros(s.terms.Rates, st.nlp.Arcs())
}

func zeros(dst []float64, n int) []float64 { return append(dst[:0], make([]float64, n)...) }
