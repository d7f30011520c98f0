package lanes

// Entries are places in a flat vector, one for each lane.
type Entries [Width]int32

// From returns the entries from first on.
func From(first int32) Entries {
	return Entries{first, first + 1, first + 2, first + 3, first + 4, first + 5, first + 6, first + 7}
}

// Map ties the slots of each block to the entries of a flat vector. Where a slot's lanes are
// neighbours in the vector, which is how meshes number their unknowns, it moves as a whole.
type Map struct {
	slots  int
	reach  int     // the length of the vector
	live   []uint8 // lanes in use, by block
	where  []int32 // by block and slot: the first entry, or the complement of a place in spread
	spread []spread
}

// spread is a slot that does not move as a whole.
type spread struct {
	at     Entries
	single bool // all the lanes are live, and have one entry
}

// NewMap returns the map in which a slot of a block has the given entries.
// live gives the lanes in use in each block; the others read as the last of those.
func NewMap(slots int, live []uint8, entries func(block, slot int) Entries) *Map {
	m := &Map{slots: slots, live: live, where: make([]int32, len(live)*slots), spread: make([]spread, 0, 2*slots)}
	for b, n := range live {
		for s := range slots {
			at, i := entries(b, s), b*slots+s
			if n == Width && at == From(at[0]) {
				m.where[i], m.reach = at[0], max(m.reach, int(at[0])+Width)
				continue
			}
			own := spread{single: n == Width}
			for l := range at {
				own.at[l] = at[min(l, int(n)-1)]
				own.single, m.reach = own.single && at[l] == at[0], max(m.reach, int(uint32(own.at[l]))+1)
			}
			if b > 0 && m.where[i-slots] < 0 && m.spread[^m.where[i-slots]] == own {
				m.where[i] = m.where[i-slots]
			} else {
				m.where[i], m.spread = ^int32(len(m.spread)), append(m.spread, own)
			}
		}
	}
	return m
}

// Blocks returns the number of blocks.
func (m *Map) Blocks() int { return len(m.live) }

// Live returns the number of lanes in use in a block.
func (m *Map) Live(block int) int { return int(m.live[block]) }

// At returns the entry of one lane.
func (m *Map) At(block, slot, lane int) int32 { return m.entry(m.where[block*m.slots+slot], lane) }

func (m *Map) entry(w int32, lane int) int32 {
	if w < 0 {
		return m.spread[^w].at[lane]
	}
	return w + int32(lane)
}

// Entries returns those of a slot.
func (m *Map) Entries(block, slot int) Entries {
	w := m.where[block*m.slots+slot]
	if w < 0 {
		return m.spread[^w].at
	}
	return From(w)
}

// AppendLane appends the entries of one lane, for the slots from first on.
func (m *Map) AppendLane(dst []int32, block, first, lane int) []int32 {
	for _, w := range m.where[block*m.slots:][first:m.slots] {
		dst = append(dst, m.entry(w, lane))
	}
	return dst
}

// Gather fills dst from v, for the slots from first on.
func (m *Map) Gather(dst []Vec, v []float64, block, first int) {
	gather(m, m.where[block*m.slots+first:][:len(dst)], dst, v[:m.reach])
}

// Set writes src into v, for the slots from first on.
func (m *Map) Set(v []float64, src []Vec, block, first int) {
	set(m, m.where[block*m.slots+first:][:len(src)], src, v[:m.reach], m.Live(block))
}

// Add adds src to v, for the slots from first on.
func (m *Map) Add(v []float64, src []Vec, block, first int) {
	add(m, m.where[block*m.slots+first:][:len(src)], src, v[:m.reach], m.Live(block))
}

func gatherGo(m *Map, where []int32, slots []Vec, v []float64) {
	for i, w := range where {
		if d := &slots[i]; w >= 0 {
			s := (*Vec)(v[w:])
			d[0], d[1], d[2], d[3], d[4], d[5], d[6], d[7] = s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7]
		} else {
			at := &m.spread[^w].at
			d[0], d[1], d[2], d[3], d[4], d[5], d[6], d[7] = v[at[0]], v[at[1]], v[at[2]], v[at[3]], v[at[4]], v[at[5]], v[at[6]], v[at[7]]
		}
	}
}

func setGo(m *Map, where []int32, slots []Vec, v []float64, live int) {
	for i, w := range where {
		s := &slots[i]
		if w >= 0 {
			d := (*Vec)(v[w:])
			d[0], d[1], d[2], d[3], d[4], d[5], d[6], d[7] = s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7]
			continue
		}
		for l, at := range m.spread[^w].at[:live] {
			v[at] = s[l]
		}
	}
}

func addGo(m *Map, where []int32, slots []Vec, v []float64, live int) {
	for i, w := range where {
		switch s := &slots[i]; {
		case w >= 0:
			d := (*Vec)(v[w:])
			for l, s := range s {
				d[l] += s
			}
		case m.spread[^w].single:
			v[m.spread[^w].at[0]] += s[0] + s[4] + (s[2] + s[6]) + (s[1] + s[5] + (s[3] + s[7]))
		default:
			for l, at := range m.spread[^w].at[:live] {
				v[at] += s[l]
			}
		}
	}
}
