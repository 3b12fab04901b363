// Package wholefile writes a file whole or not at all: the content goes to a
// temporary file beside it, reaches the disk, and then takes its name.
//
// It writes through symbolic links, keeps the mode of a file that it replaces,
// and refuses a read-only one even where the system would allow it.
package wholefile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
)

// ErrUnwritable marks every failure of this package, for errors.Is.
var ErrUnwritable = errors.New("the file cannot be written")

// Write creates or replaces the file at path.
func Write(path string, content []byte) error {
	target, temporary, err := begin(path)
	if err != nil {
		return failed(path, err)
	}
	_, err = temporary.Write(content)
	err = cmp.Or(err, temporary.Sync(), temporary.Close())
	if err == nil {
		err = os.Rename(temporary.Name(), target)
	}
	if err != nil {
		_ = os.Remove(temporary.Name())
		return failed(path, fmt.Errorf("%w: check that the disk has room, and that no program holds the file", cause(err)))
	}
	return nil
}

// Check reports what would make Write fail, so that no work is wasted. It leaves nothing behind.
func Check(path string) error {
	_, temporary, err := begin(path)
	if err != nil {
		return failed(path, err)
	}
	return failed(path, discard(temporary))
}

// CheckFolder is Check for a folder that is to be filled, and made if it is absent.
func CheckFolder(dir string) error {
	nearest := filepath.Clean(dir)
	for !exists(nearest) && nearest != filepath.Dir(nearest) {
		nearest = filepath.Dir(nearest)
	}
	info, err := os.Stat(nearest)
	if err != nil || !info.IsDir() {
		return failed(dir, fmt.Errorf("%s is not a folder: choose another name", nearest))
	}
	temporary, err := createIn(nearest)
	if err != nil {
		return failed(dir, err)
	}
	return failed(dir, discard(temporary))
}

// Same reports whether two paths lead to one file, which need not exist yet.
func Same(a, b string) bool {
	first, errFirst := resolve(a)
	second, errSecond := resolve(b)
	if errFirst != nil || errSecond != nil {
		return false
	}
	sameName := filepath.Base(first) == filepath.Base(second)
	return sameFile(first, second) || sameName && sameFile(filepath.Dir(first), filepath.Dir(second))
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// begin returns the file that path leads to, and an open temporary file that may replace it.
func begin(path string) (target string, temporary *os.File, err error) {
	target, err = resolve(path)
	if err != nil {
		return "", nil, err
	}
	old, err := replaceable(target)
	if err != nil {
		return "", nil, err
	}
	temporary, err = createIn(filepath.Dir(target))
	if err == nil && old != nil {
		_ = temporary.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	return target, temporary, err
}

// resolve follows symbolic links. Unlike filepath.EvalSymlinks, it lets the last one dangle.
func resolve(path string) (string, error) {
	const mostLinks = 40
	for range mostLinks {
		dir, name := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(cmp.Or(dir, "."))
		if errors.Is(err, fs.ErrNotExist) {
			return "", errors.New("the folder does not exist: create it, or choose another")
		}
		if err != nil {
			return "", fmt.Errorf("the folder cannot be reached (%w): choose another", cause(err))
		}
		path = filepath.Join(dir, name)
		link, err := os.Readlink(path)
		if err != nil {
			return path, nil // it is no link
		}
		path = link
		if !filepath.IsAbs(link) {
			path = dir + string(filepath.Separator) + link // Join would cancel a ".." against a link
		}
	}
	return "", errors.New("its symbolic links form a loop: remove one, or choose another name")
}

// replaceable describes the file at target, which is nil if there is none, or says why it must stay.
func replaceable(target string) (fs.FileInfo, error) {
	const writeBits = 0o222
	info, err := os.Stat(target)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, fmt.Errorf("%w: choose another name or folder", cause(err))
	case info.IsDir():
		return nil, errors.New("it is a folder: name a file")
	case !info.Mode().IsRegular():
		return nil, errors.New("it is not an ordinary file: choose another name")
	case info.Mode()&writeBits == 0:
		return nil, errors.New("the file is read-only: make it writable, or choose another name")
	}
	// Renaming asks only the folder, so the file is asked here.
	file, err := os.OpenFile(target, os.O_WRONLY, 0)
	if err != nil {
		return nil, fmt.Errorf("the file cannot be changed (%w): choose another name", cause(err))
	}
	return info, file.Close()
}

// createIn is os.CreateTemp with the mode of an ordinary new file.
func createIn(dir string) (*os.File, error) {
	name := filepath.Join(dir, ".carleman-"+rand.Text())
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return nil, fmt.Errorf("the folder cannot be written (%w): choose another", cause(err))
	}
	return file, nil
}

func discard(temporary *os.File) error {
	return cmp.Or(temporary.Close(), os.Remove(temporary.Name()))
}

// cause drops the name of the temporary file from an error of package os.
func cause(err error) error { return cmp.Or(errors.Unwrap(err), err) }

func failed(path string, err error) error {
	if err == nil {
		return nil
	}
	return fault.Errorf(ErrUnwritable, "%s: %w", path, err)
}
