// Package store keeps the results of function calls on disk, under a key made
// of every input, the source that the call can reach, and the build.
package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"time"
)

// maxBytes is the size beyond which the entries that were used least recently are removed.
const maxBytes = 2 << 30

// Key identifies one call.
type Key struct {
	Name string // of its entry
	// functions are those among the inputs. A result that holds one gets it back from here.
	functions []reflect.Value
	code      *reach
}

// NewKey returns the key for calling function on the inputs. An error says why
// the result may depend on more than a key can hold, so that it must be computed.
func NewKey(function any, inputs ...any) (Key, error) {
	b, err := running()
	if err != nil {
		return Key{}, err
	}
	hash := sha256.New()
	e := newEncoder(hash, true)
	call := append([]any{b.digest, function}, inputs...)
	if err := e.value(reflect.ValueOf(&call).Elem()); err != nil {
		return Key{}, err
	}
	n, err := callingNotebook(b)
	if err != nil {
		return Key{}, err
	}
	code, err := n.reachOf(e.symbols)
	if err != nil {
		return Key{}, err
	}
	source, err := code.source()
	if err != nil {
		return Key{}, err
	}
	e.text(source)
	return Key{Name: fmt.Sprintf("%x", hash.Sum(nil)), functions: e.functions, code: code}, nil
}

// checksum covers the key too, so that an entry under the wrong name is refused.
func checksum(key string, body []byte) uint32 {
	return crc32.Update(crc32.ChecksumIEEE([]byte(key)), crc32.IEEETable, body)
}

// Load returns the entry, unless it is absent or damaged.
func Load[T any](dir string, key Key) (value T, ok bool) {
	path := filepath.Join(dir, key.Name)
	content, err := os.ReadFile(path)
	if err != nil || len(content) < 4 || binary.LittleEndian.Uint32(content) != checksum(key.Name, content[4:]) {
		return value, false
	}
	(&decoder{rest: content[4:], functions: key.functions}).value(reflect.ValueOf(&value).Elem())
	_ = os.Chtimes(path, time.Time{}, time.Now()) // only the order of removal depends on it
	return value, true
}

// Save writes the entry under a temporary name first, so that no reader sees half of it.
func Save[T any](dir string, key Key, value T) error {
	if key.code != nil {
		if err := key.code.confirm(); err != nil {
			return err
		}
	}
	content := bytes.NewBuffer(make([]byte, 4))
	e := newEncoder(content, false)
	e.functions = key.functions
	if err := e.value(reflect.ValueOf(&value).Elem()); err != nil {
		return err
	}
	binary.LittleEndian.PutUint32(content.Bytes(), checksum(key.Name, content.Bytes()[4:]))
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	prune(dir, maxBytes-int64(content.Len()))
	temporary := filepath.Join(dir, fmt.Sprintf("%s.%d", key.Name, os.Getpid()))
	if err := os.WriteFile(temporary, content.Bytes(), 0o600); err != nil {
		return err
	}
	return os.Rename(temporary, filepath.Join(dir, key.Name))
}

// prune ignores errors: another notebook may be pruning too.
func prune(dir string, room int64) {
	entries, _ := os.ReadDir(dir)
	var files []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for _, file := range files {
		if room -= file.Size(); room < 0 {
			_ = os.Remove(filepath.Join(dir, file.Name()))
		}
	}
}
