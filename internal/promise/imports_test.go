package promise

import (
	"encoding/json"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/irrgen/irrgen/internal/gotool"
)

// root is the top of the repository.
var root = gotool.Go{Dir: "../.."}

type listed struct {
	ImportPath    string
	Standard      bool
	Imports, Deps []string
	CgoFiles      []string
}

// list returns the module's importable packages and commands, and all that they import, by path.
// That leaves out what only tests use. Paths in the module are relative to it.
func list(t *testing.T) map[string]listed {
	t.Helper()
	tool := gotool.Go{Dir: root.Dir, Env: []string{"CGO_ENABLED=1"}}
	all, err := tool.Run(t.Context(), "list", "./...")
	if err != nil {
		t.Fatal(err)
	}
	args := []string{"list", "-deps", "-json=ImportPath,Standard,Imports,Deps,CgoFiles"}
	text, err := tool.Run(t.Context(), append(args, slices.DeleteFunc(strings.Fields(all), isInternal)...)...)
	if err != nil {
		t.Fatal(err)
	}
	packages := map[string]listed{}
	for decoder := json.NewDecoder(strings.NewReader(strings.ReplaceAll(text, gotool.Module+"/", "./"))); ; {
		var p listed
		if err := decoder.Decode(&p); err == io.EOF {
			return packages
		} else if err != nil {
			t.Fatal(err)
		}
		packages[p.ImportPath] = p
	}
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

// within reports whether path is one of the trees or lies in one.
func within(path string, trees ...string) bool {
	return slices.ContainsFunc(trees, func(tree string) bool { return path == tree || strings.HasPrefix(path, tree+"/") })
}

// linked is all that a solver may link beside the standard library. The runtime shares a few
// internal packages with the command, and the same rule binds what they import.
var linked = []string{
	"./runtime", "gonum.org/v1/gonum", "golang.org/x/sys/cpu",
	"./internal/atomicfile", "./internal/console", "./internal/protocol", "./internal/suggest",
}

// A model flows one way, from Go source through the graph and the generated code to the runtime.
func TestImportsFlowOneWay(t *testing.T) {
	allowed := map[string][]string{
		"./symbolic":    {"./symbolic", "./internal/ir", "./internal/suggest", "./runtime/kernel", "golang.org/x/tools"},
		"./codegen":     {"./codegen", "./symbolic", "./internal/ir", "./runtime/kernel", "github.com/dave/jennifer", "golang.org/x/tools", "golang.org/x/mod"},
		"./internal/ir": {"./symbolic", "./runtime/kernel"},
		"./runtime":     linked,
		"./templates":   nil,
		"./generated":   {"./runtime", "./examples"},
	}
	packages := list(t)
	for tree, may := range allowed {
		found := false
		for path, p := range packages {
			if !within(path, tree) {
				continue
			}
			found = true
			for _, imported := range p.Imports {
				if !packages[imported].Standard && !within(imported, may...) {
					t.Errorf("%s imports %s; beside the standard library it may import only %v", path, imported, may)
				}
			}
		}
		if !found {
			t.Errorf("there is no package in %s", tree)
		}
	}
}

func TestSolversLinkNoGeneratorOrPlotting(t *testing.T) {
	packages := list(t)
	for path, p := range packages {
		if !within(path, "./runtime", "./generated") {
			continue
		}
		for _, dep := range p.Deps {
			foreign := !packages[dep].Standard && !within(dep, linked...) && !within(dep, "./examples")
			if path != "./runtime/driver" && within(dep, "./internal/console", "./internal/protocol") {
				t.Errorf("%s links %s, which is for command lines", path, dep)
			}
			if foreign || within(dep, "go/types", "os/exec", "net", "html/template", "image") {
				t.Errorf("%s links %s", path, dep)
			}
		}
	}
}

func TestInteriorPointKnowsNoMeshes(t *testing.T) {
	ipm, ok := list(t)["./runtime/internal/ipm"]
	if !ok {
		t.Fatal("the interior-point package has moved")
	}
	for _, dep := range ipm.Deps {
		if within(dep, "./runtime/internal/colloc", "./runtime/internal/trajectory", "./runtime/internal/quadrature", "./runtime/internal/refine") {
			t.Errorf("the interior-point method depends on %s", dep)
		}
	}
}

func TestNoCgo(t *testing.T) {
	for path, p := range list(t) {
		if !p.Standard && len(p.CgoFiles) > 0 {
			t.Errorf("%s uses cgo, which only the module in bench may", path)
		}
	}
}
