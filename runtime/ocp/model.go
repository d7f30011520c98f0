package ocp

// None stands for no inputs, or no free parameters.
type None struct{}

// Point is one instant of a trajectory.
type Point[X, U, P any] struct {
	T       float64
	X, XDot X
	U, UDot U
	P       P
}

// Ends holds both ends of a phase.
type Ends[X, U, P any] struct {
	T0, TF float64
	X0, XF X
	U0, UF U
	P      P
}
