package solver

import (
	"fmt"
	"go/types"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"
)

// Importable reports whether package from may import path, which it may not across an internal directory.
func Importable(path, from string) bool {
	i := strings.LastIndex("/"+path+"/", "/internal/")
	return i < 0 || i > 0 && strings.HasPrefix(from+"/", path[:i])
}

// visible reports whether the generated package can write the name of an object or a field.
func (w *writer) visible(obj types.Object) bool {
	pkg := obj.Pkg()
	if _, field := obj.(*types.Var); field && obj.Exported() {
		return true
	}
	return pkg == nil || pkg.Path() == w.target.Path || obj.Exported() && Importable(pkg.Path(), w.target.Path)
}

// typeOf returns how the generated package writes t, and notes an error if it cannot.
func (w *writer) typeOf(t types.Type) *jen.Statement {
	switch t := t.(type) {
	case *types.Alias:
		if w.visible(t.Obj()) {
			return w.named(t.Obj(), t.TypeArgs())
		}
		return w.typeOf(t.Rhs())
	case *types.Named:
		return w.named(t.Obj(), t.TypeArgs())
	case *types.Basic:
		return jen.Id(t.Name())
	case *types.Pointer:
		return jen.Op("*").Add(w.typeOf(t.Elem()))
	case *types.Array:
		return jen.Index(jen.Lit(int(t.Len()))).Add(w.typeOf(t.Elem()))
	case *types.Struct:
		fields := make([]jen.Code, t.NumFields())
		for i := range fields {
			f, code := t.Field(i), jen.Null()
			w.requireVisible(f, "field")
			if !f.Embedded() {
				code = jen.Id(f.Name())
			}
			if code.Add(w.typeOf(f.Type())); t.Tag(i) != "" {
				code.Id(strconv.Quote(t.Tag(i)))
			}
			fields[i] = code
		}
		return jen.Struct(fields...)
	}
	w.fail(fmt.Sprintf("generated code cannot write the type %v", t), "give that type a name")
	return jen.Null()
}

func (w *writer) named(obj *types.TypeName, args *types.TypeList) *jen.Statement {
	w.requireVisible(obj, "type")
	if obj.Pkg() == nil {
		return jen.Id(obj.Name())
	}
	w.use(obj.Pkg().Path(), obj.Pkg().Name())
	var codes []jen.Code
	for t := range args.Types() {
		codes = append(codes, w.typeOf(t))
	}
	return jen.Qual(obj.Pkg().Path(), obj.Name()).Types(codes...)
}

func (w *writer) requireVisible(obj types.Object, what string) {
	if !w.visible(obj) {
		w.failHidden(what+" "+obj.Name(), obj.Pkg())
	}
}

func (w *writer) failHidden(what string, pkg *types.Package) {
	remedy := "export it"
	if pkg == w.model.Package.Types {
		remedy += ", or leave out -o so that the solver goes beside the model"
	}
	w.fail(fmt.Sprintf("package %s cannot see the %s of package %s", w.target.Path, what, pkg.Path()), remedy)
}

// shape is what package fresh finds for t by reflection. Unless own is nil,
// it leaves out the unexported fields of other packages.
func shape(t types.Type, own *types.Package) string {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		if t.Kind() == types.Float64 {
			return ""
		}
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), shape(t.Elem(), own))
	case *types.Struct:
		var fields []string
		for f := range t.Fields() {
			if own == nil || f.Exported() || f.Pkg() == own {
				fields = append(fields, f.Name()+shape(f.Type(), own))
			}
		}
		return "{" + strings.Join(fields, " ") + "}"
	}
	return "?"
}

func isPointer(t types.Type) bool {
	_, ok := t.Underlying().(*types.Pointer)
	return ok
}

// padding reports whether a type made of float64 has unused bytes before one of its numbers, and
// after the last. Go pads a struct that ends in an empty field, and the runtime needs the numbers packed.
func padding(t types.Type) (gap, tail bool) {
	switch t := t.Underlying().(type) {
	case *types.Array:
		gap, tail = padding(t.Elem())
		return gap || tail && t.Len() > 1, tail
	case *types.Struct:
		sizes, empty := types.SizesFor("gc", "amd64"), false
		for f := range t.Fields() {
			if empty = sizes.Sizeof(f.Type()) == 0; !empty {
				within, after := padding(f.Type())
				gap, tail = gap || tail || within, after
			}
		}
		return gap, tail || empty
	}
	return false, false
}
