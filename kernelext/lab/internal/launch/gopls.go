package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"io"
	"net"
	"net/textproto"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

// When a cell does not parse, as with an open bracket, GoNB shows gopls the cell alone as main.go, and
// all that earlier cells declared as other.go. But an import holds only in its own file, so gopls
// does not know the forward of forward.New(. This shim adds the imports to the main.go that gopls sees.

// runGopls relays between GoNB, which connects to a socket, and the real gopls.
func runGopls(args []string) error {
	program := os.Getenv(goplsVariable)
	if len(args) != 2 || args[0] != "-listen" || !strings.HasPrefix(args[1], "unix;") {
		return become(program, args...)
	}
	socket := strings.TrimPrefix(args[1], "unix;") // in the folder of the cells
	listener, err := net.Listen("unix", socket)
	if err != nil {
		return err
	}
	client, err := listener.Accept()
	if err != nil {
		return err
	}
	cmd := exec.Command(program, "serve")
	cmd.Stdout = client
	server, err := cmd.StdinPipe() // gopls ends when this closes, even if the shim is killed
	if err != nil {
		return err
	}
	err = cmd.Start()
	if err != nil {
		return err
	}
	ended := make(chan error, 2)
	go func() { ended <- cmd.Wait() }()
	go func() { ended <- relay(server, client, filepath.Join(filepath.Dir(socket), "other.go")) }()
	return <-ended
}

// relay copies messages of the language server protocol: a header with the length, and a JSON body.
func relay(server io.Writer, client io.Reader, declarations string) error {
	in := textproto.NewReader(bufio.NewReader(client))
	for {
		header, err := in.ReadMIMEHeader()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		length, err := strconv.ParseUint(header.Get("Content-Length"), 10, 31)
		if err != nil {
			return err
		}
		body := make([]byte, length)
		_, err = io.ReadFull(in.R, body)
		if err != nil {
			return err
		}
		body = withImports(body, declarations)
		_, err = fmt.Fprintf(server, "Content-Length: %d\r\n\r\n%s", len(body), body)
		if err != nil {
			return err
		}
	}
}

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

// withImports returns the message unchanged, unless it carries main.go while the file of declarations exists.
func withImports(message []byte, declarations string) []byte {
	var n notification
	err := json.Unmarshal(message, &n)
	if err != nil || !strings.HasSuffix(n.Params.Document.URI, "/main.go") {
		return message
	}
	var cell *string
	switch {
	case n.Method == "textDocument/didOpen":
		cell = &n.Params.Document.Text
	case n.Method == "textDocument/didChange" && len(n.Params.Changes) == 1:
		cell = &n.Params.Changes[0].Text
	default:
		return message
	}
	earlier, err := os.ReadFile(declarations)
	if err != nil {
		return message
	}
	*cell = addImports(*cell, earlier)
	changed, _ := json.Marshal(n) // strings and numbers
	return changed
}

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
