package datafile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
)

// array is a named block of numbers in row-major order, or a piece of text.
type array struct {
	name   string
	shape  []int
	values []float64
	text   string
	// unusable says why the array cannot be read, and what to do about it.
	unusable string
}

func scalar(name string, v float64) array { return array{name: name, values: []float64{v}} }

func vector(name string, v []float64) array {
	return array{name: name, shape: []int{len(v)}, values: v}
}

func shapeString(shape []int) string {
	return "(" + strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", ", ") + ")"
}

type arrays map[string]array

func (all arrays) add(a array) error {
	if _, twice := all[a.name]; twice {
		return fmt.Errorf("it holds %q twice: save it once", a.name)
	}
	all[a.name] = a
	return nil
}

func (all arrays) has(name string) bool {
	_, ok := all[name]
	return ok
}

func (all arrays) numbers(name string) (array, error) {
	a, ok := all[name]
	switch {
	case !ok:
		return a, fmt.Errorf("there is no array %q: save it under that name; the file holds %s", name, all.inventory())
	case a.unusable != "":
		return a, fmt.Errorf("%s is %s", name, a.unusable)
	case len(a.values) == 0:
		return a, fmt.Errorf("%s holds no numbers: save it as a real array", name)
	}
	return a, nil
}

func (all arrays) inventory() string {
	names := slices.Sorted(maps.Keys(all))
	if len(names) == 0 {
		return "nothing"
	}
	names = names[:min(len(names), 12)]
	for i, name := range names {
		if names[i] = fmt.Sprintf("%.40q", name); all[name].unusable != "" {
			names[i] += " (" + all[name].unusable + ")"
		}
	}
	return strings.Join(names, ", ")
}

// vector takes MATLAB's rows and columns too.
func (all arrays) vector(name string) ([]float64, error) {
	a, err := all.numbers(name)
	if err == nil && len(a.shape) > 0 && slices.Max(a.shape) != len(a.values) {
		err = fmt.Errorf("%s has shape %s: give a vector of positions, not a mesh", name, shapeString(a.shape))
	}
	return a.values, err
}

func (all arrays) shaped(name, meaning string, shape ...int) ([]float64, error) {
	a, err := all.numbers(name)
	if err == nil && !slices.Equal(a.shape, shape) {
		err = fmt.Errorf("%s has shape %s: reorder or resample it to (%s) = %s", name, shapeString(a.shape), meaning, shapeString(shape))
	}
	return a.values, err
}

func (all arrays) checkVersion(latest float64) error {
	a, stated := all[versionKey]
	if !stated || slices.Equal(a.values, []float64{plainVersion}) || slices.Equal(a.values, []float64{latest}) {
		return nil
	}
	return fault.Errorf(ErrVersion, "its %s is %.8v, and this release reads up to version %g: upgrade Carleman Lab",
		versionKey, a.values[:min(len(a.values), 3)], latest)
}

// admit returns the number of values in a shape, if they fit in memory. Those in column-major order are copied.
func (job *reading) admit(shape []int, columnMajor bool) (int, error) {
	n, err := count(shape)
	if err == nil && columnMajor {
		err = job.borrow(2 * 8 * n)
	}
	if err != nil {
		return 0, err
	}
	return n, job.reserve(8 * n)
}

// count returns the number of values in a shape, within the limit.
func count(shape []int) (int, error) {
	const maxAxes = 32
	total := 1.0
	for _, n := range shape {
		if total *= float64(n); n < 0 || len(shape) > maxAxes {
			return 0, errors.New("its shape is damaged: save the file again")
		}
	}
	if !(total <= MaxValues) {
		return 0, fmt.Errorf("it claims shape %s, over the limit of %d values: keep fewer samples", shapeString(shape), MaxValues)
	}
	return int(total), nil
}

// number is a way to store numbers: 'f', 'i' or 'u', and a size in bytes.
type number struct {
	kind  byte
	size  int
	order binary.ByteOrder
}

func (n number) decode(b []byte) float64 {
	var bits uint64
	switch n.size {
	case 1:
		bits = uint64(b[0])
	case 2:
		bits = uint64(n.order.Uint16(b))
	case 4:
		bits = uint64(n.order.Uint32(b))
	default:
		bits = n.order.Uint64(b)
	}
	switch {
	case n.kind == 'u':
		return float64(bits)
	case n.kind == 'i':
		unused := 64 - 8*n.size
		return float64(int64(bits<<unused) >> unused)
	case n.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// read grows its result as bytes arrive, so that a false claim of size costs little.
func (n number) read(r io.Reader, count int) ([]float64, error) {
	const chunk, growth = 1 << 13, 8
	var values []float64
	buffer := make([]byte, min(count, chunk)*n.size)
	for len(values) < count {
		part := buffer[:min(count-len(values), chunk)*n.size]
		if _, err := io.ReadFull(r, part); err != nil {
			return nil, damaged(err)
		}
		if len(values)+len(part)/n.size > cap(values) {
			room := max(chunk, growth*len(values))
			if room > count/growth {
				room = count
			}
			values = append(make([]float64, 0, room), values...)
		}
		for ; len(part) > 0; part = part[n.size:] {
			values = append(values, n.decode(part))
		}
	}
	return values, nil
}

func damaged(err error) error {
	return fmt.Errorf("it is damaged or cut short (%w): copy or save the file again", err)
}

// reverseAxes turns a row-major array into the row-major array with its axes reversed.
func reverseAxes(values []float64, shape []int) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		at := 0
		for _, n := range slices.Backward(shape) {
			at, i = at*n+i%n, i/n
		}
		out[at] = v
	}
	return out
}

func fromColumnMajor(values []float64, shape []int) []float64 {
	if len(squeezed(shape)) < 2 {
		return values
	}
	reversed := slices.Clone(shape)
	slices.Reverse(reversed)
	return reverseAxes(values, reversed)
}

func littleEndian(values []float64) []byte {
	out := make([]byte, 0, 8*len(values))
	for _, v := range values {
		out = binary.LittleEndian.AppendUint64(out, math.Float64bits(v))
	}
	return out
}

func codePoints(values []float64) string {
	var text strings.Builder
	for _, v := range values {
		if v != 0 {
			text.WriteRune(rune(v))
		}
	}
	return text.String()
}
