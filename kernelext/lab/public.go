package lab

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"
)

// These write files and folders that all users can read, whatever the umask.

// makePublicDir returns the folders that it had to make.
func makePublicDir(dir string) (made []string, _ error) {
	_, err := os.Stat(dir)
	if !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	made, err = makePublicDir(filepath.Dir(dir))
	if err != nil {
		return made, err
	}
	err = os.Mkdir(dir, 0o755)
	if err != nil {
		return made, err
	}
	return append(made, dir), os.Chmod(dir, 0o755)
}

func writePublic(path string, content []byte, mode fs.FileMode) error {
	_, err := makePublicDir(filepath.Dir(path))
	if err != nil {
		return err
	}
	err = os.WriteFile(path, content, mode)
	if err != nil {
		return err
	}
	return os.Chmod(path, mode)
}

// copyPublic keeps a program executable.
func copyPublic(to, from string) error {
	info, err := os.Stat(from)
	if err != nil {
		return err
	}
	content, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	if info.Mode()&0o100 != 0 {
		return writePublic(to, content, 0o755)
	}
	return writePublic(to, content, 0o644)
}

func copyIfPresent(to, from string) error {
	_, err := os.Stat(from)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return copyPublic(to, from)
}

// removeIfEmpty removes those of the folders that hold nothing but each other.
func removeIfEmpty(dirs []string) {
	for _, dir := range slices.Backward(slices.Sorted(slices.Values(dirs))) {
		_ = syscall.Rmdir(dir) // unlike os.Remove, it cannot take a file
	}
}

// closedFolder returns a folder on the way to dir that other users cannot enter, or nothing.
func closedFolder(dir string) string {
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		info, err := os.Stat(dir)
		if err == nil && info.Mode()&0o001 == 0 {
			return dir
		}
	}
	return ""
}
