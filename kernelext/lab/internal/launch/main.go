// Command launch is what Jupyter starts. It gives GoNB an environment that does not depend on
// Jupyter's, and then becomes GoNB.
//
// It is also on GoNB's PATH under the names go and gopls. As go it adds hints to the
// compiler's messages, and as gopls it makes Shift-Tab work in a call that is not closed yet.
package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// These tell the shims where the real programs are, and the package that notebooks import with a dot.
const (
	goVariable        = "CARLEMAN_GO"
	goplsVariable     = "CARLEMAN_GOPLS"
	kernelextVariable = "CARLEMAN_KERNELEXT"
)

func main() {
	var err error
	switch filepath.Base(os.Args[0]) {
	case "go":
		err = runGo(os.Args[1:])
	case "gopls":
		err = runGopls(os.Args[1:])
	case "relay":
		err = runRelay(os.Args[1])
	default:
		err = runKernel(os.Args[1:])
	}
	status, reported := errors.AsType[exitStatus](err)
	if reported {
		os.Exit(int(status))
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "carleman kernel: %v\n", err)
		os.Exit(1)
	}
}
