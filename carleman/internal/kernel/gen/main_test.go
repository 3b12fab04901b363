package main

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

func TestAssemblyIsCurrent(t *testing.T) {
	for name, text := range generate() {
		committed, err := os.ReadFile(filepath.Join("..", name))
		if err != nil {
			t.Fatal(err)
		}
		if string(committed) != text {
			t.Errorf("%s differs from its source: run go generate ./...", name)
		}
	}
}

// An emulated Linux would not notice the use of a register that darwin reserves.
func TestARM64LeavesReservedRegistersAlone(t *testing.T) {
	reserved := regexp.MustCompile(`\b(R1[6-9]\w*|R[23]\d|RSP|LR|g)\b`)
	found := reserved.FindString(generateARM64())
	if found != "" {
		t.Errorf("the assembly uses %s: keep to R0 to R15", found)
	}
}
