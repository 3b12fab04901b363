package datafile

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// decodeText returns the file as UTF-8, without a byte-order mark.
func decodeText(r source) io.Reader {
	start := make([]byte, 2)
	_, _ = r.ReadAt(start, 0)
	// Legacy code pages pass through: only titles and comments can use them.
	var unmarked transform.Transformer = transform.Nop
	switch {
	case start[0] != 0 && start[1] == 0:
		unmarked = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case start[0] == 0 && start[1] != 0:
		unmarked = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	}
	return transform.NewReader(io.NewSectionReader(r, 0, r.Size()), unicode.BOMOverride(unmarked))
}

const maxLine = 1 << 16

// lineReader ends every line with \n, whether it came with \n, \r\n or \r, and refuses endless ones.
type lineReader struct {
	lines   *bufio.Scanner
	pending []byte
}

func newLineReader(r io.Reader) *lineReader {
	lines := bufio.NewScanner(r)
	lines.Buffer(make([]byte, maxLine), maxLine)
	lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		end := bytes.IndexAny(data, "\r\n")
		switch {
		case end < 0 || data[end] == '\n' || end+1 < len(data) && data[end+1] == '\n':
			return bufio.ScanLines(data, atEOF)
		case end+1 == len(data) && !atEOF:
			return 0, nil, nil
		}
		return end + 1, data[:end], nil
	})
	return &lineReader{lines: lines}
}

func (l *lineReader) next() (string, error) {
	if l.lines.Scan() {
		return strings.TrimRight(l.lines.Text(), "\x1a"), nil
	}
	if errors.Is(l.lines.Err(), bufio.ErrTooLong) {
		return "", fmt.Errorf("a line is longer than %d bytes: give one sample a line", maxLine)
	}
	return "", cmp.Or(l.lines.Err(), io.EOF)
}

func (l *lineReader) Read(p []byte) (int, error) {
	if len(l.pending) == 0 {
		line, err := l.next()
		if err != nil {
			return 0, err
		}
		l.pending = append([]byte(line), '\n')
	}
	n := copy(p, l.pending)
	l.pending = l.pending[n:]
	return n, nil
}

var missingMarks = []string{"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "missing"}

// numberReader takes decimal points or decimal commas, but not both in one
// file: then one of them would separate thousands.
type numberReader struct{ point, comma string }

// read returns NaN for a missing value.
func (n *numberReader) read(cell string) (float64, error) {
	plain := cell
	if strings.Contains(cell, ".") && !strings.ContainsAny(cell, "eE") { // before an exponent it can only be decimal
		n.point = cell
	}
	if strings.Contains(cell, ",") {
		n.comma, plain = cell, strings.Replace(cell, ",", ".", 1)
	}
	v, err := strconv.ParseFloat(strings.ReplaceAll(plain, "−", "-"), 64)
	switch {
	case err != nil && slices.Contains(missingMarks, strings.ToLower(cell)):
		return math.NaN(), nil
	case n.point != "" && n.comma != "":
		return 0, fmt.Errorf("%.30q has a point and %.30q a comma: use one decimal mark, and no separator for thousands", n.point, n.comma)
	case err != nil || math.IsInf(v, 0) || strings.ContainsAny(cell, "xX_"):
		return 0, fmt.Errorf("%.30q is not a finite number: correct it, or leave it empty if it is missing", cell)
	}
	return v, nil
}
