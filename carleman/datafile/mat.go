package datafile

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode/utf16"
)

// Element types and array classes of MATLAB's Level 5 format.
const (
	miInt8, miUint16, miInt32, miUint32, miDouble = 1, 4, 5, 6, 9
	miMatrix, miCompressed, miUTF8                = 14, 15, 16

	mxChar, mxSparse, mxDouble, mxUint64, mxOpaque = 4, 5, 6, 15, 17
	mxStruct                                       = 2
	complexFlag                                    = 0x800

	matHeaderSize = 128
	saveAgain     = "in MATLAB or Octave, load it and run save('data.mat', '-v7')"
)

var matNumbers = map[uint32]number{
	1: {kind: 'i', size: 1}, 2: {kind: 'u', size: 1}, 3: {kind: 'i', size: 2}, 4: {kind: 'u', size: 2},
	5: {kind: 'i', size: 4}, 6: {kind: 'u', size: 4}, 7: {kind: 'f', size: 4}, 9: {kind: 'f', size: 8},
	12: {kind: 'i', size: 8}, 13: {kind: 'u', size: 8},
	16: {kind: 'u', size: 1}, 17: {kind: 'u', size: 2}, 18: {kind: 'u', size: 4}, // text
}

func matByteOrder(r source) (binary.ByteOrder, error) {
	header := make([]byte, matHeaderSize)
	_, _ = r.ReadAt(header, 0) // a short file fails the test below
	switch mark := string(header[124:]); {
	case mark == "\x00\x01IM":
		return binary.LittleEndian, nil
	case mark == "\x01\x00MI":
		return binary.BigEndian, nil
	case mark == "\x00\x02IM" || mark == "\x02\x00MI" || bytes.HasPrefix(header, []byte("\x89HDF")) || bytes.HasPrefix(header, []byte("MATLAB 7.3")):
		return nil, errors.New("it is in MATLAB's format v7.3 (HDF5), which is not supported: " + saveAgain)
	}
	return nil, errors.New("it is not a MAT-file of version 5 to 7: " + saveAgain)
}

func readMAT(job *reading, r source) (arrays, error) {
	order, err := matByteOrder(r)
	if err != nil {
		return nil, err
	}
	found := arrays{}
	for at := int64(matHeaderSize); at < r.Size(); {
		tag := make([]byte, 8)
		if _, err := r.ReadAt(tag, at); err != nil {
			return nil, damaged(err)
		}
		size := int64(order.Uint32(tag[4:]))
		body := bufio.NewReader(io.NewSectionReader(r, at+8, size))
		elements := matElements{r: body, order: order, job: job, found: arrays{}}
		a, err := elements.variable(order.Uint32(tag))
		if err != nil {
			return nil, fmt.Errorf("variable %.40q at byte %d: %w", a.name, at, err)
		}
		// Octave's save -append leaves the old variable in the file. The last one counts.
		maps.DeleteFunc(found, func(name string, _ array) bool { return strings.HasPrefix(name, a.name+".") })
		maps.Copy(found, elements.found)
		found[a.name] = a
		at += 8 + size
	}
	return found.unpack(job.mainArray(found))
}

// mainArray names the array by which the struct with the data is known: f, or g if there is no f anywhere.
func (job *reading) mainArray(found arrays) string {
	for name := range found {
		if !job.timed() || name == "f" || strings.HasSuffix(name, ".f") {
			return job.values[0]
		}
	}
	return "g"
}

func (e *matElements) variable(kind uint32) (array, error) {
	compressed := kind == miCompressed
	if compressed {
		inflated, err := zlib.NewReader(e.r)
		if err != nil {
			return array{}, damaged(err)
		}
		e.r = inflated
		kind, _, _ = e.tag()
	}
	if kind != miMatrix {
		return array{}, damaged(cmp.Or(e.err, errors.New("not a variable")))
	}
	a, err := e.matrix("")
	if err == nil && compressed && (a.values != nil || len(e.found) > 0) {
		// The checksum is verified only at the end of the stream.
		if _, err := io.CopyN(io.Discard, e.r, 64); !errors.Is(err, io.EOF) {
			return a, damaged(cmp.Or(err, errors.New("more values than its shape allows")))
		}
	}
	return a, err
}

// matElements reads the tagged elements of one variable. Its first error sticks.
type matElements struct {
	r     io.Reader
	order binary.ByteOrder
	err   error

	job   *reading
	found arrays // the fields of structs
	depth int    // of structs within structs
}

func (e *matElements) word() uint32 {
	var word uint32
	if e.err == nil {
		e.err = binary.Read(e.r, e.order, &word)
	}
	return word
}

