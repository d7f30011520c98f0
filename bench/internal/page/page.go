// Package page writes Markdown tables, and puts them in marked places of a page.
package page

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Table is a Markdown table whose first row is its header. All columns but the first align right.
type Table [][]string

// Add appends a row.
func (t *Table) Add(cells ...string) { *t = append(*t, cells) }

func (t Table) String() string {
	var b strings.Builder
	for i, row := range t {
		b.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i == 0 {
			b.WriteString("| --- |" + strings.Repeat(" ---: |", len(row)-1) + "\n")
		}
	}
	return b.String()
}

// Number writes a measurement with three significant digits, or in full from 100 on.
func Number(v float64) string {
	decimals := 0
	if size := math.Abs(v); size > 0 && size < 100 {
		decimals = 2 - int(math.Floor(math.Log10(size)))
	}
	return strconv.FormatFloat(v, 'f', decimals, 64)
}

const closing = "<!-- bench: end -->"

// Fill returns the page with text between the marks <!-- bench: NAME --> and <!-- bench: end -->.
func Fill(page, name, text string) (string, error) {
	opening := "<!-- bench: " + name + " -->"
	before, rest, _ := strings.Cut(page, opening)
	old, after, closed := strings.Cut(rest, closing)
	if !closed || strings.Contains(old, "<!-- bench:") {
		return "", fmt.Errorf("there is no place for this table; add the lines %s and %s", opening, closing)
	}
	return before + opening + "\n\n" + strings.TrimSpace(text) + "\n\n" + closing + after, nil
}
