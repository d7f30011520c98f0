package ipopt

// #include <stdint.h>
import "C"

import (
	"runtime/cgo"
	"time"
	"unsafe"
)

// call runs a callback, and keeps its time out of Ipopt's.
func call(handle C.uintptr_t, f func(s *session)) {
	began := time.Now()
	s := cgo.Handle(handle).Value().(*session)
	f(s)
	s.callbacks += time.Since(began)
}

func vector(p *C.double, n int) []float64 { return unsafe.Slice((*float64)(p), n) }

func (s *session) byVariable(p *C.double) []float64 { return vector(p, len(s.start)) }
func (s *session) byRow(p *C.double) []float64      { return vector(p, len(s.rows)) }

func (t *triplets) pattern(i, j *C.int) {
	rows, columns := unsafe.Slice(i, len(t.at)), unsafe.Slice(j, len(t.at))
	for k, at := range t.at {
		rows[k], columns[k] = C.int(at.I), C.int(at.J)
	}
}

//export goObjective
func goObjective(handle C.uintptr_t, x, f *C.double) {
	call(handle, func(s *session) { *f = C.double(s.objective(s.byVariable(x))) })
}

//export goGradient
func goGradient(handle C.uintptr_t, x, grad *C.double) {
	call(handle, func(s *session) { s.gradient(s.byVariable(grad), s.byVariable(x)) })
}

//export goConstraints
func goConstraints(handle C.uintptr_t, x, g *C.double) {
	call(handle, func(s *session) { s.constraints(s.byRow(g), s.byVariable(x)) })
}

//export goJacobian
func goJacobian(handle C.uintptr_t, x *C.double, i, j *C.int, values *C.double) {
	call(handle, func(s *session) {
		if values == nil {
			s.jacobian.pattern(i, j)
			return
		}
		s.jacobianValues(vector(values, len(s.jacobian.at)), s.byVariable(x))
	})
}

//export goHessian
func goHessian(handle C.uintptr_t, x *C.double, sigma C.double, lambda *C.double, i, j *C.int, values *C.double) {
	call(handle, func(s *session) {
		if values == nil {
			s.hessian.pattern(i, j)
			return
		}
		s.hessianValues(vector(values, len(s.hessian.at)), s.byVariable(x), s.byRow(lambda), float64(sigma))
	})
}

//export goIterate
func goIterate(handle C.uintptr_t, iteration C.int) {
	call(handle, func(s *session) { s.iterations = int(iteration) })
}
