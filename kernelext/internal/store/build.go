package store

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"time"
)

const library = "github.com/carlemanlab/carlemanlab"

// build is what the running program was made of, apart from the notebook.
type build struct {
	info   *debug.BuildInfo
	linked time.Time
	digest string // of the compiler, its flags and the library
	whole  bool   // the digest is that of the executable, and so covers every module
	pins   string // the library's go.mod

	digests sync.Map // of other modules, by the packages that a step uses
}

var started = time.Now()

// running identifies the library by its source if that is at hand, as it is in a notebook,
// and otherwise by the whole executable.
var running = sync.OnceValues(func() (*build, error) {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return nil, errors.New("the program does not record how it was built: build it in a module")
	}
	executable, err := os.Executable()
	if err != nil {
		return nil, err
	}
	stat, err := os.Stat(executable)
	if err != nil {
		return nil, err
	}
	b := &build{info: info, linked: stat.ModTime()}
	if strings.HasSuffix(filepath.Dir(executable), "-d") { // go run has just found it in its cache to be up to date
		b.linked = started
	}
	_, file, _, _ := runtime.Caller(0)
	root := filepath.Join(file, "../../../..")
	digest, err := b.sourceDigest(root)
	if err != nil {
		content, err := os.ReadFile(executable)
		b.digest = fmt.Sprintf("%x", sha256.Sum256(content))
		b.whole = true
		return b, err
	}
	b.digest = b.flags() + digest
	pins, err := b.read(filepath.Join(root, "go.mod"))
	b.pins = string(pins)
	return b, err
})

// flags returns the compiler's version, the target, the tags and the like.
func (b *build) flags() string {
	lines := []string{b.info.GoVersion}
	for _, setting := range b.info.Settings {
		if !strings.HasPrefix(setting.Key, "vcs") {
			lines = append(lines, setting.Key+"="+setting.Value)
		}
	}
	return strings.Join(lines, "\n")
}

// read returns a source file, unless it may differ from the one that was compiled.
func (b *build) read(path string) ([]byte, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	stat, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if stat.ModTime().After(b.linked) {
		return nil, fmt.Errorf("%s changed after the program was built: run it again", path)
	}
	return content, nil
}

// addFile hashes a file under a name that does not depend on where its folder lies.
func (b *build) addFile(digest hash.Hash, dir, name string) error {
	content, err := b.read(filepath.Join(dir, name))
	_, _ = fmt.Fprintln(digest, name, len(content))
	digest.Write(content)
	return err
}

// digested are the parts of the library that every key covers.
var digested = []string{"go.mod", "carleman", "kernelext", "data"}

// compiledIn leaves out the data files that users put beside the samples.
var compiledIn = regexp.MustCompile(`\.(go|s|mod|js|json)$`)

func (b *build) sourceDigest(root string) (string, error) {
	digest := sha256.New()
	for _, top := range digested {
		err := fs.WalkDir(os.DirFS(root), top, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || !compiledIn.MatchString(path) || strings.HasSuffix(path, "_test.go") {
				return err
			}
			return b.addFile(digest, root, path)
		})
		if err != nil {
			return "", err
		}
	}
	return fmt.Sprintf("%x", digest.Sum(nil)), nil
}
