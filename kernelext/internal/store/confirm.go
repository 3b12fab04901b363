package store

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// confirm asks the compiler whether the keys in doubt are fields. It hides each variable behind a type of the
// same name, which T{name: 1} survives only if T is a struct. The answer follows from the key, so an entry that
// exists has passed, and a cell that finds one does not wait for this.
func (r *reach) confirm() error {
	if len(r.doubts) == 0 {
		return nil
	}
	dir, err := os.MkdirTemp("", "carleman-keep")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	replaced := map[string]string{}
	for file, content := range r.withVariablesHidden() {
		replaced[file.path] = filepath.Join(dir, filepath.Base(file.path))
		if err := os.WriteFile(replaced[file.path], content, 0o600); err != nil {
			return err
		}
	}
	overlay, err := json.Marshal(map[string]any{"Replace": replaced})
	if err != nil {
		return err
	}
	path := filepath.Join(dir, "overlay.json")
	if err := os.WriteFile(path, overlay, 0o600); err != nil {
		return err
	}
	_, err = r.goList(r.dir, "-export", fmt.Sprint("-test=", r.pkg != "main"), "-overlay", path, ".")
	if err != nil {
		names := slices.Concat(slices.Collect(maps.Values(r.doubts))...)
		slices.Sort(names)
		return fmt.Errorf("it may use the variable %s as the key of a map: pass that as an input, or make it a const",
			strings.Join(slices.Compact(names), " or "))
	}
	return nil
}

// withVariablesHidden returns the files in which { body } has become { type name int; { body } }.
func (r *reach) withVariablesHidden() map[*sourceFile][]byte {
	edited := map[*sourceFile][]byte{}
	for _, d := range slices.Backward(r.all) { // so that an edit does not move the next
		function, ok := d.Node.(*ast.FuncDecl)
		if !ok || r.doubts[d] == nil {
			continue // a constant or a type cannot depend on a variable's value
		}
		opening := "{"
		for _, name := range slices.Compact(slices.Sorted(slices.Values(r.doubts[d]))) {
			opening += "type " + name + " int;"
		}
		content := edited[d.file]
		if content == nil {
			content = d.file.content
		}
		from, to := d.offset(function.Body.Pos()), d.offset(function.Body.End())
		edited[d.file] = slices.Concat(content[:from], []byte(opening), content[from:to], []byte("}"), content[to:])
	}
	return edited
}
