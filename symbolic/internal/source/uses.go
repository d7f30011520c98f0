package source

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// uses tells where a package changes package-level variables and mentions functions,
// by the position of their declarations, which outlasts checking a package again.
type uses struct{ writes, mentions map[token.Pos][]use }

type use struct {
	pos    token.Pos
	within *ast.FuncDecl // nil in the initialiser of a variable
}

func findUses(pkg *Package) uses {
	u := uses{map[token.Pos][]use{}, map[token.Pos][]use{}}
	for _, syntax := range pkg.syntax {
		for _, decl := range syntax.Decls {
			within, _ := decl.(*ast.FuncDecl)
			ast.Inspect(decl, func(n ast.Node) bool {
				if id, ok := n.(*ast.Ident); ok {
					if fn, ok := pkg.info.Uses[id].(*types.Func); ok {
						u.mentions[fn.Pos()] = append(u.mentions[fn.Pos()], use{id.Pos(), within})
					}
				}
				for _, target := range targets(pkg.info, n) {
					if v := variable(pkg.info, target); v != nil {
						u.writes[v.Pos()] = append(u.writes[v.Pos()], use{target.Pos(), within})
					}
				}
				return true
			})
		}
	}
	return u
}

// targets returns the expressions that n assigns to, or hands to the standard
// library by address, as flag.Float64Var and json.Unmarshal take them.
func targets(info *types.Info, n ast.Node) (found []ast.Expr) {
	switch n := n.(type) {
	case *ast.AssignStmt:
		return n.Lhs
	case *ast.IncDecStmt:
		return []ast.Expr{n.X}
	case *ast.RangeStmt:
		return []ast.Expr{n.Key, n.Value}
	case *ast.CallExpr:
		name, _ := ast.Unparen(n.Fun).(*ast.Ident)
		if s, ok := n.Fun.(*ast.SelectorExpr); ok {
			name = s.Sel
		}
		switch callee := info.Uses[name].(type) {
		case *types.Builtin:
			if len(n.Args) > 0 && slices.Contains([]string{"clear", "copy", "delete"}, callee.Name()) {
				return n.Args[:1]
			}
		case *types.Func:
			if callee.Pkg() == nil || strings.Contains(callee.Pkg().Path(), ".") || callee.Pkg().Path() == "fmt" && !strings.Contains(callee.Name(), "can") {
				return nil
			}
			for _, arg := range n.Args {
				if address, ok := arg.(*ast.UnaryExpr); ok && address.Op == token.AND {
					found = append(found, address.X)
				}
			}
		}
	}
	return found
}

// variable returns the package-level variable of which e is a part, or nil.
func variable(info *types.Info, e ast.Expr) *types.Var {
	switch e := e.(type) {
	case *ast.Ident:
		if v, ok := info.Uses[e].(*types.Var); ok && v.Kind() == types.PackageVar {
			return v
		}
	case *ast.SelectorExpr:
		if v := variable(info, e.Sel); v != nil {
			return v
		}
		return variable(info, e.X)
	case *ast.IndexExpr:
		return variable(info, e.X)
	case *ast.SliceExpr:
		return variable(info, e.X)
	case *ast.StarExpr:
		return variable(info, e.X)
	case *ast.ParenExpr:
		return variable(info, e.X)
	}
	return nil
}

// Changed returns a place that may change a package-level variable after its own
// package has been initialised, or token.NoPos.
func (p *Program) Changed(v types.Object) token.Pos {
	first := token.NoPos
	for _, pkg := range p.packages {
		for _, w := range pkg.uses.writes[v.Pos()] {
			if (pkg.Types != v.Pkg() || !p.initial(pkg, w.within, map[*ast.FuncDecl]bool{})) &&
				(!first.IsValid() || p.Fset.Position(w.pos).String() < p.Fset.Position(first).String()) {
				first = w.pos
			}
		}
	}
	return first
}

// initial reports whether fn, in pkg, can be read and runs only while pkg is initialised.
func (p *Program) initial(pkg *Package, fn *ast.FuncDecl, seen map[*ast.FuncDecl]bool) bool {
	if fn == nil || seen[fn] {
		return true
	}
	seen[fn] = true
	if pkg.broken[fn.Name.Pos()] != nil {
		return false
	}
	mentioned := fn.Name.Name == "init" && fn.Recv == nil
	for _, user := range p.packages {
		for _, u := range user.uses.mentions[fn.Name.Pos()] {
			if mentioned = true; user != pkg || !p.initial(pkg, u.within, seen) {
				return false
			}
		}
	}
	return mentioned
}
