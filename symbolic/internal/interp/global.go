package interp

import (
	"fmt"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/irrgen/irrgen/symbolic/internal/source"
)

const makeItData = "make it a constant, or a field of the model"

// global returns the address of a package variable, once its package has been initialised.
func (m *Machine) global(g *ssa.Global) value {
	if v, ok := m.globals[g]; ok {
		return v
	}
	if m.initialise(g.Pkg); m.globals[g] != nil {
		return m.globals[g]
	}
	name, t := g.Pkg.Pkg.Name()+"."+g.Name(), element(g.Type())
	switch changed := m.program.Changed(g.Object()); {
	case g.Pkg.Func("init").Blocks == nil:
		m.globals[g] = unknowable("a model cannot use "+name, onlyArithmetic)
	case changed.IsValid():
		at := source.Brief(m.program.Position(changed))
		m.globals[g] = unknowable(fmt.Sprintf("the value of %s is not known when generating, since %s changes it", name, at), makeItData)
	case m.unfinished[g.Pkg] != nil:
		m.globals[g] = m.unfinished[g.Pkg]
	case len(m.static)+max(m.size(t), 1) > maxCells:
		m.globals[g] = unknowable(fmt.Sprintf("with %s, package variables take more than the limit of %d numbers", name, maxCells), "use smaller tables")
	default:
		m.globals[g] = staticStart + address(len(m.static))
		m.leaves(t, func(leaf types.Type) { m.static = append(m.static, m.zero(leaf)) })
	}
	return m.globals[g]
}

// initialise runs the initialisers of a package, once. They may do what a model may not:
// whatever that affects is unknown, which is an error only if the model uses it.
func (m *Machine) initialise(pkg *ssa.Package) {
	if _, begun := m.unfinished[pkg]; begun {
		return
	}
	m.unfinished[pkg] = nil
	pkg.Build()
	fn := pkg.Func("init")
	if fn.Blocks == nil {
		return
	}
	was, steps, halted := m.initialising, m.steps, m.halted
	m.initialising, m.steps = true, 0
	s := newState()
	m.run(s, fn, nil, nil)
	if m.halted && !halted || s.dead {
		m.unfinished[pkg] = unknowable(
			fmt.Sprintf("package %s panics or passes a limit while it is initialised, so its variables are not known", pkg.Pkg.Name()),
			makeItData,
		)
		for g := range m.globals {
			if g.Pkg == pkg {
				m.globals[g] = m.unfinished[pkg]
			}
		}
	}
	m.initialising, m.steps, m.halted = was, steps, halted
}

// spoilCall makes unknown all that a call may have changed, when it could not be followed.
func (m *Machine) spoilCall(s *state, fn *ssa.Function, args, free []value, why *unknown) {
	var params []*types.Var
	if recv := fn.Signature.Recv(); recv != nil {
		params = append(params, recv)
	}
	for param := range fn.Signature.Params().Variables() {
		params = append(params, param)
	}
	for i, arg := range args {
		m.spoil(s, arg, params[i].Type(), why)
	}
	m.spoilFunction(s, &closure{fn, free}, why, map[*ssa.Function]bool{})
}

// spoilFunction makes unknown the variables that a function, or one that it mentions, can reach.
func (m *Machine) spoilFunction(s *state, c *closure, why *unknown, visited map[*ssa.Function]bool) {
	for i, v := range c.free {
		m.spoil(s, v, c.fn.FreeVars[i].Type(), why)
	}
	if visited[c.fn] {
		return
	}
	visited[c.fn] = true
	if c.fn.Pkg != nil {
		c.fn.Pkg.Build()
	}
	for _, b := range c.fn.Blocks {
		for _, instr := range b.Instrs {
			for _, operand := range instr.Operands(nil) {
				switch v := (*operand).(type) {
				case *ssa.Global:
					a, ok := m.global(v).(address)
					if _, loads := instr.(*ssa.UnOp); ok && loads { // so the variable itself stays
						m.spoil(s, m.load(s, a, element(v.Type())), element(v.Type()), why)
					} else if ok {
						m.spoil(s, a, v.Type(), why)
					}
				case *ssa.Function:
					m.spoilFunction(s, &closure{fn: v}, why, visited)
				}
			}
		}
	}
}

// spoil makes unknown all the memory that v, of type t, leads to.
func (m *Machine) spoil(s *state, v value, t types.Type, why *unknown) {
	overwrite := func(start address, t types.Type) {
		if start != 0 && !m.halted {
			old := m.load(s, start, t)
			m.store(s, start, t, why)
			m.spoil(s, old, t, why)
		}
	}
	switch v := v.(type) {
	case cells:
		i := 0
		m.leaves(t, func(leaf types.Type) {
			m.spoil(s, v[i], leaf, why)
			i++
		})
	case boxed:
		m.spoil(s, v.value, v.typ, why)
	case slice:
		overwrite(v.start, types.NewArray(element(t), int64(v.cap)))
	case address:
		switch t := t.Underlying().(type) {
		case *types.Pointer:
			overwrite(v, t.Elem())
		case *types.Map:
			overwrite(v, float) // its one cell
		}
	case *closure:
		if v != nil {
			m.spoilFunction(s, v, why, map[*ssa.Function]bool{})
		}
	}
}
