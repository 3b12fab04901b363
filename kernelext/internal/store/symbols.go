package store

import (
	"fmt"
	"net/url"
	"reflect"
	"regexp"
	"runtime"
	"strings"
)

// symbol is a top-level declaration of some package.
type symbol struct {
	pkg, name string
	// instance marks a generic function. The runtime does not tell its type arguments.
	instance bool
}

// parseSymbol splits a name such as "example.org/a.F". The toolchain escapes the dots in a path's last element.
func parseSymbol(text string) symbol {
	base := strings.LastIndex(text, "/") + 1
	last, name, _ := strings.Cut(text[base:], ".")
	pkg, _ := url.PathUnescape(text[:base] + last) // a path holds no % of its own
	return symbol{pkg: pkg, name: name}
}

// functionName returns the name of a function's own code, which may begin with that of a call that was inlined.
func functionName(function reflect.Value) string {
	entry := runtime.FuncForPC(function.Pointer()).Entry()
	for pc := entry + 1; ; pc++ {
		frame, _ := runtime.CallersFrames([]uintptr{pc}).Next()
		if frame.Entry != entry {
			return "an inlined function"
		}
		if frame.Func != nil {
			return frame.Function
		}
	}
}

var (
	// declared matches F, F[...], T.Method and (*T).Method.
	declared = regexp.MustCompile(`^(?:\(\*)?([\pL\pN_]+)(?:(\[\.\.\.\])|\)?\.[\pL_][\pL\pN_]*)?$`)
	// captures matches the functions that carry values with them.
	captures = regexp.MustCompile(`\.func\d+$|^reflect\.`)
	// qualified matches the named types among the arguments in a name such as "Pair[int,main.Box]".
	qualified = regexp.MustCompile(`[\w./%~+-]+\.[\pL_][\pL\pN_]*`)
)

// function writes which function v is, and notes the declaration that holds its source.
func (e *encoder) function(v reflect.Value) error {
	name := functionName(v)
	s := parseSymbol(name)
	parts := declared.FindStringSubmatch(s.name)
	if parts == nil || captures.MatchString(name) {
		return fmt.Errorf("%s is a closure or a method value, whose inputs cannot be seen: "+
			"declare a top-level function, and pass it all that it needs", name)
	}
	s.name = parts[1]
	s.instance = parts[2] != ""
	e.text(name)
	e.describe(v.Type())
	e.symbols[s] = true
	e.functions = append(e.functions, v)
	return nil
}

// describe writes the structure of a type, and notes the named types in it, whose methods a step may call.
func (e *encoder) describe(t reflect.Type) {
	number, known := e.types[t]
	e.count(number + 1) // nil is 0
	if known {
		return
	}
	e.types[t] = len(e.types) + 1
	e.text(fmt.Sprintln(t.PkgPath(), t.String(), t.Kind(), t.Size(), t.NumMethod()))
	if t.PkgPath() != "" {
		name, arguments, _ := strings.Cut(t.Name(), "[")
		e.symbols[symbol{pkg: t.PkgPath(), name: name}] = true
		if strings.Contains(arguments, "·") { // marks a type that a function declares
			e.symbols[symbol{name: name, instance: true}] = true
		}
		for _, argument := range qualified.FindAllString(arguments, -1) {
			e.symbols[parseSymbol(argument)] = true
		}
	}
	switch t.Kind() {
	case reflect.Map:
		e.describe(t.Key())
		e.describe(t.Elem())
	case reflect.Array, reflect.Chan, reflect.Pointer, reflect.Slice:
		e.describe(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			f := t.Field(i)
			e.text(fmt.Sprintln(f.Name, f.Tag, f.Anonymous))
			e.describe(f.Type)
		}
	case reflect.Func:
		for i := range t.NumIn() {
			e.describe(t.In(i))
		}
		for i := range t.NumOut() {
			e.describe(t.Out(i))
		}
	}
}
