//go:build !purego

package lanes

import "golang.org/x/sys/cpu"

var (
	hasAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	hasAVX512 = hasAVX2 && cpu.X86.HasAVX512F
	runsFans  = hasAVX2
)

func run(code []uint32, left, mem []Vec) {
	switch {
	case hasAVX512:
		runAVX512(code, left, mem)
	case hasAVX2:
		runAVX2(code, left, mem)
	default:
		runGo(code, left, mem)
	}
}

func scale(dst, v []Vec, by []float64) {
	if hasAVX2 {
		scaleAVX2(dst, v, by)
	} else {
		scaleGo(dst, v, by)
	}
}

func move(dst, v []Vec) {
	if hasAVX512 {
		moveAVX512(dst, v)
	} else {
		copy(dst, v)
	}
}

func gather(m *Map, where []int32, slots []Vec, v []float64) {
	if hasAVX2 {
		gatherAVX2(m, where, slots, v)
	} else {
		gatherGo(m, where, slots, v)
	}
}

func set(m *Map, where []int32, slots []Vec, v []float64, live int) {
	if hasAVX2 {
		setAVX2(m, where, slots, v, live)
	} else {
		setGo(m, where, slots, v, live)
	}
}

func add(m *Map, where []int32, slots []Vec, v []float64, live int) {
	if hasAVX2 {
		addAVX2(m, where, slots, v, live)
	} else {
		addGo(m, where, slots, v, live)
	}
}

func forward(x, l []float64, first int) {
	if hasAVX2 {
		forwardAVX2(x, l, first)
	} else {
		forwardGo(x, l, first)
	}
}

func backward(x, l []float64, first int) {
	if hasAVX2 {
		backwardAVX2(x, l, first)
	} else {
		backwardGo(x, l, first)
	}
}

func downdate(a []float64, stride int, p, u, q, v []float64) {
	if hasAVX2 {
		downdateAVX2(a, stride, p, u, q, v)
	} else {
		downdateGo(a, stride, p, u, q, v)
	}
}

//go:noescape
func runAVX512(code []uint32, left, mem []Vec)

//go:noescape
func runAVX2(code []uint32, left, mem []Vec)

//go:noescape
func scaleAVX2(dst, v []Vec, by []float64)

//go:noescape
func moveAVX512(dst, v []Vec)

//go:noescape
func gatherAVX2(m *Map, where []int32, slots []Vec, v []float64)

//go:noescape
func setAVX2(m *Map, where []int32, slots []Vec, v []float64, live int)

//go:noescape
func addAVX2(m *Map, where []int32, slots []Vec, v []float64, live int)

//go:noescape
func downdateAVX2(a []float64, stride int, p, u, q, v []float64)

//go:noescape
func forwardAVX2(x, l []float64, first int)

//go:noescape
func backwardAVX2(x, l []float64, first int)
