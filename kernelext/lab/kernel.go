package lab

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// launcherPackage is the program that Jupyter starts, and that becomes GoNB.
const launcherPackage = "github.com/carlemanlab/carlemanlab/kernelext/lab/internal/launch"

const displayName = "Go (Carleman Lab)"

// kernel says where the pieces of a kernel are: in the private folder, or in an installed copy.
type kernel struct {
	programs string // holds launch, render and shims
	tools    string // holds gonb, goimports and perhaps gopls
	source   string
	goroot   string
	modules  string // a module proxy on disk; empty if set-up fills the user's module cache
}

// kernelSpec is Jupyter's kernel.json.
type kernelSpec struct {
	Argv          []string `json:"argv"`
	DisplayName   string   `json:"display_name"`
	Language      string   `json:"language"`
	InterruptMode string   `json:"interrupt_mode"`
	Metadata      struct {
		Carleman bool `json:"carleman"` // tells ours from a plain GoNB of the same name
	} `json:"metadata"`
}

func (k kernel) spec() kernelSpec {
	spec := kernelSpec{
		Argv: []string{
			filepath.Join(k.programs, "launch"), "--programs=" + k.programs, "--tools=" + k.tools,
			"--source=" + k.source, "--goroot=" + k.goroot, "--modules=" + k.modules, "{connection_file}",
		},
		DisplayName:   displayName,
		Language:      "go",
		InterruptMode: "message",
	}
	spec.Metadata.Carleman = true
	return spec
}

// specIn reports whether a folder holds a kernel.json, and whether that is ours.
func specIn(dir string) (present, ours bool) {
	content, err := os.ReadFile(filepath.Join(dir, "kernel.json"))
	if err != nil {
		return false, false
	}
	var spec kernelSpec
	err = json.Unmarshal(content, &spec)
	return true, err == nil && spec.Metadata.Carleman
}

// checkPaths refuses the separators of GoNB's list of modules, and of the PATH.
func (k kernel) checkPaths() error {
	if strings.Contains(k.source, ",") {
		return fmt.Errorf("GoNB cannot use the path %s: choose one without a comma", k.source)
	}
	if strings.Contains(k.programs, ":") {
		return fmt.Errorf("the path %s cannot be put on the PATH: choose one without a colon", k.programs)
	}
	return nil
}

// linkShims gives the launcher the names go and gopls, under which it stands between GoNB and those programs.
func (k kernel) linkShims() error {
	dir := filepath.Join(k.programs, "shims")
	err := os.MkdirAll(dir, 0o755)
	if err != nil {
		return err
	}
	names := []string{"go"}
	_, err = os.Stat(filepath.Join(k.tools, "gopls"))
	if err == nil {
		names = append(names, "gopls")
	}
	for _, name := range names {
		err = os.Symlink("../launch", filepath.Join(dir, name))
		if err != nil && !os.IsExist(err) {
			return err
		}
	}
	return nil
}
