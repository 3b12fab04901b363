package store

import (
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"runtime"
	"strings"
	"sync"
)

const module = "github.com/carlemanlab/carlemanlab/"

// build identifies the library that is running: by its source if that is at
// hand, as it is in a notebook, and otherwise by the whole executable.
var build = sync.OnceValues(func() (string, error) {
	_, file, _, _ := runtime.Caller(0)
	if digest, err := sourceDigest(filepath.Join(file, "../../../..")); err == nil {
		return runtime.Version() + runtime.GOARCH + digest, nil
	}
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	content, err := os.ReadFile(path)
	return fmt.Sprintf("%x", sha256.Sum256(content)), err
})

// compiledIn leaves out the data files that users put beside the samples.
var compiledIn = regexp.MustCompile(`\.(go|s|mod|js|json)$`)

func sourceDigest(root string) (string, error) {
	hash := sha256.New()
	for _, top := range []string{"go.mod", "carleman", "kernelext", "data"} {
		err := fs.WalkDir(os.DirFS(root), top, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || !compiledIn.MatchString(path) || strings.HasSuffix(path, "_test.go") {
				return err
			}
			content, err := os.ReadFile(filepath.Join(root, path))
			_, _ = fmt.Fprintln(hash, path, len(content))
			hash.Write(content)
			return err
		})
		if err != nil {
			return "", err
		}
	}
	return fmt.Sprintf("%x", hash.Sum(nil)), nil
}

var closure = regexp.MustCompile(`\.func\d|-fm$|-range\d`)

// identify returns text that changes whenever what a function computes can.
func identify(function reflect.Value) (string, error) {
	f := runtime.FuncForPC(function.Pointer())
	name := f.Name()
	file, _ := f.FileLine(f.Entry())
	switch {
	case closure.MatchString(name):
		return "", fmt.Errorf("%s is a closure or a method value, whose inputs cannot be seen: declare a top-level function, and pass it all that it needs", name)
	case strings.HasPrefix(name, module) && !strings.HasSuffix(file, "_test.go"):
		return name, nil
	}
	source, err := os.ReadFile(file)
	if err != nil {
		return "", fmt.Errorf("the source of %s cannot be read, so a change to it would go unnoticed: call it directly", name)
	}
	return reachableSource(source, name[strings.LastIndex(name, ".")+1:])
}

// reachableSource returns a function and the declarations that it uses. The
// value of a variable cannot be told from the source, so using one is an error.
func reachableSource(source []byte, name string) (string, error) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", source, 0)
	if err != nil {
		return "", err
	}
	// The parser's own resolution is exact enough for one file, and spares every cell linking go/types.
	scope := file.Scope //nolint:staticcheck
	if scope.Lookup(name) == nil {
		return "", fmt.Errorf("%s is not a plain top-level function: wrap it in one", name)
	}
	queue, seen := []any{scope.Lookup(name).Decl}, map[any]bool{}
	var text strings.Builder
	for ; len(queue) > 0 && err == nil; queue = queue[1:] {
		node, ok := queue[0].(ast.Node)
		if !ok || seen[node] {
			continue
		}
		seen[node] = true
		fmt.Fprintf(&text, "%s\n", source[files.Position(node.Pos()).Offset:files.Position(node.End()).Offset])
		ast.Inspect(node, func(n ast.Node) bool {
			if id, ok := n.(*ast.Ident); ok && id.Obj == nil {
				queue = append(queue, imports(file, id.Name)...)
			} else if ok && id.Obj == scope.Lookup(id.Name) {
				queue = append(queue, methods(file, id.Name)...)
				if queue = append(queue, enclosing(file, id.Obj.Decl)); id.Obj.Kind == ast.Var {
					err = fmt.Errorf("%s uses the variable %s, whose value is not part of the key: pass it as an input, or make it a const", name, id.Name)
				}
			}
			return true
		})
	}
	return text.String(), err
}

// imports returns the imports that an unresolved name may refer to.
func imports(file *ast.File, name string) (found []any) {
	for _, spec := range file.Imports {
		if spec.Name != nil && spec.Name.Name == name || spec.Name == nil && strings.Contains(spec.Path.Value, name) {
			found = append(found, spec)
		}
	}
	return found
}

// methods returns all methods of a type, since an interface can call one that is never named.
func methods(file *ast.File, typeName string) (found []any) {
	for _, decl := range file.Decls {
		if f, ok := decl.(*ast.FuncDecl); ok && f.Recv != nil {
			for node := range ast.Preorder(f.Recv) {
				if id, ok := node.(*ast.Ident); ok && id.Name == typeName {
					found = append(found, f)
				}
			}
		}
	}
	return found
}

// enclosing widens a constant to its block, on which an iota depends.
func enclosing(file *ast.File, spec any) any {
	for _, decl := range file.Decls {
		if block, ok := decl.(*ast.GenDecl); ok && block.Tok == token.CONST {
			for _, own := range block.Specs {
				if any(own) == spec {
					return block
				}
			}
		}
	}
	return spec
}
