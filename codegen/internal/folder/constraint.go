package folder

import (
	"go/ast"
	"go/build"
	"go/build/constraint"
	"io"
	"slices"
	"strings"
)

// Constraint returns the condition under which the user's type of this name is built, or nil if it always is.
func (f *Folder) Constraint(name string) (when constraint.Expr) {
	for _, d := range f.declared {
		switch {
		case !d.isUsersType(name) || d.test:
		case d.when == nil:
			return nil
		case when == nil:
			when = d.when
		default:
			when = &constraint.OrExpr{X: when, Y: d.when}
		}
	}
	return when
}

// And joins a condition, which may be nil, to another.
func And(x, y constraint.Expr) constraint.Expr {
	if x == nil {
		return y
	}
	return &constraint.AndExpr{X: x, Y: y}
}

// condition returns what a file's go:build line, name and use of cgo ask of a build, or nil.
// A line that names a release of Go is left out, since it would also set the version of the language.
func condition(name string, file *ast.File) (when constraint.Expr) {
	if line := buildLine(file); line != nil && constraint.GoVersion(line) == "" {
		when = line
	}
	tags := systemTags(name)
	if slices.ContainsFunc(file.Imports, importsC) {
		tags = append(tags, "cgo")
	}
	for _, tag := range tags {
		when = And(when, &constraint.TagExpr{Tag: tag})
	}
	return when
}

// buildLine returns the condition of a file's go:build line, or nil.
func buildLine(file *ast.File) constraint.Expr {
	for _, group := range file.Comments {
		for _, c := range group.List {
			if line, err := constraint.Parse(c.Text); err == nil && c.Pos() < file.Package && constraint.IsGoBuild(c.Text) {
				return line
			}
		}
	}
	return nil
}

// isScript reports whether a file is no part of its package.
func isScript(file *ast.File) bool {
	line := buildLine(file)
	return line != nil && line.String() == "ignore"
}

func importsC(spec *ast.ImportSpec) bool { return spec.Path.Value == `"C"` }

// systemTags returns the system and the processor that end a file's name, as in model_linux_arm64.go.
func systemTags(name string) []string {
	stem, _, _ := strings.Cut(name, ".")
	words := strings.Split(stem, "_")[1:]
	nowhere := build.Context{OpenFile: func(string) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader("package p")), nil }}
	for n := range min(len(words), 2) + 1 {
		nowhere.BuildTags = words[len(words)-n:]
		if built, _ := nowhere.MatchFile("", name); built {
			return nowhere.BuildTags
		}
	}
	return nil
}
