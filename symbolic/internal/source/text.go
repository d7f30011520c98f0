package source

import (
	"go/ast"
	"go/printer"
	"go/token"
	"path"
	"path/filepath"
	"strings"

	"golang.org/x/tools/go/ast/astutil"

	"github.com/irrgen/irrgen/runtime/kernel"
)

// maxText is the most characters of source that a message quotes.
const maxText = 120

// Editable reports whether pos lies in code that the user can change,
// as opposed to the standard library or a downloaded module.
func (p *Program) Editable(pos token.Pos) bool {
	f := p.files[p.Fset.File(pos)]
	if f == nil {
		return false
	}
	m := f.pkg.meta.Module
	return f.pkg == p.Root || m != nil && (m.Main || m.Replace != nil && m.Replace.Version == "")
}

// Source describes the call, operation or declaration at pos. The file's name
// is the same on every machine: within the root's module it is relative to the root.
func (p *Program) Source(pos token.Pos) kernel.Source {
	f := p.files[p.Fset.File(pos)]
	if f == nil {
		return kernel.Source{}
	}
	at := p.Fset.PositionFor(pos, false)
	name := path.Join(f.pkg.meta.PkgPath, filepath.Base(at.Filename))
	if m, root := f.pkg.meta.Module, p.Root.meta.Module; f.pkg == p.Root || m != nil && root != nil && m.Path == root.Path {
		if rel, err := filepath.Rel(p.Root.Dir, at.Filename); err == nil {
			name = filepath.ToSlash(rel)
		}
	}
	return kernel.Source{File: name, Line: at.Line, Text: p.quote(pos).whole}
}

// Subject returns the text of the first argument of the call at pos.
func (p *Program) Subject(pos token.Pos) string { return p.quote(pos).subject }

type quotation struct{ whole, subject string }

func (p *Program) quote(pos token.Pos) quotation {
	q, ok := p.quotations[pos]
	if f := p.files[p.Fset.File(pos)]; !ok && f != nil {
		n := enclosing(f.syntax, pos)
		q.whole = oneLine(n)
		if call, ok := n.(*ast.CallExpr); ok && len(call.Args) > 0 {
			q.subject = oneLine(call.Args[0])
		}
		p.quotations[pos] = q
	}
	return q
}

// enclosing returns the syntax for which SSA gives the position pos, or a function's name.
func enclosing(syntax *ast.File, pos token.Pos) ast.Node {
	path, _ := astutil.PathEnclosingInterval(syntax, pos, pos+1)
	for _, n := range path {
		switch n := n.(type) {
		case *ast.FuncDecl:
			return n.Name
		case *ast.CallExpr:
			if n.Lparen == pos {
				return n
			}
		case *ast.BinaryExpr:
			if n.OpPos == pos {
				return n
			}
		case ast.Stmt:
			return n
		}
	}
	return syntax.Name
}

// oneLine prints n without its comments and line breaks.
func oneLine(n ast.Node) string {
	var printed strings.Builder
	if printer.Fprint(&printed, token.NewFileSet(), n) != nil {
		return ""
	}
	line := []rune(strings.Join(strings.Fields(printed.String()), " "))
	if len(line) > maxText {
		line = append(line[:maxText-1], '…')
	}
	return string(line)
}

// Loop returns the position of the innermost loop that holds two positions, or else the last.
func (p *Program) Loop(first, last token.Pos) token.Pos {
	if f := p.files[p.Fset.File(first)]; f != nil {
		path, _ := astutil.PathEnclosingInterval(f.syntax, first, last+1)
		for _, n := range path {
			switch n.(type) {
			case *ast.ForStmt, *ast.RangeStmt:
				return n.Pos()
			}
		}
	}
	return last
}

// Position returns the place of pos as an Error gives it.
func (p *Program) Position(pos token.Pos) token.Position { return p.Fset.Position(pos) }
