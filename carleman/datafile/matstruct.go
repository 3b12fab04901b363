package datafile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

const deepestStruct = 4

// fields reads the fields of a 1 × 1 struct into found, as "s.x".
func (e *matElements) fields(name string) error {
	const mostLetters = 1 << 20
	width, _ := e.numbers(1)
	letters, _ := e.numbers(mostLetters)
	if e.err != nil || len(width) == 0 {
		return damaged(cmp.Or(e.err, errors.New("a struct without names")))
	}
	for padded := range slices.Chunk(letters, max(1, int(width[0]))) {
		kind, size, _ := e.tag()
		if e.err != nil || kind != miMatrix {
			return damaged(cmp.Or(e.err, errors.New("a field that is no array")))
		}
		if size == 0 {
			continue
		}
		field, _, _ := bytes.Cut([]byte(matText(padded, miUTF8)), []byte{0})
		inner := *e
		inner.r = io.LimitReader(e.r, int64(size))
		inner.depth++
		a, err := inner.matrix(name + "." + string(field))
		if err != nil {
			return err
		}
		e.found[a.name] = a
		if _, err := io.Copy(io.Discard, inner.r); err != nil {
			return damaged(err)
		}
	}
	return nil
}

// unpack lifts the fields of the one struct that holds the named array, unless that array stands alone.
func (all arrays) unpack(key string) (arrays, error) {
	if all.has(key) {
		return all, nil
	}
	var holders []string
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if strings.HasSuffix(name, "."+key) {
			holders = append(holders, strings.TrimSuffix(name, "."+key))
		}
	}
	if len(holders) > 1 {
		return nil, fmt.Errorf("the structs %.40q and %.40q both hold %s: save one of them alone",
			holders[0], holders[1], key)
	}
	if len(holders) == 0 {
		return all, nil
	}
	lifted := maps.Clone(all)
	for name, a := range all {
		field, inside := strings.CutPrefix(name, holders[0]+".")
		if inside {
			delete(lifted, name)
			a.name = field
			lifted[field] = a
		}
	}
	return lifted, nil
}
