package main

import (
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// loadPublicPackages returns the packages that another module can import.
func loadPublicPackages() ([]*types.Package, error) {
	paths, err := goList("-f", `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}`, "./...")
	if err != nil {
		return nil, err
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", openExportData)
	var packages []*types.Package
	for path := range strings.FieldsSeq(paths) {
		if isInternal(path) {
			continue
		}
		pkg, err := compiled.Import(path)
		if err != nil {
			return nil, err
		}
		packages = append(packages, pkg)
	}
	return packages, nil
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

// openExportData opens the file in which the compiler describes a package's types.
func openExportData(path string) (io.ReadCloser, error) {
	file, err := goList("-export", "-f", "{{.Export}}", path)
	if err != nil {
		return nil, err
	}
	return os.Open(file)
}

func goList(args ...string) (string, error) {
	cmd := exec.Command("go", append([]string{"list"}, args...)...)
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	return strings.TrimSpace(string(output)), err
}
