package starter

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"

	"github.com/irrgen/irrgen/internal/gotool"
)

// module is the user's module, with its files as they were.
type module struct {
	gotool.Go
	before map[string][]byte // nil for a file that did not exist
	edited bool
}

func openModule(ctx context.Context, dir string) (*module, error) {
	modFile, err := gotool.Go{Dir: dir}.ModFile(ctx)
	if err != nil {
		return nil, err
	}
	m := &module{Go: gotool.Go{Dir: filepath.Dir(modFile)}, before: map[string][]byte{}}
	for _, name := range []string{modFile, gotool.SumFile(modFile)} {
		if m.before[name], err = os.ReadFile(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	return m, nil
}

// restore undoes addTool.
func (m *module) restore() (err error) {
	if !m.edited {
		return nil
	}
	for name, content := range m.before {
		if content == nil {
			err = errors.Join(err, os.RemoveAll(name))
		} else {
			err = errors.Join(err, os.WriteFile(name, content, 0o666))
		}
	}
	return err
}

// modFile is the part of "go mod edit -json" that matters here.
type modFile struct {
	Require, Tool []modPath
	Replace       []struct{ Old modPath }
}

type modPath struct{ Path string }

// addTool makes irrgen run from the module's own requirements, so that the generator and the
// runtime are always of one version. It returns the command that does so, and the lines it added.
func (m *module) addTool(ctx context.Context) (command string, changes []string, err error) {
	text, err := m.Run(ctx, "mod", "edit", "-json")
	if err != nil {
		return "", nil, err
	}
	var file modFile
	if err := json.Unmarshal([]byte(text), &file); err != nil {
		return "", nil, err
	}
	if slices.Contains(file.Tool, modPath{gotool.Command}) {
		return "go tool irrgen", nil, nil
	}
	// In irrgen's own checkout, or a workspace with it, nothing needs adding.
	if main, _ := m.Run(ctx, "list", "-m", "-f", "{{if eq .Path \""+gotool.Module+"\"}}yes{{end}}"); main == "yes" {
		return "go run " + gotool.Command, nil, nil
	}

	edit := []string{"mod", "edit", "-tool=" + gotool.Command}
	changes = []string{"tool " + gotool.Command}
	if !slices.Contains(file.Require, modPath{gotool.Module}) {
		version, checkout := origin()
		if !slices.Contains(file.Replace, struct{ Old modPath }{modPath{gotool.Module}}) {
			if checkout != "" {
				edit = append(edit, "-replace="+gotool.Module+"="+checkout)
				changes = append(changes, "replace "+gotool.Module+" => "+checkout)
			} else if version == unpublished {
				return "", nil, fmt.Errorf("the module in %s does not require irrgen, and the source of this binary is gone\n"+
					"\tname a checkout with: go mod edit -replace %s=DIR", m.Dir, gotool.Module)
			}
		}
		edit = append(edit, "-require="+gotool.Module+"@"+version)
		changes = append(changes, "require "+gotool.Module+" "+version)
	}
	m.edited = true
	if _, err := m.Run(ctx, edit...); err != nil {
		return "", nil, err
	}
	// Loading the command records the modules that it needs, and upgrades nothing.
	alone := gotool.Go{Dir: m.Dir, Env: []string{"GOWORK=off"}}
	if _, err := alone.Run(ctx, "list", "-mod=mod", "-deps", gotool.Command); err != nil {
		return "", nil, fmt.Errorf("adding irrgen to go.mod: %w", err)
	}
	if _, err := os.Stat(filepath.Join(m.Dir, "vendor", "modules.txt")); err == nil {
		_, err = m.Run(ctx, "mod", "vendor")
		return "go tool irrgen", changes, err
	}
	return "go tool irrgen", changes, nil
}

// unpublished is the version of a module that only a replace directive provides.
const unpublished = "v0.0.0"

// origin says where this binary came from: a version that the go command fetched,
// or else a checkout, if it is still there.
func origin() (version, checkout string) {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Path == gotool.Module && info.Main.Sum != "" {
		return info.Main.Version, ""
	}
	_, file, _, _ := runtime.Caller(0)
	root := filepath.Join(file, "..", "..", "..")
	if _, err := os.Stat(filepath.Join(root, "runtime", "ocp")); err != nil || !filepath.IsAbs(root) {
		return unpublished, ""
	}
	return unpublished, root
}
