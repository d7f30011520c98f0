// Package promise holds the tests of what irrgen promises as a whole: the direction of its
// imports, its public API, and the Go code and links in its manual. Package frozen, below it,
// keeps a solver and a solution as an earlier version wrote them.
//
// After adding to the public API, add to its listing:
//
//	go test ./internal/promise -run TestPublicAPI -extend
//
// Lines of api.txt are never changed or removed, and the files in frozen are never regenerated.
package promise
