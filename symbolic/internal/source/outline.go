package source

import (
	"go/ast"
	"slices"
)

// outline cuts a package down to what its importers can see, which spares reading most of
// its own imports. Functions lose their bodies, unexported fields become ints, and the
// declarations that no exported one mentions, directly or not, are dropped.
func outline(files []*ast.File) {
	byName := map[string][]ast.Decl{} // a method is filed under its receiver
	kept := map[ast.Decl]bool{}
	for _, syntax := range files {
		for _, decl := range syntax.Decls {
			names := declaredBy(decl)
			if fn, ok := decl.(*ast.FuncDecl); ok {
				if fn.Body = nil; fn.Recv != nil {
					names = []string{receiverName(fn)}
				}
			}
			kept[decl] = len(names) == 0 // an import
			for _, name := range names {
				byName[name] = append(byName[name], decl)
			}
		}
	}
	var keep func(name string)
	visit := func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.Ident:
			keep(n.Name)
		case *ast.FuncLit:
			n.Body.List = nil
		case *ast.StructType:
			for _, f := range n.Fields.List {
				if len(f.Names) > 0 && !slices.ContainsFunc(f.Names, (*ast.Ident).IsExported) {
					f.Type = ast.NewIdent("int")
				}
			}
		}
		return true
	}
	keep = func(name string) {
		for _, decl := range byName[name] {
			if !kept[decl] {
				kept[decl] = true
				ast.Inspect(decl, visit)
			}
		}
	}
	for name := range byName {
		if ast.IsExported(name) {
			keep(name)
		}
	}
	for _, syntax := range files {
		syntax.Decls = slices.DeleteFunc(syntax.Decls, func(d ast.Decl) bool { return !kept[d] })
	}
}
