// Package helper holds mathematics outside the model's package.
package helper

// CartDrag is the deceleration at speed v.
func CartDrag(v float64) float64 { return 0.1 * v * v }
