package lanes

// Program compiles what was built, and ends the builder. Values share slots where their lives allow, so that
// the memory stays in the first-level cache.
func (b *Builder) Program() *Program {
	b.schedule()
	last, words := b.lastUses(), 0
	slot, size := b.placePinned()
	free := b.free[:0]
	for i, in := range b.list {
		b.operands(in, func(r Ref) {
			if last[r] == int32(i+1) && !b.pinned[r] {
				free, last[r] = append(free, slot[r]), -1
			}
		})
		if !b.pinned[in.dst] {
			if len(free) == 0 {
				free, size = append(free, size), size+1
			}
			slot[in.dst], free = free[len(free)-1], free[:len(free)-1]
		}
		words += 3 + 2*int(in.terms)
	}
	p := &Program{code: make([]uint32, 0, words), slots: int(size)}
	for list := b.list; len(list) > 0; {
		n := max(list[0].fan, 1)
		b.encode(p, list[:n], slot)
		list = list[n:]
	}
	for r, v := range b.constants {
		p.constants = append(p.constants, constant{uint32(slot[r]), v})
	}
	b.free = free
	workspaces.Put(b.workspace)
	b.workspace = nil
	return p.Fork()
}

// lastUses returns for each value one more than the index of the last needed instruction
// that reads it. An instruction is needed if it leads to a Store or a Keep.
func (b *Builder) lastUses() []int32 {
	last := cleared(&b.last, len(b.pinned))
	for i := len(b.list) - 1; i >= 0; i-- {
		if in := b.list[i]; b.pinned[in.dst] || last[in.dst] > 0 {
			b.operands(in, func(r Ref) { last[r] = max(last[r], int32(i+1)) })
		}
	}
	return last
}

// placePinned gives slots to the reserved values, then the kept ones, then the constants. It returns how many that takes.
func (b *Builder) placePinned() (slot []int32, size int32) {
	slot = cleared(&b.slot, len(b.pinned))
	for ; size < int32(b.reserved); size++ {
		slot[size] = size
	}
	for _, r := range b.kept {
		slot[r], size = size, size+1
	}
	for r := int(b.reserved); r < len(slot); r++ {
		if b.pinned[r] && slot[r] == 0 {
			slot[r], size = size, size+1
		}
	}
	return slot, size
}

// encode appends one instruction, for one sum or a fan of them.
func (b *Builder) encode(p *Program, sums []instruction, slot []int32) {
	offset := func(r Ref) uint32 {
		if r < 0 {
			p.table = max(p.table, int(-r))
			return uint32(-1-r) << slotShift
		}
		return uint32(slot[r]) << slotShift
	}
	head := uint32(sums[0].terms)
	if sums[0].recip {
		head = negRecip
	} else if len(sums) > 1 {
		head |= fanned | uint32(len(sums))<<fanShift
	}
	p.code = append(p.code, head)
	for _, in := range sums {
		p.code = append(p.code, offset(in.dst), offset(in.src))
	}
	for k, t := range b.termsOf(sums[0]) {
		for _, in := range sums {
			p.code = append(p.code, offset(b.termsOf(in)[k].A))
		}
		p.code = append(p.code, offset(t.B))
		p.terms += len(sums)
	}
}
