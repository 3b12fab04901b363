// Package carlemanlab bundles the library's source and the course, so that the
// carleman command works without a checkout. The method is in package carleman.
package carlemanlab

import "embed"

// Source holds all that a notebook's kernel compiles, the course and the manual.
//
//go:embed go.mod go.sum carleman kernelext data docs notebooks/*.ipynb
var Source embed.FS
