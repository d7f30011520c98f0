// Paper repeats the experiments of Nie and Kerrigan's paper on IRR-DC. It prints their tables beside
// ours, and rewrites the tables of docs/paper.md and the figures in docs/images.
//
//	go run ./examples/paper [-docs DIR]
package main

//go:generate go run ../../cmd/irrgen gen -o breath ../ventilator

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"strings"
)

func main() {
	log.SetFlags(0)
	docs := flag.String("docs", "docs", "the `directory` that holds paper.md")
	flag.Parse()
	if err := run(context.Background(), *docs, os.Stdout); err != nil {
		log.Fatal(err)
	}
}

// An experiment gives a table, and the figures that go with it.
type experiment func(context.Context) (table, []figure, error)

// run writes no file until every experiment has succeeded.
func run(ctx context.Context, docs string, out io.Writer) error {
	path := filepath.Join(docs, "paper.md")
	page, err := os.ReadFile(path)
	if err != nil {
		return fmt.Errorf("%w; run from the top of the repository, or give -docs", err)
	}
	files := map[string][]byte{}
	for _, e := range []experiment{fixedMesh, refinement, regularisation, ventilation} {
		t, figures, err := e(ctx)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "%s\n\n%s\n", t.title, t)
		if page, err = t.replaceIn(page); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		for _, f := range figures {
			if files[filepath.Join(docs, "images", f.name+".png")], err = f.png(); err != nil {
				return fmt.Errorf("figure %s: %w", f.name, err)
			}
		}
	}
	files[path] = page
	if err := os.MkdirAll(filepath.Join(docs, "images"), 0o777); err != nil {
		return err
	}
	for path, content := range files {
		if err := os.WriteFile(path, content, 0o666); err != nil {
			return err
		}
	}
	return nil
}

// A table has a header and rows, each with its cells separated by bars.
type table struct {
	title, header string
	rows          []string
}

func (t *table) add(format string, cells ...any) {
	t.rows = append(t.rows, fmt.Sprintf(format, cells...))
}

// String returns the table in Markdown.
func (t table) String() string {
	rule := "---" + strings.Repeat(" | ---:", strings.Count(t.header, "|"))
	return "| " + strings.Join(append([]string{t.header, rule}, t.rows...), " |\n| ") + " |\n"
}

// replaceIn puts the table between the comments that mark its place on a page.
func (t table) replaceIn(page []byte) ([]byte, error) {
	start, end := "<!-- table: "+t.title+" -->", "<!-- end -->"
	before, rest, _ := bytes.Cut(page, []byte(start))
	old, after, found := bytes.Cut(rest, []byte(end))
	if !found || bytes.Contains(old, []byte("<!--")) {
		return nil, fmt.Errorf("there is no %s followed by %s", start, end)
	}
	return fmt.Appendf(nil, "%s%s\n%s%s%s", before, start, t, end, after), nil
}
