package kernelext

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var edit = regexp.MustCompile(`«(\w+):([^|]*)\|([^»]*)»`)

// program is testdata/steps.txt, with a module in a folder and one that has versions.
type program struct {
	t     *testing.T
	dir   string
	edits []string
	flags string
}

func (p *program) write(name, content string) {
	content = edit.ReplaceAllStringFunc(content, func(marked string) string {
		parts := edit.FindStringSubmatch(marked)
		if slices.Contains(p.edits, parts[1]) {
			return parts[3]
		}
		return parts[2]
	})
	path := filepath.Join(p.dir, name)
	Check(os.MkdirAll(filepath.Dir(path), 0o700))
	Check(os.WriteFile(path, []byte(content), 0o600))
}

// publish puts a version into a folder that serves as the module proxy.
func (p *program) publish(version string, value int) {
	const mod = "module example.org/versioned\n"
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	files := map[string]string{"go.mod": mod, "v.go": fmt.Sprint("package versioned\nconst Value = ", value)}
	for name, content := range files {
		Must(Must(archive.Create("example.org/versioned@" + version + "/" + name)).Write([]byte(content)))
	}
	Check(archive.Close())
	base := "proxy/example.org/versioned/@v/" + version
	p.write(base+".mod", mod)
	p.write(base+".info", fmt.Sprintf(`{"Version":%q}`, version))
	Check(os.WriteFile(filepath.Join(p.dir, base+".zip"), packed.Bytes(), 0o600))
}

func (p *program) command(name string, args ...string) string {
	cmd := exec.Command(name, args...)
	cmd.Dir = filepath.Join(p.dir, "cell")
	cmd.Env = append(cmd.Environ(), "GOWORK=off", "GOSUMDB=off", "GOPROXY=file://"+filepath.Join(p.dir, "proxy"),
		"GOFLAGS=-mod=mod -buildvcs=false -ldflags=-s "+p.flags, "CARLEMAN_HOME="+filepath.Join(p.dir, "home"))
	var complaints bytes.Buffer
	cmd.Stderr = &complaints
	output, err := cmd.Output()
	if err != nil {
		p.t.Fatalf("%s: %v\n%s", name, err, &complaints)
	}
	return string(output)
}

func (p *program) build(edits ...string) {
	p.edits = append(p.edits, edits...)
	root := Must(filepath.Abs(".."))
	_, pins, _ := strings.Cut(string(Must(os.ReadFile("../go.mod"))), "\n")
	pins, _, _ = strings.Cut(pins, "\ntool")
	p.write("cell/go.mod", "module cell\n"+pins+fmt.Sprintf(`
require github.com/carlemanlab/carlemanlab v0.0.0
require example.org/local v0.0.0
require example.org/versioned «version:v1.0.0|v1.0.1»
replace example.org/local => ../local
replace github.com/carlemanlab/carlemanlab => %q
`, root))
	p.write("cell/go.sum", string(Must(os.ReadFile("../go.sum"))))
	p.write("cell/main.go", string(Must(os.ReadFile("testdata/steps.txt"))))
	p.write("local/go.mod", "module example.org/local\n")
	p.write("local/deep/deep.go", "package deep\nconst Value = «folder:1|2»")
	p.write("local/local.go", `package local
import "example.org/local/deep"
var Gain = 1
func Set(gain int) error { Gain = gain; return nil }
func Value() int { return Gain * deep.Value }`)
	p.write("local/twin/twin.go", `package twin
func Sqrt(x float64) float64 { return x }
func ToUpper(s string) string { return s }`)
	p.command("go", "build", "-o", "../steps")
}

// expect runs the program. No step may be stale, and just those that match must run. "unsure" steps always must.
func (p *program) expect(when, pattern string) {
	p.t.Helper()
	runs := regexp.MustCompile("^unsure|" + pattern)
	lines := strings.Split(strings.TrimSpace(p.command("../steps")), "\n")
	if len(lines) != strings.Count(string(Must(os.ReadFile("testdata/steps.txt"))), "\n\ttry") {
		p.t.Fatalf("%s: the program printed %q", when, lines)
	}
	for _, line := range lines {
		name, got, _ := strings.Cut(line, " ")
		want := " ran" // the direct call
		if runs.MatchString(name) {
			want = "ran ran"
		}
		if got != want {
			p.t.Errorf("%s: %s printed %q, want %q", when, name, got, want)
		}
	}
}

func TestKeepFollowsEveryEdit(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles programs")
	}
	const (
		none    = "^$"
		all     = ""
		foreign = "^import|^module-replaced|^module-required"
	)
	p := &program{t: t, dir: t.TempDir()}
	p.publish("v1.0.0", 1)
	p.publish("v1.0.1", 2)
	p.build()
	p.expect("at first", all)
	p.build("unrelated")
	p.expect("after unrelated edits", none)
	p.build("code")
	p.expect("after edits of the code", "^([^sm]|sort|method)") // all but "same" and "module"
	p.build("folder")
	p.expect("after an edit in a replaced module", "^module")
	p.build("version")
	p.expect("with another version of a module", "^module")
	p.build("init")
	p.expect("with an init that sets a package up", all)
	p.build("state")
	for range 2 {
		p.expect("when main sets a package's variable", foreign)
	}
	p.flags = "-tags=other"
	p.build()
	p.expect("with a build tag", all)
	p.write("cell/main.go", "package main")
	for range 2 {
		p.expect("when the source is newer than the program", all)
	}
}
