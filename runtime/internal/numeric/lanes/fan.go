package lanes

import "slices"

// mostFanned is how many sums fit in the registers at once.
const mostFanned = 4

// fan orders a batch of independent sums of one length, so that those with the same right factors are neighbours,
// and marks each such run. It then loads those factors once, and no addition waits for the one before.
func (b *Builder) fan(batch []instruction) {
	for len(batch) > 1 && batch[0].terms > 0 {
		n := b.gatherFan(batch)
		if n == 1 && b.turn(batch[0]) {
			n = b.gatherFan(batch)
		}
		batch[0].fan, batch = uint8(n), batch[n:]
	}
}

// gatherFan moves the sums that can share the right factors of the first next to it, and returns how many that makes.
func (b *Builder) gatherFan(batch []instruction) int {
	n, shared := 1, b.termsOf(batch[0])
	for i := 1; i < len(batch) && n < mostFanned; i++ {
		in := batch[i]
		switch own := b.termsOf(in); {
		case own[0].A != shared[0].B && own[0].B != shared[0].B: // as with most
			continue
		case slices.EqualFunc(own, shared, func(s, t Term) bool { return s.B == t.B }):
		case slices.EqualFunc(own, shared, func(s, t Term) bool { return s.A == t.B }):
			b.turn(in)
		default:
			continue
		}
		copy(batch[n+1:], batch[n:i])
		batch[n], n = in, n+1
	}
	return n
}

// turn exchanges the factors of each term, and reports whether it could: those from a table must stay on the left.
func (b *Builder) turn(in instruction) bool {
	terms := b.termsOf(in)
	if terms[0].A < 0 {
		return false
	}
	for i, t := range terms {
		terms[i] = Term{t.B, t.A}
	}
	return true
}
