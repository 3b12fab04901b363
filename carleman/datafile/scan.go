package datafile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"sync"

	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// scan reads the rows. A batch of chunks is parsed on all cores, each as if it came next, and then merged in order.
// The few for which that made a difference are parsed again, so the outcome is that of reading row by row.
func (t *table) scan(r source) error {
	t.makeRoom(t.estimateRows(r))
	chunks := &chunker{text: decodeText(r), size: t.job.chunkSize}
	affordable := int(tuned.TableInFlight * float64(r.Size()) / float64(chunks.size))
	batch := make([]chunk, max(1, min(affordable, tuned.TableChunksACore*runtime.GOMAXPROCS(0))))
	var open []byte // a row whose quotes were still open at the end of the chunk before
	var readErr error
	for readErr == nil {
		wanted := len(batch)
		if t.rows == 0 { // the first rows settle the habits
			wanted = 1
		}
		var filled []chunk
		filled, readErr = t.parseNext(batch[:wanted], chunks)
		for i := range filled {
			var err error
			open, err = t.merge(&filled[i], open)
			if err != nil {
				return err
			}
		}
		t.keepSamples(filled)
	}
	if !errors.Is(readErr, io.EOF) {
		return readErr
	}
	if open != nil {
		return &lineError{line: t.linesRead + 1, err: errQuotes}
	}
	return nil
}

// parseNext returns the chunks that got a text, and why the others did not. The cores take turns to read.
func (t *table) parseNext(batch []chunk, chunks *chunker) ([]chunk, error) {
	var turn sync.Mutex
	var err error
	filled := 0
	next := func() *chunk {
		turn.Lock()
		defer turn.Unlock()
		c := &batch[filled]
		if err == nil {
			c.text, err = chunks.next(c.text)
		}
		if err != nil {
			return nil
		}
		filled++
		return c
	}
	parallel.For(len(batch), func(int) {
		c := next()
		if c != nil {
			c.parse(t)
		}
	})
	return batch[:filled], err
}

func (t *table) linesToSkip() int { return max(0, t.body-1-t.linesRead) }

// merge appends the rows of a chunk. It takes the open row before the chunk, and returns the one at its end.
func (t *table) merge(c *chunk, open []byte) ([]byte, error) {
	if open != nil {
		c.text = slices.Concat(open, c.text)
	}
	if open != nil || c.skipped != t.linesToSkip() || !c.assumed.equal(t.habits) {
		c.parse(t)
	}
	if t.rows+len(c.lines) > MaxRows {
		err := fmt.Errorf("the table is over the limit of %d rows: keep fewer samples, or use .npz", MaxRows)
		return nil, &lineError{line: t.linesRead + int(c.lines[MaxRows-t.rows]), err: err}
	}
	open = nil
	fault, located := errors.AsType[*lineError](c.err)
	quotes, unclosed := errors.AsType[*openQuotes](c.err)
	switch {
	case unclosed:
		open = slices.Clone(c.text[quotes.start:])
		c.lineCount = fault.line - 1
	case located:
		return nil, &lineError{line: t.linesRead + fault.line, err: fault.err}
	case c.err != nil:
		return nil, c.err
	}
	return open, t.take(c)
}

// take keeps the coordinates of a chunk.
func (t *table) take(c *chunk) error {
	const bytesAValue = 200 // beside its text: its slots in the dictionary, and the lists by id
	b := block{firstRow: t.rows, rows: len(c.lines), linesAbove: t.linesRead, lines: c.packedLines}
	held := 8*b.rows*len(t.series) + b.lines.bytes()
	for i, whole := range t.byRow {
		texts := len(whole.texts)
		b.ids = append(b.ids, whole.adopt(&c.coordinates[i]))
		held += b.ids[i].bytes() + 4*len(b.ids[i].fresh)
		for _, text := range whole.texts[texts:] {
			held += bytesAValue + len(text)
		}
	}
	t.blocks = append(t.blocks, b)
	t.rows += b.rows
	t.linesRead += c.lineCount
	t.habits = c.habits
	c.firstRow = b.firstRow
	return t.job.reserve(held)
}

// keepSamples copies the samples of merged chunks to the ends of the quantities.
func (t *table) keepSamples(chunks []chunk) {
	for _, q := range t.quantities {
		size := t.rows * len(q.series)
		q.values = slices.Grow(q.values, size-len(q.values))[:size]
	}
	parallel.For(len(chunks), func(i int) {
		for k, q := range t.quantities {
			copy(q.values[chunks[i].firstRow*len(q.series):], chunks[i].samples[k])
		}
	})
}

// makeRoom allocates for the rows that are expected, so that the samples need not move as more come.
// If they would not fit, they are counted as they come, since the estimate may be wrong.
func (t *table) makeRoom(expected int) {
	rows := min(int(tuned.SpareRows*float64(expected))+1, MaxRows)
	if t.job.borrow(8*rows*len(t.series)) != nil {
		return
	}
	for _, q := range t.quantities {
		q.values = make([]float64, 0, rows*len(q.series))
	}
}

// estimateRows counts the cells in evenly spaced windows, which are a small share of the file.
// Lines would be too few to count in a wide table.
func (t *table) estimateRows(r source) int {
	const windows, share = 64, 128
	if w, ok := r.(watched); ok { // this is no progress
		r = w.source
	}
	spacing := r.Size() / windows
	window := make([]byte, min(spacing/share, maxLine))
	if len(window) == 0 {
		return 0
	}
	cells := 0
	for i := range int64(windows) {
		n, _ := r.ReadAt(window, i*spacing+spacing/2) // the scan reports what fails
		cells += countCells(window[:n], t.separator)
	}
	return int(int64(cells) * spacing / int64(len(window)*len(t.columns)))
}

// countCells counts the ends of cells, also in UTF-16.
func countCells(text []byte, separator byte) int {
	if separator != blanks {
		return bytes.Count(text, []byte{separator}) + countLines(text)
	}
	cells, within := 0, false
	for _, b := range text {
		if b == 0 {
			continue
		}
		if within && b <= ' ' {
			cells++
		}
		within = b > ' '
	}
	return cells
}
