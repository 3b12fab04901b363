package lab

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestALockedPythonIsPreferred(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	provide := func(program, version string) {
		mustDo(t, os.WriteFile(filepath.Join(dir, program), []byte("#!/bin/sh\necho "+version), 0o755))
	}
	for _, version := range []string{"3.1.5", "3.9.18"} {
		provide("python3", version)
		_, _, err := findPython(t.Context())
		if err == nil || !strings.Contains(err.Error(), version) || !strings.Contains(err.Error(), "3.10 to 3.14") {
			t.Errorf("Python %s: %v", version, err)
		}
	}
	provide("python3", "3.19.0")
	program, version, err := findPython(t.Context())
	if program != "python3" || version != "3.19.0" || err != nil {
		t.Errorf("with only a newer python3: %s %s, %v", program, version, err)
	}
	provide("python3.12", "3.12.1")
	program, version, err = findPython(t.Context())
	if program != "python3.12" || version != "3.12.1" || err != nil {
		t.Errorf("beside a newer python3: %s %s, %v", program, version, err)
	}
}
