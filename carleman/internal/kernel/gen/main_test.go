package main

import (
	"os"
	"testing"
)

func TestAssemblyIsCurrent(t *testing.T) {
	committed, err := os.ReadFile("../kernel_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	if string(committed) != generate() {
		t.Error("kernel_amd64.s differs from its source: run go generate ./...")
	}
}