// tag returns an element's type, its size, and the padding that follows it.
func (e *matElements) tag() (kind uint32, size, padding int) {
	kind = e.word()
	if small := int(kind >> 16); small > 0 { // up to four bytes share the tag
		return kind & 0xffff, small, -small & 3
	}
	size = int(e.word())
	return kind, size, -size & 7
}

// numbers reads an element of at most limit values.
func (e *matElements) numbers(limit int) (values []float64, kind uint32) {
	kind, size, padding := e.tag()
	stored, known := matNumbers[kind]
	if e.err == nil && (!known || size%stored.size != 0 || size/stored.size > limit) {
		e.err = errors.New("an element of the wrong type or size")
	}
	if e.err != nil {
		return nil, kind
	}
	stored.order = e.order
	if values, e.err = stored.read(e.r, size/stored.size); e.err != nil {
		e.err = errors.Unwrap(e.err)
	} else if _, err := io.CopyN(io.Discard, e.r, int64(padding)); !errors.Is(err, io.EOF) {
		e.err = err
	}
	return values, kind
}

// matrix reads an array. The field of a struct does not hold its own name, so it is given one.
func (e *matElements) matrix(path string) (a array, _ error) {
	const longestHeader = 256
	flags, _ := e.numbers(2)
	if len(flags) == 0 {
		return a, damaged(cmp.Or(e.err, errors.New("no class")))
	}
	class := int(flags[0]) & 0xff
	if class != mxOpaque {
		dims, _ := e.numbers(longestHeader)
		for _, n := range dims {
			a.shape = append(a.shape, int(n))
		}
	}
	name, _ := e.numbers(longestHeader)
	a.name = cmp.Or(path, codePoints(name))
	switch {
	case e.err != nil:
		return a, damaged(e.err)
	case class == mxStruct && len(squeezed(a.shape)) == 0 && e.depth < deepestStruct:
		a.unusable = "a struct"
		return a, e.fields(a.name)
	case class == mxSparse:
		a.unusable = "sparse: save full(...) of it"
	case int(flags[0])&complexFlag != 0:
		a.unusable = "complex: save real(...) of it"
	case class != mxChar && (class < mxDouble || class > mxUint64):
		a.unusable = "an array of structs, a cell or an object: save plain arrays, or one struct of them"
	}
	if a.unusable != "" || !e.job.wants(a.name[strings.LastIndex(a.name, ".")+1:], a.shape) {
		return a, nil
	}
	n, err := e.job.admit(a.shape, true)
	if err != nil {
		return a, err
	}
	if class == mxChar {
		units, kind := e.numbers(min(4*n, MaxValues))
		a.text = matText(units, kind)
	} else if a.values, _ = e.numbers(n); len(a.values) == n {
		a.values = fromColumnMajor(a.values, a.shape)
	} else if e.err == nil {
		e.err = errors.New("fewer values than its shape needs")
	}
	if e.err != nil {
		return a, damaged(e.err)
	}
	return a, nil
}

func matText(units []float64, kind uint32) string {
	narrow, wide := make([]byte, len(units)), make([]uint16, len(units))
	for i, unit := range units {
		narrow[i], wide[i] = byte(unit), uint16(unit)
	}
	if kind == miUTF8 {
		return string(narrow)
	}
	return string(utf16.Decode(wide))
}

func writeMAT(w io.Writer, list []array) error {
	file := fmt.Appendf(nil, "%-116s\x00\x00\x00\x00\x00\x00\x00\x00\x00\x01IM", "MATLAB 5.0 MAT-file, written by Carleman Lab")
	for _, a := range list {
		shape := a.shape
		for len(shape) < 2 {
			shape = append([]int{1}, shape...)
		}
		class, body := mxDouble, matElement(miDouble, littleEndian(reverseAxes(a.values, shape)))
		if a.values == nil {
			units := utf16.Encode([]rune(a.text))
			var text []byte
			for _, unit := range units {
				text = binary.LittleEndian.AppendUint16(text, unit)
			}
			class, shape, body = mxChar, []int{1, len(units)}, matElement(miUint16, text)
		}
		file = append(file, matElement(miMatrix, slices.Concat(
			matElement(miUint32, words(class, 0)), matElement(miInt32, words(shape...)), matElement(miInt8, []byte(a.name)), body,
		))...)
	}
	_, err := w.Write(file)
	return err
}

func words(values ...int) (out []byte) {
	for _, v := range values {
		out = binary.LittleEndian.AppendUint32(out, uint32(v))
	}
	return out
}

func matElement(kind int, body []byte) []byte {
	return slices.Concat(words(kind, len(body)), body, make([]byte, -len(body)&7))
}
