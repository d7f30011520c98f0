// Package suggest words the hint that follows an unknown name.
package suggest

import (
	"fmt"
	"strings"
)

const (
	maxListed = 12 // names in a list
	maxShown  = 60 // characters of a quoted text
)

// Hint returns "did you mean X?" if one of names is close to name, and otherwise lists them.
func Hint(name string, names []string) string {
	if len(names) == 0 {
		return "there are none to choose from"
	}
	typed := []rune(strings.ToLower(Clip(name)))
	best, least := "", 0
	for i, n := range names {
		if d := distance(typed, []rune(strings.ToLower(Clip(n)))); i == 0 || d < least {
			best, least = n, d
		}
	}
	if least <= max(1, len(typed)/3) {
		return fmt.Sprintf("did you mean %s?", Clip(best))
	}
	for _, n := range names {
		if len(typed) >= 3 && strings.Contains(strings.ToLower(n), string(typed)) {
			return fmt.Sprintf("did you mean %s?", Clip(n))
		}
	}
	if len(names) > maxListed {
		return fmt.Sprintf("the nearest is %s, of %s", Clip(best), List(names))
	}
	return "choose from " + List(names)
}

// List joins the first few names with commas.
func List(names []string) string {
	shown := make([]string, min(len(names), maxListed))
	for i := range shown {
		shown[i] = Clip(names[i])
	}
	list := strings.Join(shown, ", ")
	if more := len(names) - len(shown); more > 0 {
		list += fmt.Sprintf(" and %d more", more)
	}
	return list
}

// Clip shortens a user's text to a length that fits in a message.
func Clip(s string) string {
	n := 0
	for i := range s {
		if n++; n > maxShown {
			return s[:i] + "…"
		}
	}
	return s
}

// distance counts the insertions, deletions, substitutions and swaps of neighbours that turn a into b.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			d := old[j]
			if a[i] != b[j] {
				d++
			}
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				d = min(d, older[j-1]+1)
			}
			row[j+1] = min(d, old[j+1]+1, row[j]+1)
		}
	}
	return row[len(b)]
}
