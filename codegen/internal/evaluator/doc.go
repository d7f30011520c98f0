// Package evaluator writes a list of graph nodes as code that evaluates them, in three forms:
// portable Go, vector assembly, and a tape that the runtime interprets.
package evaluator

// The packages that generated code imports.
const (
	KernelPath  = "github.com/irrgen/irrgen/runtime/kernel"
	SupportPath = "github.com/irrgen/irrgen/runtime/support"
)

// PartSize is how many operations and stores go in one Go function.
// The compiler's time grows faster than the size of a function.
const PartSize = 500
