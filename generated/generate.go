// Package generated holds, in a package each, the solvers that irrgen writes for four of the examples.
// They show what generated code looks like, and tests hold the generator to them byte for byte.
package generated

//go:generate go run ../cmd/irrgen gen -o cartpole ../examples/cartpole
//go:generate go run ../cmd/irrgen gen -o goddard ../examples/goddard
//go:generate go run ../cmd/irrgen gen -o goddardphases ../examples/goddardphases
//go:generate go run ../cmd/irrgen gen -o quadrotor ../examples/quadrotor
