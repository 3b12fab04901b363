package datafile

import "encoding/binary"

// A word is eight bytes of text in a uint64, the first lowest, so that one operation tests them all.
// The outcome is in the high bit of each byte.
const (
	wordSize = 8
	eachByte = 0x0101010101010101
	highBits = 0x80 * eachByte
)

// wordAt returns the word at a place, with zeros past the end of the text.
func wordAt(text []byte, at int) (word uint64) {
	if at+wordSize <= len(text) {
		return binary.LittleEndian.Uint64(text[at : at+wordSize])
	}
	for i, b := range text[at:] {
		word |= uint64(b) << (8 * i)
	}
	return word
}

// shortWord is wordAt for a cell of under eight bytes. It loads what follows the cell in its chunk too,
// and masks that, since a loop over so few bytes mostly waits for its branch.
func shortWord(cell []byte) uint64 {
	return wordAt(cell[:cap(cell)], 0) & (1<<(8*uint(len(cell))) - 1)
}

// firstBelow marks the first byte that is below a limit of at most 128. Later marks mean nothing.
func firstBelow(word, limit uint64) uint64 { return (word - limit*eachByte) &^ word & highBits }

// firstAbove marks the first byte that is above a limit of under 128. Later marks mean nothing.
func firstAbove(word, limit uint64) uint64 { return (word + (0x7f-limit)*eachByte | word) & highBits }

// firstEqual marks the first byte that is b. Later marks mean nothing.
func firstEqual(word uint64, b byte) uint64 { return firstBelow(word^uint64(b)*eachByte, 1) }
