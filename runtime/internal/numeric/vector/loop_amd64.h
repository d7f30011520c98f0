// AX counts the entries up to CX.
#define NEXT(loop) \
	ADDQ $4, AX \
	CMPQ AX, CX \
	JLT  loop

// FOLD combines the lanes of Y into the first of X, which is its lower half. It overwrites X14.
#define FOLD(OP, Y, X) \
	VEXTRACTF128 $1, Y, X14 \
	OP           X14, X, X \
	VPERMILPD    $1, X, X14 \
	OP           X14, X, X
