//go:build !amd64 || purego

package vector

func scaleTo(dst, x []float64, alpha float64)        { scaleToGo(dst, x, alpha) }
func addScaledTo(dst, x, y []float64, alpha float64) { addScaledToGo(dst, x, y, alpha) }
func dot(x, y []float64) float64                     { return dotGo(x, y) }
func norm1(x []float64) float64                      { return norm1Go(x) }
func weightedNorm1(x, w []float64) float64           { return weightedNorm1Go(x, w) }
func largest(x []float64) float64                    { return largestGo(x) }
func distance(x, y []float64) float64                { return distanceGo(x, y) }
func density(x, w []float64, least float64) float64  { return densityGo(x, w, least) }
func residual(m *Misfit, r, diag, x, b []float64)    { residualGo(m, r, diag, x, b) }

func (*Bounds) complementarity(*Products, []float64, []float64) int          { return 0 }
func (*Bounds) stiffen([]float64, []float64, int) int                        { return 0 }
func (*Bounds) pull([]float64, []float64) int                                { return 0 }
func (*Bounds) step(*Step, []float64, []float64, []float64) int              { return 0 }
func (*Bounds) predict(*float64, []float64, []float64, float64, float64) int { return 0 }
func (*Bounds) aim([]float64, []float64, float64) int                        { return 0 }
func (*Bounds) stray([]float64, float64, float64) int                        { return 0 }
