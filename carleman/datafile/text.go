package datafile

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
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

// lineReader reads lines that end with \n, \r\n or \r, and refuses endless ones.
type lineReader struct {
	lines  *bufio.Scanner
	number int // of the last line read
}

func newLineReader(r source) *lineReader {
	lines := bufio.NewScanner(decodeText(r))
	lines.Buffer(make([]byte, 1<<16), maxLine)
	lines.Split(splitLine)
	return &lineReader{lines: lines}
}

func splitLine(data []byte, atEOF bool) (int, []byte, error) {
	line, _, _ := bytes.Cut(data, []byte{'\n'})
	end := bytes.IndexByte(line, '\r')
	switch {
	case end >= 0 && end+1 < len(line):
		return end + 1, line[:end], nil
	case len(line) < len(data):
		return len(line) + 1, bytes.TrimSuffix(line, []byte{'\r'}), nil
	}
	return bufio.ScanLines(data, atEOF)
}

// next returns a line, which is valid until the next call.
func (l *lineReader) next() ([]byte, error) {
	if l.lines.Scan() {
		l.number++
		return bytes.TrimRight(l.lines.Bytes(), "\x1a"), nil
	}
	if errors.Is(l.lines.Err(), bufio.ErrTooLong) {
		return nil, fmt.Errorf("a line is longer than %d bytes: give one sample a line", maxLine)
	}
	return nil, cmp.Or(l.lines.Err(), io.EOF)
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
