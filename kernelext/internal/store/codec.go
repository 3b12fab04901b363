package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"unsafe"
)

// The codec copies a value whole, unexported fields included, which gob and
// JSON do not. Its bytes mean nothing to another build, and the key says so.

// pointer identifies what a pointer refers to, so that sharing and cycles survive.
type pointer struct {
	address unsafe.Pointer
	kind    reflect.Type
}

type encoder struct {
	w    io.Writer // never fails: a hash or a buffer
	seen map[pointer]int
	// keying admits functions and interfaces, which can be named but not restored.
	keying bool
	// functions are those of a call's inputs. Keying collects them, and a result may then refer to them by number.
	functions []reflect.Value
	// types and symbols are those that keying has met.
	types   map[reflect.Type]int
	symbols map[symbol]bool
}

func newEncoder(w io.Writer, keying bool) *encoder {
	return &encoder{
		w:       w,
		seen:    map[pointer]int{},
		keying:  keying,
		types:   map[reflect.Type]int{},
		symbols: map[symbol]bool{},
	}
}

// flat reports a type that is nothing but its bytes.
func flat(t reflect.Type) bool { return t.Kind() >= reflect.Bool && t.Kind() <= reflect.Complex128 }

func memoryOf(v reflect.Value) []byte {
	if v.Kind() == reflect.Slice {
		return unsafe.Slice((*byte)(v.UnsafePointer()), v.Len()*int(v.Type().Elem().Size()))
	}
	return unsafe.Slice((*byte)(v.Addr().UnsafePointer()), v.Type().Size())
}

// field returns a field that can be read and set, even if it is unexported.
func field(v reflect.Value, i int) reflect.Value {
	return reflect.NewAt(v.Type().Field(i).Type, unsafe.Pointer(v.Field(i).UnsafeAddr())).Elem()
}

func addressable(v reflect.Value) reflect.Value {
	own := reflect.New(v.Type()).Elem()
	own.Set(v)
	return own
}

func (e *encoder) count(n int) { _, _ = e.w.Write(binary.LittleEndian.AppendUint64(nil, uint64(n))) }

func (e *encoder) text(s string) {
	e.count(len(s))
	_, _ = io.WriteString(e.w, s)
}

func (e *encoder) each(n int, part func(int) reflect.Value) error {
	for i := range n {
		if err := e.value(part(i)); err != nil {
			return err
		}
	}
	return nil
}

func (e *encoder) value(v reflect.Value) error {
	switch kind := v.Kind(); {
	case flat(v.Type()):
		_, _ = e.w.Write(memoryOf(v))
	case kind == reflect.String:
		e.text(v.String())
	case kind == reflect.Struct:
		return e.each(v.NumField(), func(i int) reflect.Value { return field(v, i) })
	case kind == reflect.Array:
		return e.each(v.Len(), v.Index)
	case v.IsNil():
		e.count(0)
	default:
		return e.reference(v)
	}
	return nil
}

// reference writes a count that is not zero, and then what v refers to.
func (e *encoder) reference(v reflect.Value) error {
	switch kind := v.Kind(); {
	case kind == reflect.Slice:
		if e.count(v.Len() + 1); !flat(v.Type().Elem()) {
			return e.each(v.Len(), v.Index)
		}
		_, _ = e.w.Write(memoryOf(v))
		return nil
	case kind == reflect.Pointer:
		p := pointer{v.UnsafePointer(), v.Type()}
		if number, ok := e.seen[p]; ok {
			e.count(number)
			return nil
		}
		e.seen[p] = len(e.seen) + 1
		e.count(e.seen[p])
		return e.value(v.Elem())
	case kind == reflect.Map:
		return e.entries(v)
	case kind == reflect.Interface && e.keying:
		e.describe(v.Elem().Type())
		return e.value(addressable(v.Elem()))
	case kind == reflect.Func && e.keying:
		return e.function(v)
	case kind == reflect.Func:
		// The inputs hold no closures, so the address of the code tells a function.
		i := slices.IndexFunc(e.functions, func(input reflect.Value) bool { return input.Pointer() == v.Pointer() })
		if i < 0 {
			return errors.New("it holds a function that was not among the inputs: pass that function as an input")
		}
		e.count(i + 1)
		return nil
	}
	return fmt.Errorf("a value of type %v cannot be kept: use numbers, strings, slices, maps, structs and pointers", v.Type())
}

func (e *encoder) entries(v reflect.Value) error {
	keys := v.MapKeys()
	order := make(map[reflect.Value][]byte, len(keys))
	for _, key := range keys {
		var out bytes.Buffer
		_ = newEncoder(&out, e.keying).value(addressable(key)) // reported below
		order[key] = out.Bytes()
	}
	slices.SortFunc(keys, func(a, b reflect.Value) int { return bytes.Compare(order[a], order[b]) })
	e.count(len(keys) + 1)
	for _, key := range keys {
		if !v.MapIndex(key).IsValid() {
			return errors.New("a map with a NaN key cannot be kept: remove the key")
		}
		if err := errors.Join(e.value(addressable(key)), e.value(addressable(v.MapIndex(key)))); err != nil {
			return err
		}
	}
	return nil
}

// decoder trusts its input, whose checksum was verified.
type decoder struct {
	rest      []byte
	seen      []reflect.Value
	functions []reflect.Value
}

func (d *decoder) fill(dst []byte) { d.rest = d.rest[copy(dst, d.rest[:len(dst)]):] }

func (d *decoder) count() int {
	var b [8]byte
	d.fill(b[:])
	return int(binary.LittleEndian.Uint64(b[:]))
}

func (d *decoder) value(v reflect.Value) {
	switch kind := v.Kind(); {
	case flat(v.Type()):
		d.fill(memoryOf(v))
	case kind == reflect.String:
		text := make([]byte, d.count())
		d.fill(text)
		v.SetString(string(text))
	case kind == reflect.Struct:
		for i := range v.NumField() {
			d.value(field(v, i))
		}
	case kind == reflect.Array:
		for i := range v.Len() {
			d.value(v.Index(i))
		}
	default:
		if n := d.count(); n > 0 {
			d.reference(v, n-1)
		}
	}
}

func (d *decoder) reference(v reflect.Value, n int) {
	switch t := v.Type(); {
	case t.Kind() == reflect.Slice:
		if v.Set(reflect.MakeSlice(t, n, n)); flat(t.Elem()) {
			d.fill(memoryOf(v))
			return
		}
		for i := range n {
			d.value(v.Index(i))
		}
	case t.Kind() == reflect.Map:
		v.Set(reflect.MakeMap(t))
		for range n {
			key, element := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
			d.value(key)
			d.value(element)
			v.SetMapIndex(key, element)
		}
	case t.Kind() == reflect.Func:
		v.Set(d.functions[n].Convert(t))
	case n < len(d.seen):
		v.Set(d.seen[n])
	default:
		v.Set(reflect.New(t.Elem()))
		d.seen = append(d.seen, v)
		d.value(v.Elem())
	}
}
