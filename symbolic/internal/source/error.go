package source

import (
	"cmp"
	"errors"
	"go/token"
	"os"
	"path/filepath"
	"slices"
)

// Error is a reason why a model cannot be read.
type Error struct {
	Pos     token.Position // invalid if the fault has no one place
	Problem string
	Remedy  string
}

// Error returns the position and the problem, and on a second line the remedy.
func (e *Error) Error() string {
	text := e.Problem
	if e.Pos.IsValid() {
		text = Brief(e.Pos) + ": " + text
	}
	if e.Remedy != "" {
		text += "\n\t" + e.Remedy
	}
	return text
}

// Brief prints a position as the go command does, relative to the current directory if it lies within.
func Brief(pos token.Position) string {
	if dir, err := os.Getwd(); err == nil {
		if rel, err := filepath.Rel(dir, pos.Filename); err == nil && filepath.IsLocal(rel) {
			pos.Filename = rel
		}
	}
	return pos.String()
}

// Errors collects a model's errors, so that one run reports them all.
type Errors []*Error

// Add adds e, unless its place in the source already has an error.
func (l *Errors) Add(e *Error) {
	if !slices.ContainsFunc(*l, func(old *Error) bool { return old.Pos == e.Pos && (e.Pos.IsValid() || *old == *e) }) {
		*l = append(*l, e)
	}
}

// Err joins the errors in the order of the source. It is nil if there are none.
func (l Errors) Err() error {
	slices.SortStableFunc(l, func(a, b *Error) int {
		return cmp.Or(cmp.Compare(a.Pos.Filename, b.Pos.Filename), cmp.Compare(a.Pos.Offset, b.Pos.Offset))
	})
	all := make([]error, len(l))
	for i, e := range l {
		all[i] = e
	}
	return errors.Join(all...)
}
