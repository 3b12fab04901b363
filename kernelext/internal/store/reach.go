package store

import (
	"fmt"
	"go/ast"
	"maps"
	"slices"
)

// reach is the part of a notebook that a call can run.
type reach struct {
	*notebook
	reached  map[*declaration]bool
	packages map[string]bool
	lines    map[string]bool // of the key
	// variables are the top-level ones in use. Their values cannot be told from the source.
	variables []string
	// doubts are the keys of composite literals that are spelled like a top-level variable.
	doubts map[*declaration][]string
}

func (n *notebook) newReach() *reach {
	return &reach{
		notebook: n,
		reached:  map[*declaration]bool{},
		packages: map[string]bool{},
		lines:    map[string]bool{},
		doubts:   map[*declaration][]string{},
	}
}

// reachOf follows the functions and the types that were found in a call.
func (n *notebook) reachOf(symbols map[symbol]bool) (*reach, error) {
	r := n.newReach()
	for s := range symbols {
		if err := r.start(s); err != nil {
			return nil, err
		}
	}
	if r.variables != nil {
		return nil, fmt.Errorf("it uses the variable %s, whose value is not part of the key: "+
			"pass that as an input, or make it a const", slices.Min(r.variables))
	}
	for d := range r.reached {
		function, ok := d.Node.(*ast.FuncDecl)
		if ok && (function.Body == nil || slices.Contains(d.file.imported(""), "C")) {
			return nil, fmt.Errorf("%s may run code that is not Go: move it to a package", function.Name)
		}
	}
	if err := r.checkState(); err != nil {
		return nil, err
	}
	r.addSetUp()
	return r, nil
}

func (r *reach) start(s symbol) error {
	if s.instance && (s.pkg != r.pkg || !r.signatureTells(s.name)) {
		return fmt.Errorf("the type arguments of %s cannot be seen: call it from a plain top-level function", s.name)
	}
	if s.pkg != r.pkg {
		r.packages[s.pkg] = true
		return nil
	}
	for _, d := range r.named[s.name] {
		if !d.isVariable() { // else s is a type that a function declares, which has no methods of its own
			r.follow(d)
		}
	}
	return nil
}

// signatureTells reports whether the type of an instance of a generic function gives all its type arguments.
func (r *reach) signatureTells(name string) bool {
	for _, d := range r.named[name] {
		function, ok := d.Node.(*ast.FuncDecl)
		if !ok || function.Type.TypeParams == nil {
			return false
		}
		fields := slices.Clone(function.Type.Params.List)
		if function.Type.Results != nil {
			fields = append(fields, function.Type.Results.List...)
		}
		for _, parameter := range function.Type.TypeParams.List {
			if _, underlying := parameter.Type.(*ast.UnaryExpr); underlying { // S ~[]E tells E
				fields = append(fields, parameter)
			}
		}
		for _, parameter := range function.Type.TypeParams.List {
			for _, id := range parameter.Names {
				if !slices.ContainsFunc(fields, func(f *ast.Field) bool { return mentions(f.Type, id.Name) }) {
					return false
				}
			}
		}
	}
	return r.named[name] != nil
}

// follow adds a declaration, and all that it uses.
func (r *reach) follow(d *declaration) {
	if r.reached[d] {
		return
	}
	r.reached[d] = true
	r.lines[d.text()] = true
	d.eachName(func(name string, as role) {
		if r.named[name] == nil {
			r.useImport(d, name, as)
		}
		for _, used := range r.named[name] {
			r.use(d, name, as, used)
		}
	})
}

func (r *reach) use(user *declaration, name string, as role, used *declaration) {
	_, constant := used.Node.(*ast.GenDecl)
	switch {
	case as == key && used.isVariable():
		r.doubts[user] = append(r.doubts[user], name)
		r.lines["field "+name] = true
	case as == key && !constant: // a function or a type is no key, so this is a field
	case used.isVariable():
		r.variables = append(r.variables, name)
		r.follow(used)
	default:
		r.follow(used)
	}
}

func (r *reach) useImport(user *declaration, name string, as role) {
	for _, pkg := range r.providers(user.file, name, as) {
		r.packages[pkg] = true
		r.lines[fmt.Sprintln(user.names(), name, "from", pkg)] = true
	}
}

// source returns text that changes whenever the code that is reached does.
func (r *reach) source() (string, error) {
	text := fmt.Sprintf("%q", slices.Sorted(maps.Keys(r.lines)))
	packages := slices.Sorted(maps.Keys(r.packages))
	if !r.uncovered(packages) {
		return text, nil
	}
	packages = slices.DeleteFunc(packages, func(pkg string) bool { return r.moduleOf(pkg) == nil })
	if len(packages) == 0 {
		return text, nil
	}
	modules, err := r.moduleDigest(r.dir, packages)
	return text + modules, err
}
