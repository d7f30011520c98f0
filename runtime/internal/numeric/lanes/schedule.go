package lanes

import "slices"

// window is how far the schedule looks ahead. A short way keeps lives short.
const window = 128

// nearby is a set of instructions that lie within one window, by their places modulo its length.
type nearby [window / 64]uint64

func (s *nearby) add(i int)            { s[i%window/64] |= 1 << (i % 64) }
func (s *nearby) meets(t *nearby) bool { return s[0]&t[0]|s[1]&t[1] != 0 }

// schedule drops the instructions that nothing needs, and orders the rest so that those of equal length
// follow each other. The interpreter's branches can then be predicted, and independent sums overlap.
func (b *Builder) schedule() {
	last := b.lastUses()
	list := slices.DeleteFunc(b.list, func(in instruction) bool { return !b.pinned[in.dst] && last[in.dst] == 0 })
	waits := b.dependencies(list)
	done := cleared(&b.done, len(list))
	order := slices.Grow(b.spare[:0], len(list))
	for first := range list {
		if done[first] {
			continue
		}
		var pending nearby
		from := len(order)
		for i := first; i < min(first+window, len(list)); i++ {
			if done[i] {
				continue
			}
			if list[i].terms == list[first].terms && !waits[i].meets(&pending) {
				order, done[i] = append(order, list[i]), true
			}
			pending.add(i)
		}
		if b.fans {
			b.fan(order[from:])
		}
	}
	b.list, b.spare = order, list
}

// dependencies returns what each instruction must wait for. What lies a window before it is done by then.
func (b *Builder) dependencies(list []instruction) []nearby {
	// These hold one more than the place of the latest instruction to write a value, and to read it.
	writer, reader := cleared(&b.last, len(b.pinned)), cleared(&b.slot, len(b.pinned))
	waits := cleared(&b.waits, len(list))
	for i, in := range list {
		afterWriter := func(r Ref) {
			if j := int(writer[r]) - 1; j >= 0 && i-j < window {
				waits[i].add(j)
			}
		}
		afterWriter(in.dst)
		for j := int(reader[in.dst]) - 1; j >= int(writer[in.dst]) && i-j < window; j-- {
			b.operands(list[j], func(r Ref) {
				if r == in.dst {
					waits[i].add(j)
				}
			})
		}
		b.operands(in, func(r Ref) {
			afterWriter(r)
			reader[r] = int32(i + 1)
		})
		writer[in.dst] = int32(i + 1)
	}
	return waits
}

// cleared returns n zeros, in the memory of *s if that is large enough.
func cleared[T any](s *[]T, n int) []T {
	*s = append((*s)[:0], make([]T, n)...)
	return *s
}
