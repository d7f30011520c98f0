// Package suite holds the tests that need generated solvers. Package acceptance builds and runs them.
package suite
