// Package sandbox gives tests a module, outside the checkout, in which to build generated code.
package sandbox

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

const irrgen = "github.com/irrgen/irrgen"

// Module is a temporary module, example.com/user, that depends on the checkout.
type Module struct {
	Dir string
	Env []string // added to the environment of the go command
	t   testing.TB
}

// New returns a module with no packages.
func New(t testing.TB) *Module {
	t.Helper()
	root := strings.TrimSpace((&Module{t: t}).Go("list", "-m", "-f", "{{.Dir}}", irrgen))
	checkout, m := &Module{Dir: root, t: t}, &Module{Dir: t.TempDir(), t: t}
	m.Write("go.sum", checkout.Read("go.sum"))
	m.Write("go.mod", strings.Replace(checkout.Read("go.mod"), irrgen, "example.com/user", 1)+
		"\nrequire "+irrgen+" v0.0.0\nreplace "+irrgen+" => "+strconv.Quote(root)+"\n")
	return m
}

// Path returns the absolute form of a path in the module.
func (m *Module) Path(name string) string { return filepath.Join(m.Dir, filepath.FromSlash(name)) }

// Read returns the text of a file.
func (m *Module) Read(name string) string {
	m.t.Helper()
	text, err := os.ReadFile(m.Path(name))
	if err != nil {
		m.t.Fatal(err)
	}
	return string(text)
}

// Write creates or replaces a file.
func (m *Module) Write(name, text string) {
	m.t.Helper()
	if err := os.MkdirAll(filepath.Dir(m.Path(name)), 0o777); err != nil {
		m.t.Fatal(err)
	}
	if err := os.WriteFile(m.Path(name), []byte(text), 0o666); err != nil {
		m.t.Fatal(err)
	}
}

// Go runs the go command, which must succeed, and returns its output.
func (m *Module) Go(args ...string) string {
	m.t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(m.t.Context(), "go", args...)
	cmd.Dir, cmd.Env, cmd.Stderr = m.Dir, append(os.Environ(), m.Env...), &stderr
	out, err := cmd.Output()
	if err != nil {
		m.t.Fatalf("go %s: %v\n%s%s", strings.Join(args, " "), err, out, &stderr)
	}
	return string(out)
}
