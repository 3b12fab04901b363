package e2e

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"
)

// sweeper calls a function with zero values, first with nil pointers and then with pointers
// to zero values, and prints the calls that panic. It runs iterators too.
const sweeper = `
func sweep(name string, function any) {
	f := reflect.ValueOf(function)
	for _, allocate := range []bool{false, true} {
		func() {
			defer func() {
				if cause := recover(); cause != nil {
					fmt.Println("panic in", name, "with zero values:", cause)
				}
			}()
			var args []reflect.Value
			for i := range f.Type().NumIn() {
				if i < f.Type().NumIn()-1 || !f.Type().IsVariadic() {
					receiver := i == 0 && strings.HasPrefix(name, "(*")
					args = append(args, zero(f.Type().In(i), allocate || receiver))
				}
			}
			for _, result := range f.Call(args) {
				if result.Type().CanSeq2() && result.Kind() == reflect.Func {
					for range result.Seq2() {
					}
				}
			}
		}()
	}
	fmt.Println("swept")
}

func zero(t reflect.Type, allocate bool) reflect.Value {
	switch {
	case t == reflect.TypeFor[context.Context]():
		return reflect.ValueOf(context.Background())
	case t.Kind() == reflect.Pointer && allocate:
		return reflect.New(t.Elem())
	}
	return reflect.Zero(t)
}
`

// fallible lists the exported functions and methods that return an error, or a sequence with errors.
func fallible(pkg *types.Package) []string {
	var names []string
	add := func(name string, f *types.Func) {
		signature := f.Signature()
		results := signature.Results().String()
		if f.Exported() && signature.TypeParams().Len() == 0 && strings.HasSuffix(strings.TrimRight(results, "])"), "error") {
			names = append(names, name)
		}
	}
	for _, name := range pkg.Scope().Names() {
		qualified := pkg.Name() + "." + name
		switch object := pkg.Scope().Lookup(name).(type) {
		case *types.Func:
			add(qualified, object)
		case *types.TypeName:
			for method := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
				if object.Exported() {
					add("(*"+qualified+")."+method.Obj().Name(), method.Obj().(*types.Func))
				}
			}
		}
	}
	return names
}

// Whatever returns an error must return one for empty values too, and not panic.
func TestZeroValuesGiveErrors(t *testing.T) {
	long(t)
	sh := shell{t: t, dir: root}
	// These set up a lab, or run the paper's experiments, whatever they are given.
	skipped := []string{"lab", "paper", "kernelext"}
	imports, calls := "", ""
	source := importer.ForCompiler(token.NewFileSet(), "source", nil)
	for path := range strings.FieldsSeq(sh.run("go", "list", "./carleman/...", "./kernelext/...")) {
		if strings.Contains(path, "/internal/") {
			continue
		}
		pkg := must(source.Import(path))
		names := fallible(pkg)
		if len(names) == 0 || slices.Contains(skipped, pkg.Name()) {
			continue
		}
		imports += fmt.Sprintf("import %q\n", path)
		for _, name := range names {
			calls += fmt.Sprintf("sweep(%q, %[1]s)\n", name)
		}
	}
	scratch := shell{t: t, dir: t.TempDir()}
	scratch.write("main.go", "package main\nimport (\"context\"; \"fmt\"; \"reflect\"; \"strings\")\n"+imports+sweeper+
		"func main() {\n"+calls+"}\n")
	sh.run("go", "build", "-o", scratch.dir+"/sweep", scratch.dir+"/main.go")
	output := scratch.run(scratch.dir + "/sweep")
	if strings.Contains(output, "panic") || strings.Count(output, "swept") < 80 {
		t.Errorf("%d calls:\n%s", strings.Count(output, "swept"), strings.ReplaceAll(output, "swept\n", ""))
	}
}
