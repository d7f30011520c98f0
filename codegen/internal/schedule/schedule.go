// Package schedule puts the operations of an evaluator in order and cuts them into parts.
//
// The order is depth first from the outputs, except that an operation runs at once if it is
// the last to need some value. That keeps few values alive, and so in registers.
package schedule

import (
	"slices"

	"github.com/irrgen/irrgen/symbolic"
)

// Step computes a node and stores it in some outputs. A leaf has a step only if it is an output.
type Step struct {
	Node    symbolic.Node
	Outputs []int
}

// Part is a run of steps that becomes one function.
type Part struct {
	Steps  []Step
	Scalar bool // whether it must run a point at a time
}

// Plan is an evaluator, ready to be written.
type Plan struct {
	Graph *symbolic.Graph
	Parts []Part
	Exact []bool // by node: whether it must be rounded as written, and so never fused

	// Slot says where in the work space a value waits for a later part. Slots is how many there are.
	Slot  map[symbolic.Node]int
	Slots int
}

// Scalar plans an evaluator that runs a point at a time, in parts of about the given size.
func Scalar(g *symbolic.Graph, outputs []symbolic.Node, size int) *Plan {
	s := newScheduler(g, outputs, func(symbolic.Op) bool { return false })
	s.visit(outputs...)
	return s.plan(outputs, split(s.take(), size, true))
}

// Vector plans an evaluator that runs in vector lanes. Operations for which scalar is true get
// parts of their own, as few as their dependence on one another allows.
func Vector(g *symbolic.Graph, outputs []symbolic.Node, scalar func(symbolic.Op) bool, size int) *Plan {
	s := newScheduler(g, outputs, scalar)

	var rounds [][]symbolic.Node // of scalar operations; each needs only those of earlier rounds
	var calls []symbolic.Node
	depth := make([]int, g.Len())
	for _, n := range s.nodes {
		for _, a := range g.Args(n) {
			depth[n] = max(depth[n], depth[a])
		}
		switch op := g.Op(n); {
		case scalar(op):
			if depth[n] == len(rounds) {
				rounds = append(rounds, nil)
			}
			rounds[depth[n]] = append(rounds[depth[n]], n)
			depth[n]++
		case op == symbolic.Exp, op == symbolic.Log, op == symbolic.Sin, op == symbolic.Cos:
			calls = append(calls, n)
		}
	}

	var parts []Part
	for _, round := range rounds {
		for _, n := range round {
			s.visit(g.Args(n)...)
		}
		parts = append(parts, split(s.take(), 0, false)...)
		for _, n := range round {
			s.place(n)
		}
		parts = append(parts, split(s.take(), size, true)...)
	}
	s.visit(calls...) // first, while there are few registers to save around them
	s.visit(outputs...)
	return s.plan(outputs, append(parts, split(s.take(), 0, false)...))
}

type scheduler struct {
	g       *symbolic.Graph
	nodes   []symbolic.Node
	held    func(symbolic.Op) bool // operations that wait to be placed
	outputs map[symbolic.Node][]int
	users   [][]symbolic.Node
	waiting []int // by node: its users that are not done
	done    []bool
	steps   []Step
}

func newScheduler(g *symbolic.Graph, outputs []symbolic.Node, held func(symbolic.Op) bool) *scheduler {
	s := &scheduler{
		g: g, nodes: g.Walk(outputs...), held: held, outputs: map[symbolic.Node][]int{},
		users: make([][]symbolic.Node, g.Len()), waiting: make([]int, g.Len()), done: make([]bool, g.Len()),
	}
	for i, n := range outputs {
		s.outputs[n] = append(s.outputs[n], i)
	}
	for _, n := range s.nodes {
		for _, a := range s.operands(n) {
			s.users[a] = append(s.users[a], n)
			s.waiting[a]++
		}
	}
	return s
}

// operands returns the distinct arguments of n.
func (s *scheduler) operands(n symbolic.Node) []symbolic.Node {
	args := s.g.Args(n)
	if len(args) == 2 && args[0] == args[1] {
		return args[:1]
	}
	return args
}

func (s *scheduler) leaf(n symbolic.Node) bool { return len(s.g.Args(n)) == 0 }

