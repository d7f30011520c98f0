package avx

import (
	"fmt"
	"math"
	"strings"
)

const (
	vecBytes = 64 // of a kernel.Vec
	ymmBytes = 32

	// The assembler spells "." and "/" in an import path as "·" and "∕".
	prologue = `#include "textflag.h"

// These routines take Y0, return in Y0 and Y1, and keep Y8–Y15, SI, DI, R8, R9 and R13.
#define EXP4 github·com∕irrgen∕irrgen∕runtime∕vecmath·exp4
#define LOG4 github·com∕irrgen∕irrgen∕runtime∕vecmath·log4
#define SINCOS4 github·com∕irrgen∕irrgen∕runtime∕vecmath·sincos4

// Each function evaluates one block of eight points, four at a time.
// R8 points to the constants, SI to the inputs, DI to the outputs and R9 to the work space.
`
)

// File collects functions. The zero value is empty.
type File struct{ text strings.Builder }

// Add writes c as the function
//
//	func name(consts []float64, in, out, scratch []kernel.Vec)
//
// which spills to scratch from firstSpill on. It returns how long scratch must be.
func (f *File) Add(name string, c *Code, firstSpill int) (scratch int) {
	w := &f.text
	a := newAllocator(w, c, name+"Numbers<>", firstSpill)
	w.WriteByte('\n')
	for i, b := range c.numbers {
		fmt.Fprintf(w, "DATA %s+%d(SB)/8, $0x%016X // %v\n", a.pool, 8*i, b, math.Float64frombits(b))
	}
	if len(c.numbers) > 0 {
		fmt.Fprintf(w, "GLOBL %s(SB), RODATA|NOPTR, $%d\n\n", a.pool, 8*len(c.numbers))
	}
	fmt.Fprintf(w, "// func %s(consts []float64, in, out, scratch []kernel.Vec)\nTEXT ·%[1]s(SB), 0, $0-96\n", name)
	a.line("MOVQ", "consts_base+0(FP)", "R8")
	a.line("MOVQ", "in_base+24(FP)", "SI")
	a.line("MOVQ", "out_base+48(FP)", "DI")
	a.line("MOVQ", "scratch_base+72(FP)", "R9")
	a.line("MOVQ", fmt.Sprint("$", vecBytes/ymmBytes), "R13")
	w.WriteString("\nhalf:\n")
	for _, in := range c.instructions {
		a.emit(in)
	}
	w.WriteByte('\n')
	for _, pointer := range []string{"SI", "DI", "R9"} {
		a.line("ADDQ", fmt.Sprint("$", ymmBytes), pointer)
	}
	w.WriteString("\tDECQ R13\n\tJNZ half\n\tVZEROUPPER\n\tRET\n")
	return a.scratch
}

// String returns the assembly, without a build constraint.
func (f *File) String() string { return prologue + f.text.String() }

func (a *allocator) line(op string, operands ...string) {
	fmt.Fprintf(a.w, "\t%s %s\n", op, strings.Join(operands, ", "))
}

func (a *allocator) address(p place) string {
	switch p.space {
	case Consts:
		return fmt.Sprintf("%d(R8)", 8*p.index)
	case In:
		return fmt.Sprintf("%d(SI)", vecBytes*p.index)
	case Out:
		return fmt.Sprintf("%d(DI)", vecBytes*p.index)
	case Scratch:
		return fmt.Sprintf("%d(R9)", vecBytes*p.index)
	default:
		return fmt.Sprintf("%s+%d(SB)", a.pool, 8*p.index)
	}
}
