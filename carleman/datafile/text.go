package datafile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// decodeText returns the file as UTF-8, without a byte-order mark.
func decodeText(r source) io.Reader {
	start := make([]byte, 2)
	_, _ = r.ReadAt(start, 0)
	whole := io.NewSectionReader(r, 0, r.Size())
	if start[0] != 0 && start[1] != 0 && start[0] < utf8.RuneSelf {
		return whole
	}
	// Legacy code pages pass through: only titles, comments and units can use them.
	var unmarked transform.Transformer = transform.Nop
	switch {
	case start[0] != 0 && start[1] == 0:
		unmarked = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case start[0] == 0 && start[1] != 0:
		unmarked = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	}
	return transform.NewReader(whole, unicode.BOMOverride(unmarked))
}

const maxLine = 1 << 22

var errLongLine = fmt.Errorf("a line is longer than %d bytes: give one sample a line", maxLine)

// chunker cuts text into chunks of whole lines. The cuts depend on the text alone.
type chunker struct {
	text    io.Reader
	size    int    // of a chunk, unless a line is longer
	partial []byte // the start of the next chunk
	ended   bool
}

// next returns a chunk in the storage of buffer, or io.EOF.
func (c *chunker) next(buffer []byte) ([]byte, error) {
	chunk := append(buffer[:0], c.partial...)
	c.partial = c.partial[:0]
	for !c.ended {
		held := len(chunk)
		if held > maxLine {
			return nil, errLongLine
		}
		wanted := (held/c.size + 1) * c.size
		chunk = slices.Grow(chunk, wanted-held)
		n, err := io.ReadFull(c.text, chunk[held:wanted])
		chunk = chunk[:held+n]
		c.ended = errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
		if c.ended {
			break
		}
		if err != nil {
			return nil, err
		}
		end := afterLastLine(chunk, max(0, held-1))
		if end > 0 {
			c.partial = append(c.partial, chunk[end:]...)
			return chunk[:end], nil
		}
	}
	if len(chunk) == 0 {
		return nil, io.EOF
	}
	return chunk, nil
}

// afterLastLine returns the place after the last line ending, or 0 if there is none from a place on.
// A final \r may be half of \r\n.
func afterLastLine(text []byte, from int) int {
	if bytes.IndexByte(text[from:], '\n') < 0 && bytes.IndexByte(text[from:], '\r') < 0 {
		return 0
	}
	for i := len(text) - 1; i >= from; i-- {
		if text[i] == '\n' || text[i] == '\r' && i < len(text)-1 {
			return i + 1
		}
	}
	return 0
}

// lineReader reads lines that end with \n, \r\n or \r, and refuses endless ones.
type lineReader struct {
	chunks *chunker // nil if text is all that there is
	text   []byte
	at     int // where the next line starts
	// feed and back are the places of the next \n and \r, so that one that is absent is sought once.
	feed, back int
	number     int // of the last line read
}

func newLineReader(r source) *lineReader {
	return &lineReader{chunks: &chunker{text: decodeText(r), size: 1 << 16}}
}

// next returns a line, which is valid until the next call.
func (l *lineReader) next() ([]byte, error) {
	if l.at >= len(l.text) {
		if l.chunks == nil {
			return nil, io.EOF
		}
		text, err := l.chunks.next(l.text)
		if err != nil {
			return nil, err
		}
		*l = lineReader{chunks: l.chunks, text: text, number: l.number}
	}
	if l.feed <= l.at {
		l.feed = l.seek('\n')
	}
	if l.back <= l.at {
		l.back = l.seek('\r')
	}
	end := min(l.feed, l.back)
	line := l.text[l.at:end]
	l.at = end + 1
	if l.feed == l.back+1 {
		l.at++
	}
	l.number++
	if len(line) >= maxLine {
		return nil, errLongLine
	}
	for len(line) > 0 && line[len(line)-1] == '\x1a' { // the end of a file, in DOS
		line = line[:len(line)-1]
	}
	return line, nil
}

// seek returns the place of the next b, or the end of the text.
func (l *lineReader) seek(b byte) int {
	i := bytes.IndexByte(l.text[l.at:], b)
	if i < 0 {
		return len(l.text)
	}
	return l.at + i
}

// asUTF8 takes text that is not UTF-8 for Latin-1, where ° and µ are as in most code pages.
func asUTF8(text []byte) string {
	if utf8.Valid(text) {
		return string(text)
	}
	runes := make([]rune, len(text))
	for i, b := range text {
		runes[i] = rune(b)
	}
	return string(runes)
}
