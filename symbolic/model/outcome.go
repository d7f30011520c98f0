package model

import (
	"slices"

	"github.com/irrgen/irrgen/internal/ir"
	"github.com/irrgen/irrgen/symbolic"
	"github.com/irrgen/irrgen/symbolic/internal/interp"
)

// mathematics returns where an outcome keeps the nodes that define the problem.
func mathematics(o *interp.Outcome) []*symbolic.Node {
	all := []*symbolic.Node{&o.Panics}
	for i := range o.Results {
		all = append(all, &o.Results[i])
	}
	for i := range o.Constraints {
		c := &o.Constraints[i]
		all = append(all, &c.V, &c.Lo, &c.Hi, &c.On, &c.Price)
	}
	return all
}

func values(places []*symbolic.Node) []symbolic.Node {
	nodes := make([]symbolic.Node, len(places))
	for i, p := range places {
		nodes[i] = *p
	}
	return nodes
}

// dropIdleSites drops the operations whose results go nowhere, since they cannot be to blame for a NaN.
func (r *reader) dropIdleSites() {
	g := r.Graph
	for _, m := range r.order {
		o := r.outcomes[m]
		cone := g.Walk(values(mathematics(o))...)
		used := func(n symbolic.Node) bool {
			if g.Op(n) == symbolic.Neg {
				n = g.Args(n)[0]
			}
			_, found := slices.BinarySearch(cone, n)
			return found || g.Op(n) == symbolic.Literal
		}
		o.Sites = slices.DeleteFunc(o.Sites, func(s interp.Site) bool {
			squared := g.Op(s.Result) == symbolic.Sqrt && used(g.Args(s.Result)[0]) // the root has cancelled, but not its NaN
			return !used(s.Result) && !squared
		})
	}
}

// numberData lists the data and tables, and renumbers the nodes to match. It leaves out
// unused tables and what lies unused behind pointers, since those may be nil.
func (r *reader) numberData() {
	g := r.Graph
	var places []*symbolic.Node
	for _, m := range r.order {
		o := r.outcomes[m]
		places = append(places, mathematics(o)...)
		for i := range o.Sites {
			s := &o.Sites[i]
			places = append(places, &s.Reached, &s.A, &s.B, &s.Result)
		}
	}
	roots := values(places)
	usedData, usedTables := map[int]bool{}, map[int]bool{}
	for _, n := range g.Walk(roots...) {
		switch g.Op(n) {
		case symbolic.Data:
			usedData[g.Index(n)] = true
		case symbolic.Table:
			usedTables[g.Index(n)] = true
		}
	}
	list := func(all []interp.Field, used map[int]bool, keep func(interp.Field) bool) (kept []ir.Field, index []int) {
		for i, f := range all {
			if index = append(index, len(kept)); used[i] || keep(f) {
				kept = append(kept, field(f))
				kept[index[i]].Used = used[i]
			}
		}
		return kept, index
	}
	var dataIndex, tableIndex []int
	r.Data, dataIndex = list(r.machine.Data, usedData, func(f interp.Field) bool { return !f.Indirect })
	r.Tables, tableIndex = list(r.machine.Tables, usedTables, func(interp.Field) bool { return false })
	for i, n := range g.Rewrite(roots, func(n symbolic.Node, args []symbolic.Node) symbolic.Node {
		switch g.Op(n) {
		case symbolic.Data:
			return g.Leaf(symbolic.Data, dataIndex[g.Index(n)])
		case symbolic.Table:
			return g.Table(tableIndex[g.Index(n)], args[0], args[1])
		}
		return g.With(n, args)
	}) {
		*places[i] = n
	}
}

// number returns 1 where a condition holds and 0 elsewhere.
func (r *reader) number(cond symbolic.Node) symbolic.Node {
	return r.Graph.Apply(symbolic.Select, cond, symbolic.One, symbolic.Zero)
}

// publish copies each outcome to its Method.
func (r *reader) publish() {
	for _, m := range r.order {
		o := r.outcomes[m]
		m.Results, m.Panics = o.Results, r.number(o.Panics)
		for _, c := range o.Constraints {
			m.Constraints = append(m.Constraints, ir.Constraint{
				V: c.V, Lo: c.Lo, Hi: c.Hi, Reached: r.number(c.On),
				Price: c.Price, Soft: c.Soft, Integral: c.Integral, Source: r.program.Source(c.Pos),
			})
		}
	}
}
