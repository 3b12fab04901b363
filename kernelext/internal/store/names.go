package store

import (
	"go/ast"
	"go/token"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Names are resolved by the parser's scopes, since linking go/types would add a tenth of a second to every cell.
// Scopes settle all but the key in T{key: value}, which is left to the compiler: see confirm.

// role is the place in which a name stands.
type role int

const (
	operand   role = iota
	qualifier      // before a dot
	key            // before the colon in a composite literal
)

// free reports a name that no block or function declares: it is top-level, imported or built in.
func (d *declaration) free(id *ast.Ident) bool {
	global := id.Obj == nil || id.Obj == d.file.Scope.Lookup(id.Name) //nolint:staticcheck // see above
	if !global || d.receiver() == nil || id.Name == baseName(d.receiver()) {
		return global
	}
	// The parser leaves out the type parameters of a receiver.
	return !mentions(d.receiver(), id.Name)
}

func mentions(syntax ast.Node, name string) bool {
	for node := range ast.Preorder(syntax) {
		if id, ok := node.(*ast.Ident); ok && id.Name == name {
			return true
		}
	}
	return false
}

// eachName visits the free names that a declaration uses.
func (d *declaration) eachName(visit func(name string, as role)) {
	roles := map[ast.Node]role{}
	members := map[ast.Node]bool{} // fields and methods
	for node := range ast.Preorder(d.Node) {
		switch node := node.(type) {
		case *ast.FuncDecl:
			members[node.Name] = true
		case *ast.SelectorExpr:
			roles[node.X] = qualifier
			members[node.Sel] = true
		case *ast.KeyValueExpr:
			roles[node.Key] = key
		case *ast.Ident:
			if !members[node] && d.free(node) {
				visit(node.Name, roles[node])
			}
		}
	}
}

var majorVersion = regexp.MustCompile(`[/.]v\d+$`)

// usualName is the name that a package has by convention.
func usualName(pkg string) string {
	return strings.TrimPrefix(path.Base(majorVersion.ReplaceAllString(pkg, "")), "go-")
}

// imported returns the packages that a file imports under a name, which is "" for those that keep their own.
func (f *sourceFile) imported(name string) []string {
	var packages []string
	for _, spec := range f.Imports {
		if spec.Name == nil && name == "" || spec.Name != nil && spec.Name.Name == name {
			pkg, _ := strconv.Unquote(spec.Path.Value) // it was parsed as a string
			packages = append(packages, pkg)
		}
	}
	return packages
}

// providers returns the packages that a free name may come from, if the notebook does not declare it.
func (n *notebook) providers(file *sourceFile, name string, as role) []string {
	var dotted []string
	if token.IsExported(name) {
		dotted = file.imported(".")
	}
	if as != qualifier {
		return dotted
	}
	renamed := file.imported(name)
	if renamed != nil {
		return renamed
	}
	// A foreign package may have any name.
	var usual, foreign []string
	for _, pkg := range file.imported("") {
		if n.foreign(pkg) {
			foreign = append(foreign, pkg)
		} else if usualName(pkg) == name {
			usual = append(usual, pkg)
		}
	}
	switch {
	case usual != nil:
		return usual
	case foreign != nil || dotted != nil:
		return slices.Concat(foreign, dotted)
	}
	return file.imported("")
}
