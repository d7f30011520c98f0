//go:build !purego

package peak

import "golang.org/x/sys/cpu"

func widest() loop {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return portable
	case cpu.X86.HasAVX512F:
		return loop{"AVX-512", 2 * 8 * chains, fmaAVX512}
	}
	return loop{"AVX2", 2 * 4 * chains, fmaAVX2}
}

func fmaAVX2(rounds int)
func fmaAVX512(rounds int)
