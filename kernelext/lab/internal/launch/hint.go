package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// undefined matches a plain name in a cell. A missing member, as in forward.Nwe, needs no hint.
var undefined = regexp.MustCompile(`(?m)^\./main(?:_test)?\.go:\d+:\d+: undefined: ([\pL\pN_]+)$`)

const (
	importHint  = "Hint: %s comes from kernelext: run the cell that imports it, and again after each restart."
	localHint   = "Hint: %[1]s was declared below %%%% and ended with its cell: write var %[1]s = ... above the %%%%."
	unknownHint = "Hint: if %s is declared in another cell, run that cell first: a restart forgets them all."
)

// hint returns one line on the compiler's messages, or nothing. locals are the variables that earlier
// cells declared for themselves, and library the functions that notebooks import with a dot.
func hint(messages string, locals, library []string) string {
	var names []string
	for _, match := range undefined.FindAllStringSubmatch(messages, -1) {
		names = append(names, match[1])
	}
	for _, name := range names {
		if slices.Contains(library, name) {
			return fmt.Sprintf(importHint, name)
		}
	}
	for _, name := range names {
		if slices.Contains(locals, name) {
			return fmt.Sprintf(localHint, name)
		}
	}
	if len(names) > 0 {
		return fmt.Sprintf(unknownHint, names[0])
	}
	return ""
}

// history is the path of a file that lists the local variables of a kernel's cells. It ends with the kernel.
// It only sharpens a hint, so a failure to read or write it is no failure of the cell.
type history string

func (h history) locals() []string {
	content, _ := os.ReadFile(string(h))
	return strings.Fields(string(content))
}

func (h history) record(cell string) {
	names := append(h.locals(), localsOf(cell)...)
	slices.Sort(names)
	_ = os.WriteFile(string(h), []byte(strings.Join(slices.Compact(names), "\n")), 0o600)
}

// localsOf returns the variables and constants that func main declares outside any inner block.
// GoNB makes that function of the lines below %%.
func localsOf(path string) (names []string) {
	for _, function := range functionsIn(path) {
		if function.Name.Name != "main" || function.Body == nil {
			continue
		}
		for _, statement := range function.Body.List {
			names = append(names, declaredBy(statement)...)
		}
	}
	return names
}

func declaredBy(statement ast.Stmt) (names []string) {
	switch s := statement.(type) {
	case *ast.AssignStmt:
		for _, target := range s.Lhs {
			name, plain := target.(*ast.Ident)
			if plain && s.Tok == token.DEFINE {
				names = append(names, name.Name)
			}
		}
	case *ast.DeclStmt:
		for _, spec := range s.Decl.(*ast.GenDecl).Specs {
			values, ok := spec.(*ast.ValueSpec)
			if !ok {
				continue
			}
			for _, name := range values.Names {
				names = append(names, name.Name)
			}
		}
	}
	return names
}

// exportedFunctions returns those of the package in dir.
func exportedFunctions(dir string) (names []string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != ".go" || strings.HasSuffix(entry.Name(), "_test.go") {
			continue
		}
		for _, function := range functionsIn(filepath.Join(dir, entry.Name())) {
			if function.Name.IsExported() {
				names = append(names, function.Name.Name)
			}
		}
	}
	return names
}

// functionsIn leaves out methods.
func functionsIn(path string) (functions []*ast.FuncDecl) {
	file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
	if err != nil {
		return nil
	}
	for _, declaration := range file.Decls {
		function, ok := declaration.(*ast.FuncDecl)
		if ok && function.Recv == nil {
			functions = append(functions, function)
		}
	}
	return functions
}
