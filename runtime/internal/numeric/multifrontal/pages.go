//go:build !linux

package multifrontal

func large[T float64 | term](n int) []T { return make([]T, n) }
