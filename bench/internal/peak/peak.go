// Package peak measures the most floating-point operations that one core does in a second.
package peak

import (
	"math"
	"runtime"
	"time"
)

// loop runs rounds of independent multiply-adds on registers.
type loop struct {
	name  string
	flops int // of a round
	run   func(rounds int)
}

// chains is the number of multiply-adds in a round, enough to hide their latency.
const chains = 12

var portable = loop{"portable Go", 2 * chains, func(rounds int) { runtime.KeepAlive(multiplyAdd(rounds, 0.5, 1)) }}

// Kind names the widest arithmetic that this build uses on this processor.
func Kind() string { return widest().name }

// Flops returns the operations a second of that arithmetic. A multiply-add counts as two.
func Flops() float64 {
	const rounds, trials = 100_000, 200
	l, least := widest(), math.Inf(1)
	for range trials {
		began := time.Now()
		l.run(rounds)
		least = min(least, time.Since(began).Seconds())
	}
	return float64(l.flops) * rounds / least
}

// multiplyAdd is not inlined, so that p and q stay in registers instead of becoming constants.
//
//go:noinline
func multiplyAdd(rounds int, p, q float64) float64 {
	a, b, c, d, e, f, g, h, i, j, k, l := 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12.
	for range rounds {
		a, b, c, d, e, f = a*p+q, b*p+q, c*p+q, d*p+q, e*p+q, f*p+q
		g, h, i, j, k, l = g*p+q, h*p+q, i*p+q, j*p+q, k*p+q, l*p+q
	}
	return a + b + c + d + e + f + g + h + i + j + k + l
}
