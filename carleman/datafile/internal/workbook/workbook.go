// Package workbook joins package datafile to package xlsx, so that only a program that imports xlsx links excelize.
package workbook

import (
	"context"
	"io"
)

// Sheet is a worksheet as tab-separated text.
type Sheet struct {
	Name string
	Text []byte
}

// Read returns the visible sheets of a workbook. It is nil unless package xlsx is imported.
var Read func(ctx context.Context, r io.ReaderAt, size int64) ([]Sheet, error)
