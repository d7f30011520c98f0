//go:build !amd64 || purego

package lanes

const runsFans = false

func run(code []uint32, left, mem []Vec) { runGo(code, left, mem) }
func scale(dst, v []Vec, by []float64)   { scaleGo(dst, v, by) }
func move(dst, v []Vec)                  { copy(dst, v) }

func gather(m *Map, where []int32, slots []Vec, v []float64) {
	gatherGo(m, where, slots, v)
}

func set(m *Map, where []int32, slots []Vec, v []float64, live int) {
	setGo(m, where, slots, v, live)
}

func add(m *Map, where []int32, slots []Vec, v []float64, live int) {
	addGo(m, where, slots, v, live)
}

func downdate(a []float64, stride int, p, u, q, v []float64) { downdateGo(a, stride, p, u, q, v) }
func forward(x, l []float64, first int)                      { forwardGo(x, l, first) }
func backward(x, l []float64, first int)                     { backwardGo(x, l, first) }
