// Command surface prints a Go program that names everything that the module in the working folder exports, with
// its type. The program does nothing: as long as it compiles, so does code written against that release.
//
// It names types only as a user could, so they may move to another package behind an alias.
package main

import (
	"fmt"
	"go/format"
	"log"
)

func main() {
	packages, err := loadPublicPackages()
	if err != nil {
		log.Fatalf("surface: %v: run it in the root of a checkout that builds", err)
	}
	p := newProgram(packages)
	for _, pkg := range packages {
		p.addPackage(pkg)
	}
	source, err := format.Source(p.source())
	if err != nil {
		log.Fatalf("surface: the program does not parse (%v): teach program.go the new kind of declaration", err)
	}
	fmt.Print(string(source))
}
