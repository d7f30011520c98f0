package multifrontal

import (
	"syscall"
	"unsafe"
)

// large returns n zeros, in huge pages where the system has them. That saves the first factorisation most of its page faults.
func large[T float64 | term](n int) []T {
	const page = 2 << 20
	s := make([]T, n)
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), int(unsafe.Sizeof(s[0]))*n)
	if skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(s))) & (page - 1)); len(bytes) >= skip+page {
		_ = syscall.Madvise(bytes[skip:][:(len(bytes)-skip)&^(page-1)], syscall.MADV_HUGEPAGE) // it is only advice
	}
	return s
}
