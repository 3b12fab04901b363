package datafile

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// dictionary numbers texts in the order in which they come. A shuffled table asks it for every coordinate
// of every row, so it is a table of its own: most answers take one read of memory, where a map takes three.
type dictionary struct {
	texts []string
	slots []slot // a power of two, at most half full; a text takes the first free one from its hash on
	// quoted says that some text holds a separator or a quote, so that it stood in the file in another form.
	quoted bool
}

type slot struct {
	spelling
	number int32 // the id plus 1, or 0 in a free slot
}

// spelling is all of a text of up to two words, and a digest of a longer one.
type spelling struct {
	first, rest uint64
	length      int32
}

// mixer is 2⁶⁴ over the golden ratio, which spreads keys that differ little.
const mixer = 0x9e3779b97f4a7c15

func spell(text []byte) spelling {
	s := spelling{length: int32(len(text))}
	if len(text) < wordSize {
		s.first = shortWord(text)
		return s
	}
	s.first = binary.LittleEndian.Uint64(text)
	s.rest = binary.LittleEndian.Uint64(text[len(text)-wordSize:])
	for at := wordSize; at+wordSize < len(text); at += wordSize {
		s.rest = mix(s.rest) ^ binary.LittleEndian.Uint64(text[at:])
	}
	return s
}

func mix(v uint64) uint64 {
	high, low := bits.Mul64(v, mixer)
	return high ^ low
}

func (s spelling) hash() int { return int(mix(mix(s.first) ^ s.rest)) }

func (d *dictionary) find(key spelling, text []byte) (id int, known bool) {
	if d.slots == nil {
		return 0, false
	}
	for i := key.hash(); ; i++ {
		s := &d.slots[i&(len(d.slots)-1)]
		if s.number == 0 {
			return 0, false
		}
		if s.spelling == key && (len(text) <= 2*wordSize || d.texts[s.number-1] == string(text)) {
			return int(s.number - 1), true
		}
	}
}

// enter adds a text that is new.
func (d *dictionary) enter(text []byte, separator byte) {
	const fewestSlots = 32
	d.texts = append(d.texts, string(text))
	d.quoted = d.quoted || bytes.IndexByte(text, separator) >= 0 || bytes.ContainsAny(text, "\"\n\t")
	if 2*len(d.texts) > len(d.slots) {
		old := d.slots
		d.slots = make([]slot, max(fewestSlots, 2*len(old)))
		for _, s := range old {
			if s.number != 0 {
				d.place(s)
			}
		}
	}
	d.place(slot{spelling: spell(text), number: int32(len(d.texts))})
}

func (d *dictionary) place(s slot) {
	i := s.hash() & (len(d.slots) - 1)
	for d.slots[i].number != 0 {
		i = (i + 1) & (len(d.slots) - 1)
	}
	d.slots[i] = s
}
