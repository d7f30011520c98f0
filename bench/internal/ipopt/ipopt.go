// Package ipopt solves one of irrgen's NLPs with Ipopt, through its C interface.
package ipopt

/*
#cgo pkg-config: ipopt
#include <stdint.h>
#include <stdlib.h>
#include <IpoptConfig.h>
#include <IpStdCInterface.h>

IpoptProblem create(int n, double *xLo, double *xHi, int m, double *gLo, double *gHi, int jacobian, int hessian);
int solve(IpoptProblem problem, double *x, uintptr_t handle);
*/
import "C"

import (
	"errors"
	"fmt"
	"runtime/cgo"
	"slices"
	"time"
	"unsafe"
)

// Version is that of the linked Ipopt.
const Version = C.IPOPT_VERSION

// Result describes a solve that converged.
type Result struct {
	Time       time.Duration // inside Ipopt: the callbacks are left out
	Iterations int
	Cost       float64 // in the model's units, without the penalty
}

// session is the state of one solve.
type session struct {
	*Lifted
	callbacks  time.Duration
	iterations int
}

// Solve solves from the start point, with Ipopt's defaults but for the tolerance.
func (p *Lifted) Solve(tol float64) (Result, error) {
	problem := C.create(C.int(len(p.start)), numbers(p.xLo), numbers(p.xHi), C.int(len(p.rows)), numbers(p.gLo), numbers(p.gHi),
		C.int(len(p.jacobian.at)), C.int(len(p.hessian.at)))
	if problem == nil {
		return Result{}, errors.New("the NLP was refused by Ipopt")
	}
	defer C.FreeIpoptProblem(problem)
	if err := configure(problem, tol); err != nil {
		return Result{}, err
	}
	s := &session{Lifted: p}
	handle := cgo.NewHandle(s)
	defer handle.Delete()

	x := slices.Clone(p.start)
	began := time.Now()
	status := C.solve(problem, numbers(x), C.uintptr_t(handle))
	took := time.Since(began)
	if status != C.Solve_Succeeded {
		return Result{}, fmt.Errorf("after %d iterations Ipopt ended with ApplicationReturnStatus %d", s.iterations, status)
	}
	return Result{took - s.callbacks, s.iterations, p.nlp.Cost(x[:p.n], p.c, make([]float64, 1))}, nil
}

func configure(problem C.IpoptProblem, tol float64) error {
	var texts []*C.char
	text := func(s string) *C.char {
		texts = append(texts, C.CString(s))
		return texts[len(texts)-1]
	}
	accepted := C.AddIpoptNumOption(problem, text("tol"), C.double(tol)) != 0 &&
		C.AddIpoptIntOption(problem, text("print_level"), 0) != 0 &&
		C.AddIpoptStrOption(problem, text("sb"), text("yes")) != 0 // no banner
	for _, t := range texts {
		C.free(unsafe.Pointer(t))
	}
	if !accepted {
		return errors.New("an option was refused by Ipopt")
	}
	return nil
}

func numbers(v []float64) *C.double { return (*C.double)(unsafe.SliceData(v)) }