func (s *scheduler) visit(nodes ...symbolic.Node) {
	for _, n := range nodes {
		if s.done[n] {
			continue
		}
		if s.visit(s.g.Args(n)...); !s.done[n] {
			s.place(n)
			s.follow(n)
		}
	}
}

// place appends the step for n. A sine and a cosine of one angle go side by side.
func (s *scheduler) place(n symbolic.Node) {
	s.done[n] = true
	if !s.leaf(n) || s.outputs[n] != nil {
		s.steps = append(s.steps, Step{n, s.outputs[n]})
	}
	for _, a := range s.operands(n) {
		s.waiting[a]--
	}
	if trigonometric(s.g.Op(n)) {
		for _, twin := range s.users[s.g.Args(n)[0]] {
			if trigonometric(s.g.Op(twin)) && !s.done[twin] {
				s.place(twin)
			}
		}
	}
}

func trigonometric(op symbolic.Op) bool { return op == symbolic.Sin || op == symbolic.Cos }

// follow places what n has made worth doing at once: its own users, and the last user of an argument.
func (s *scheduler) follow(n symbolic.Node) {
	if s.leaf(n) {
		return
	}
	candidates := slices.Clip(s.users[n])
	for _, a := range s.operands(n) {
		if !s.leaf(a) && s.waiting[a] == 1 {
			candidates = append(candidates, s.users[a]...)
		}
	}
	for _, u := range candidates {
		if !s.done[u] && !s.held(s.g.Op(u)) && s.relieves(u) {
			s.place(u)
			s.follow(u)
		}
	}
}

// relieves reports whether n can run now without adding to the values that are alive.
func (s *scheduler) relieves(n symbolic.Node) bool {
	relief := len(s.users[n]) == 0
	for _, a := range s.operands(n) {
		if s.leaf(a) {
			continue
		}
		if !s.done[a] {
			return false
		}
		relief = relief || s.waiting[a] == 1
	}
	return relief
}

func (s *scheduler) take() []Step {
	steps := s.steps
	s.steps = nil
	return steps
}

// split cuts steps into parts of about size operations and stores, or with size 0 makes one part.
func split(steps []Step, size int, scalar bool) (parts []Part) {
	first, weight := 0, 0
	for i, step := range steps {
		if weight += 1 + len(step.Outputs); size > 0 && weight >= size || i == len(steps)-1 {
			parts = append(parts, Part{steps[first : i+1], scalar})
			first, weight = i+1, 0
		}
	}
	return parts
}

// plan gives a slot to each value that a later part reads. A slot is free again after the last such part.
func (s *scheduler) plan(outputs []symbolic.Node, parts []Part) *Plan {
	p := &Plan{Graph: s.g, Parts: parts, Exact: s.g.Exact(outputs...), Slot: map[symbolic.Node]int{}}
	last := make([]int, s.g.Len())
	for i, part := range parts {
		for _, step := range part.Steps {
			for _, a := range s.g.Args(step.Node) {
				last[a] = i
			}
		}
	}
	var vacant []int
	leaving := make([][]int, len(parts))
	for i, part := range parts {
		for _, step := range part.Steps {
			n := step.Node
			if last[n] <= i || s.leaf(n) {
				continue
			}
			if len(vacant) == 0 {
				vacant = append(vacant, p.Slots)
				p.Slots++
			}
			p.Slot[n], vacant = vacant[len(vacant)-1], vacant[:len(vacant)-1]
			leaving[last[n]] = append(leaving[last[n]], p.Slot[n])
		}
		vacant = append(vacant, leaving[i]...)
	}
	return p
}

// Uses counts how often each value is needed in a part: as an argument, by an output, or by later parts.
func (p *Plan) Uses(part Part) map[symbolic.Node]int {
	uses := map[symbolic.Node]int{}
	for _, step := range part.Steps {
		for _, a := range p.Graph.Args(step.Node) {
			uses[a]++
		}
		uses[step.Node] += len(step.Outputs)
		if _, kept := p.Slot[step.Node]; kept {
			uses[step.Node]++
		}
	}
	return uses
}
