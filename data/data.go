// Package data holds the paper's published results. The sample inputs of the course lie beside it.
package data

import _ "embed"

// Paper is paper.json.
//
//go:embed paper.json
var Paper string
