package folder

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Change gives a file new text, or with nil removes it.
type Change struct {
	Name string
	Text []byte
}

// step is a Change that is ready to be made.
type step struct {
	path, temp string // temp holds the new text; it is empty for a removal
	old        []byte // nil if there was no file
}

// Replace makes all the changes in dir, or none. Each file changes at one stroke, and
// only if its text differs. It refuses to touch a file that irrgen did not generate.
func Replace(dir string, changes []Change) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	var steps []step
	defer func() {
		for _, s := range steps {
			_ = os.Remove(s.temp) // gone already, unless something failed
		}
	}()
	for _, c := range changes {
		s := step{path: filepath.Join(dir, c.Name)}
		var err error
		if s.old, err = readGenerated(s.path); err != nil {
			return err
		}
		if bytes.Equal(s.old, c.Text) {
			continue
		}
		if s.temp, err = stage(s.path, c.Text); err != nil {
			return err
		}
		steps = append(steps, s)
	}
	for i, s := range steps {
		if err := commit(s.temp, s.path); err != nil {
			return errors.Join(err, undo(steps[:i]))
		}
	}
	return nil
}

// readGenerated returns the text of a generated file, or nil if there is no file.
func readGenerated(path string) ([]byte, error) {
	info, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	var text []byte
	if info.Mode().IsRegular() {
		if text, err = os.ReadFile(path); err != nil {
			return nil, err
		}
	}
	if _, ok := OriginOf(filepath.Base(path), text); !ok {
		return nil, fmt.Errorf("%s is in the way, and irrgen did not generate it\n\trename or remove it, and generate again", path)
	}
	return text, nil
}

// stage writes text to a hidden file beside path, and returns its name; for nil it returns "".
func stage(path string, text []byte) (string, error) {
	if text == nil {
		return "", nil
	}
	f, err := os.CreateTemp(filepath.Dir(path), ".irrgen-*.tmp")
	if err != nil {
		return "", fmt.Errorf("cannot write %s: %w", path, err)
	}
	_, err = f.Write(text)
	if err := errors.Join(err, f.Chmod(0o644), f.Sync(), f.Close()); err != nil {
		return "", fmt.Errorf("cannot write %s: %w", path, errors.Join(err, os.Remove(f.Name())))
	}
	return f.Name(), nil
}

func commit(temp, path string) error {
	if temp == "" {
		return os.Remove(path)
	}
	return os.Rename(temp, path)
}

func undo(steps []step) (err error) {
	for _, s := range steps {
		temp, e := stage(s.path, s.old)
		if e == nil {
			e = commit(temp, s.path)
		}
		err = errors.Join(err, e)
	}
	return err
}
