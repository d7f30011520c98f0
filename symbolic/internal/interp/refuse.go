package interp

import (
	"fmt"
	"go/token"
	"slices"

	"github.com/irrgen/irrgen/symbolic"
	"github.com/irrgen/irrgen/symbolic/internal/source"
)

// pos returns the place in the user's own code that is being run.
func (m *Machine) pos() token.Pos {
	outermost := token.NoPos
	for f := m.frame; f != nil; f = f.caller {
		wrapper := f.fn != nil && f.fn.Syntax() == nil && f.caller.fn != nil
		if !wrapper && m.program.Editable(f.pos) {
			return f.pos
		}
		if f.pos.IsValid() {
			outermost = f.pos
		}
	}
	return outermost
}

func (m *Machine) report(pos token.Pos, problem, remedy string) {
	m.Errors.Add(&source.Error{Pos: m.program.Position(pos), Problem: problem, Remedy: remedy})
}

// refuse reports an error at the current instruction, and returns what stands for its result.
// In an initialiser the error waits until the model uses that.
func (m *Machine) refuse(problem, remedy string) *unknown {
	if m.initialising {
		at := source.Brief(m.program.Position(m.pos()))
		return &unknown{fmt.Sprintf("this uses a package variable that is not known when generating (%s: %s)", at, problem), "make it a field of the model"}
	}
	m.steps += len(m.Errors) + 10
	m.report(m.pos(), problem, remedy)
	return reported
}

// use is called when the model computes with u.
func (m *Machine) use(u *unknown) value {
	if u == reported || m.initialising {
		return u
	}
	return m.refuse(u.problem, u.remedy)
}

// refuseFor refuses something that must be known but depends on n.
// The remedy differs by whether n depends on variables or only on data.
func (m *Machine) refuseFor(n symbolic.Node, subject, remedy, remedyForData string) *unknown {
	at := m.program.Position(m.pos())
	if slices.ContainsFunc(m.Errors, func(e *source.Error) bool { return e.Pos == at }) || m.madeUp(n) {
		return reported
	}
	if !m.g.Varies(n) {
		remedy = remedyForData
	}
	return m.refuse(subject+" "+m.dependence(n), remedy)
}

// dependence names a variable on which n depends or, failing that, a field.
func (m *Machine) dependence(n symbolic.Node) string {
	field := "a field"
	for _, leaf := range slices.Backward(m.walk(n)) {
		switch i := m.g.Index(leaf); m.g.Op(leaf) {
		case symbolic.Var:
			return fmt.Sprintf("depends on %s, which the solver varies", m.names[i])
		case symbolic.Data:
			field = "the field " + m.Data[i].Name
		case symbolic.Table:
			field = "the table " + m.Tables[i].Name
		}
	}
	return fmt.Sprintf("depends on %s, which may change between solves", field)
}

func (m *Machine) walk(n symbolic.Node) []symbolic.Node {
	nodes := m.g.Walk(n)
	m.steps += len(nodes) + m.g.Len()/100
	return nodes
}

// either makes up a condition in the place of one that was refused, so that both branches are
// searched for more errors. It is made of a DData leaf, which a model has no other way to reach.
func (m *Machine) either() symbolic.Node {
	m.guesses++
	return m.g.Apply(symbolic.Less, symbolic.Zero, m.g.Leaf(symbolic.DData, m.guesses))
}

func (m *Machine) madeUp(n symbolic.Node) bool {
	return m.guesses > 0 && slices.ContainsFunc(m.walk(n), func(n symbolic.Node) bool { return m.g.Op(n) == symbolic.DData })
}

// halt stops all further work, since a limit has been passed.
func (m *Machine) halt(problem, remedy string) {
	if !m.halted {
		m.refuse(problem, remedy)
	}
	m.halted = true
}

// pollEvery is how many steps pass between looks at the context.
const pollEvery = 1 << 16

// exhausted reports whether the machine has halted, as it does here if it has done too much.
func (m *Machine) exhausted() bool {
	const remedy = "check that this loop or recursion ends after a count that is known when generating"
	switch {
	case m.steps > MaxSteps:
		m.halt(fmt.Sprintf("the model runs for more than the limit of %d steps", MaxSteps), remedy)
	case m.g.Len() > MaxOperations:
		m.halt(fmt.Sprintf("the model unrolls to more than the limit of %d operations", MaxOperations), remedy)
	case m.steps/pollEvery != m.polled:
		m.polled = m.steps / pollEvery
		m.halted = m.halted || m.ctx.Err() != nil
	}
	return m.halted
}
