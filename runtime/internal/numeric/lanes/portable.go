//go:build !amd64 || purego

package lanes

const runsFans = false

func run(code []uint32, left, mem []Vec) { runGo(code, left, mem) }
func scale(dst, v []Vec, by []float64)   { scaleGo(dst, v, by) }
func move(dst, v []Vec)                  { copy(dst, v) }

func gatherWhole(slots []Vec, v []float64, where []int32) int { return gatherWholeGo(slots, v, where) }
func setWhole(slots []Vec, v []float64, where []int32) int    { return setWholeGo(slots, v, where) }
func addWhole(slots []Vec, v []float64, where []int32) int    { return addWholeGo(slots, v, where) }

func downdate(a []float64, stride int, p, u, q, v []float64) { downdateGo(a, stride, p, u, q, v) }
