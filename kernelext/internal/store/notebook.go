package store

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
)

// notebook is the source of the package that calls Keep: GoNB puts the declarations of all cells into one.
type notebook struct {
	*build
	pkg, dir  string
	positions *token.FileSet
	all       []*declaration
	// named holds what each top-level name stands for. A type has all its methods, since
	// an interface, as in fmt or sort, can call one that is never named.
	named map[string][]*declaration
}

// sourceFile is one file of the notebook.
type sourceFile struct {
	*ast.File
	path    string
	content []byte
}

// declaration is a function, a method, a type, a variable, or a block of constants, on which an iota depends.
type declaration struct {
	ast.Node
	file *sourceFile
}

// callers returns the frames of this goroutine, from the innermost on.
func callers() []runtime.Frame {
	const deepest = 256
	counters := make([]uintptr, deepest)
	frames := runtime.CallersFrames(counters[:runtime.Callers(1, counters)])
	var all []runtime.Frame
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		all = append(all, frame)
	}
	return all
}

// notebooks holds each package once it is parsed.
var notebooks sync.Map

// callingNotebook returns the package on the stack that is a program or, as in a %test cell, a test.
func callingNotebook(b *build) (*notebook, error) {
	for _, frame := range callers() {
		pkg := parseSymbol(frame.Function).pkg
		if pkg != "main" && !strings.HasSuffix(frame.File, "_test.go") {
			continue
		}
		read := sync.OnceValues(func() (*notebook, error) { return readNotebook(b, pkg, frame.File) })
		first, _ := notebooks.LoadOrStore(pkg, read)
		return first.(func() (*notebook, error))()
	}
	return nil, errors.New("it was not called from the notebook's own code: call Keep there")
}

// readNotebook parses the package of a file. Files that build tags exclude count too, which does no harm.
func readNotebook(b *build, pkg, path string) (*notebook, error) {
	n := &notebook{build: b, pkg: pkg, dir: filepath.Dir(path), positions: token.NewFileSet()}
	entries, err := os.ReadDir(n.dir)
	if err != nil || !filepath.IsAbs(path) {
		return nil, fmt.Errorf("its source, %s, cannot be read: leave it in place, and build without -trimpath", path)
	}
	own, err := n.parse(path)
	if err != nil {
		return nil, err
	}
	n.add(own)
	for _, entry := range entries {
		name := entry.Name()
		otherTest := strings.HasSuffix(name, "_test.go") && pkg == "main"
		if name == filepath.Base(path) || filepath.Ext(name) != ".go" || otherTest || name[0] == '.' || name[0] == '_' {
			continue
		}
		file, err := n.parse(filepath.Join(n.dir, name))
		if err != nil {
			return nil, err
		}
		if file.Name.Name == own.Name.Name {
			n.add(file)
		}
	}
	n.index()
	return n, nil
}

func (n *notebook) parse(path string) (*sourceFile, error) {
	content, err := n.read(path)
	if err != nil {
		return nil, err
	}
	syntax, err := parser.ParseFile(n.positions, path, content, 0)
	return &sourceFile{File: syntax, path: path, content: content}, err
}

func (n *notebook) add(file *sourceFile) {
	for _, decl := range file.Decls {
		block, ok := decl.(*ast.GenDecl)
		switch {
		case !ok || block.Tok == token.CONST:
			n.all = append(n.all, &declaration{Node: decl, file: file})
		case block.Tok != token.IMPORT:
			for _, spec := range block.Specs {
				n.all = append(n.all, &declaration{Node: spec, file: file})
			}
		}
	}
}

// index files each declaration under its names, and then each method under its type.
func (n *notebook) index() {
	n.named = map[string][]*declaration{}
	for _, d := range n.all {
		for _, id := range d.names() {
			n.named[id.Name] = append(n.named[id.Name], d)
		}
	}
	delete(n.named, "_")
	for _, d := range n.all {
		if d.receiver() != nil {
			n.addMethod(d, baseName(d.receiver()), map[string]bool{})
		}
	}
}

// addMethod files a method under a name, and under each type of which that name is an alias.
func (n *notebook) addMethod(method *declaration, name string, done map[string]bool) {
	if done[name] {
		return
	}
	done[name] = true
	for _, d := range n.named[name] {
		spec, ok := d.Node.(*ast.TypeSpec)
		if ok && spec.Assign.IsValid() {
			n.addMethod(method, baseName(spec.Type), done)
		}
	}
	n.named[name] = append(n.named[name], method)
}

// baseName returns T for T, *T, (T) and T[P].
func baseName(typ ast.Expr) string {
	for node := range ast.Preorder(typ) {
		if id, ok := node.(*ast.Ident); ok {
			return id.Name
		}
	}
	return ""
}

// names returns the top-level names that d declares.
func (d *declaration) names() []*ast.Ident {
	var names []*ast.Ident
	switch node := d.Node.(type) {
	case *ast.FuncDecl:
		if node.Recv == nil {
			names = append(names, node.Name)
		}
	case *ast.TypeSpec:
		names = append(names, node.Name)
	case *ast.ValueSpec:
		names = node.Names
	case *ast.GenDecl:
		for _, spec := range node.Specs {
			names = append(names, spec.(*ast.ValueSpec).Names...)
		}
	}
	return names
}

// receiver returns the type of a method's receiver, or nil for any other declaration.
func (d *declaration) receiver() ast.Expr {
	function, ok := d.Node.(*ast.FuncDecl)
	if !ok || function.Recv.NumFields() == 0 {
		return nil
	}
	return function.Recv.List[0].Type
}

func (d *declaration) isVariable() bool {
	_, ok := d.Node.(*ast.ValueSpec)
	return ok
}

func (d *declaration) offset(pos token.Pos) int { return int(pos - d.file.FileStart) }

func (d *declaration) text() string {
	return string(d.file.content[d.offset(d.Pos()):d.offset(d.End())])
}

// Initialising returns the names in the top-level var whose value the caller is computing, if there is one.
func Initialising() []string {
	b, err := running()
	if err != nil {
		return nil
	}
	n, err := callingNotebook(b)
	if err != nil {
		return nil
	}
	var names []string
	for _, frame := range callers() {
		if frame.Function != n.pkg+".init" && !strings.HasPrefix(frame.Function, n.pkg+".map.init") {
			continue
		}
		for _, d := range n.all {
			from, to := n.positions.Position(d.Pos()), n.positions.Position(d.End())
			if d.isVariable() && from.Filename == frame.File && from.Line <= frame.Line && frame.Line <= to.Line {
				for _, id := range d.names() {
					names = append(names, id.Name)
				}
			}
		}
	}
	return names
}
