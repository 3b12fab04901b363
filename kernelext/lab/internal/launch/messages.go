package main

import (
	"encoding/json"
	"go/parser"
	"go/token"
	"net/url"
	"os"
	"path/filepath"
	"strings"
)

// notification is didOpen or didChange, as GoNB sends them: each with the whole text.
type notification struct {
	JSONRPC string `json:"jsonrpc"`
	Method  string `json:"method"`
	Params  struct {
		Document document   `json:"textDocument"`
		Changes  []document `json:"contentChanges,omitempty"`
	} `json:"params"`
}

type document struct {
	URI      string `json:"uri,omitempty"`
	Language string `json:"languageId,omitempty"`
	Version  int    `json:"version,omitempty"`
	Text     string `json:"text,omitempty"`
}

// mend returns a message from GoNB as gopls should get it. dir is the folder of the cells.
func mend(message []byte, dir string) []byte {
	var n notification
	err := json.Unmarshal(message, &n)
	if err != nil {
		return message
	}
	var text *string
	switch {
	case n.Method == "textDocument/didOpen":
		text = &n.Params.Document.Text
	case n.Method == "textDocument/didChange" && len(n.Params.Changes) == 1:
		text = &n.Params.Changes[0].Text
	default:
		return message
	}
	file, err := url.Parse(n.Params.Document.URI)
	if err != nil {
		return message
	}
	if filepath.Dir(file.Path) != dir {
		return changedOnDisk(n.Params.Document.URI)
	}
	earlier, err := os.ReadFile(filepath.Join(dir, "other.go"))
	if err != nil || filepath.Base(file.Path) != "main.go" {
		return message
	}
	*text = addImports(*text, earlier)
	changed, _ := json.Marshal(n) // strings and numbers
	return changed
}

// changedOnDisk stands for opening a file of the library. GoNB opens them all, and gopls
// would then analyse every package and its tests, for longer than GoNB waits for an answer.
func changedOnDisk(uri string) []byte {
	type object = map[string]any
	const changed = 2 // in the protocol's FileChangeType
	message, _ := json.Marshal(object{
		"jsonrpc": "2.0",
		"method":  "workspace/didChangeWatchedFiles",
		"params":  object{"changes": []object{{"uri": uri, "type": changed}}},
	})
	return message
}

// When a cell does not parse, as with an open bracket, GoNB shows gopls the cell alone as main.go, and
// all that earlier cells declared as other.go. But an import holds only in its own file, so gopls
// does not know the forward of forward.New(.

// addImports puts the imports of earlier on the line of the cell's package clause, so that no position moves.
func addImports(cell string, earlier []byte) string {
	const clause = "package main"
	rest, found := strings.CutPrefix(cell, clause+"\n")
	file, err := parser.ParseFile(token.NewFileSet(), "", earlier, parser.ImportsOnly)
	if !found || err != nil {
		return cell
	}
	line := clause
	for _, spec := range file.Imports {
		name := ""
		if spec.Name != nil {
			name = spec.Name.Name + " "
		}
		line += "; import " + name + spec.Path.Value
	}
	return line + "\n" + rest
}
