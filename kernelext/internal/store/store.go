// Package store keeps the results of function calls on disk, under a key made
// of the function, every input, and the build of the library.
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

// Key returns the name of the entry for calling function on the inputs.
func Key(function any, inputs ...any) (string, error) {
	library, err := build()
	if err != nil {
		return "", err
	}
	hash, call := sha256.New(), append([]any{library, function}, inputs...)
	if err := encode(hash, &call, true); err != nil {
		return "", err
	}
	return fmt.Sprintf("%x", hash.Sum(nil)), nil
}

// checksum covers the key too, so that an entry under the wrong name is refused.
func checksum(key string, body []byte) uint32 {
	return crc32.Update(crc32.ChecksumIEEE([]byte(key)), crc32.IEEETable, body)
}

// Load returns the entry, unless it is absent or damaged.
func Load[T any](dir, key string) (value T, ok bool) {
	path := filepath.Join(dir, key)
	content, err := os.ReadFile(path)
	if err != nil || len(content) < 4 || binary.LittleEndian.Uint32(content) != checksum(key, content[4:]) {
		return value, false
	}
	(&decoder{rest: content[4:]}).value(reflect.ValueOf(&value).Elem())
	_ = os.Chtimes(path, time.Time{}, time.Now()) // only the order of removal depends on it
	return value, true
}

// Save writes the entry under a temporary name first, so that no reader sees half of it.
func Save[T any](dir, key string, value T) error {
	content := bytes.NewBuffer(make([]byte, 4))
	if err := encode(content, &value, false); err != nil {
		return err
	}
	binary.LittleEndian.PutUint32(content.Bytes(), checksum(key, content.Bytes()[4:]))
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	prune(dir, maxBytes-int64(content.Len()))
	temporary := filepath.Join(dir, fmt.Sprintf("%s.%d", key, os.Getpid()))
	if err := os.WriteFile(temporary, content.Bytes(), 0o600); err != nil {
		return err
	}
	return os.Rename(temporary, filepath.Join(dir, key))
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
