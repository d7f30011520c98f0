// Package acceptance tests irrgen whole, from a model's source to its answer.
//
// Its test generates a solver beside every model in examples and in package models, through an
// overlay that leaves the checkout untouched, and then runs the tests of package suite in one binary.
// To run some of them:
//
//	go test ./internal/acceptance -v -run 'TestSuite/Infeasible'
//
// While working on the runtime, generate once into a directory outside the checkout, and then
// call the suite directly:
//
//	go test ./internal/acceptance -run 'TestSuite/^$' -keep "$DIR"
//	go test -tags acceptance -overlay "$DIR/overlay.json" ./internal/acceptance/suite -v -run Infeasible
package acceptance
