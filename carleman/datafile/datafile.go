// Package datafile reads and writes measurements and results as NumPy .npz,
// MATLAB .mat (v5 to v7) and long-form .csv or .tsv files. The extension
// chooses the format. Files are written whole or not at all.
package datafile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/wholefile"
)

// Limits on what is read. They are checked before memory is allocated.
const (
	MaxValues = 1 << 26 // in one array
	MaxRows   = 1 << 24 // in a table
)

const (
	versionKey = "format_version"
	version    = 1 // also that of a file that states none
)

// The kinds of failure, for errors.Is. Data that were read but cannot be used are a measure.ErrInvalid.
var (
	// ErrFormat reports a path whose extension is not one of ours.
	ErrFormat = errors.New("the extension names no known format: use .npz, .mat, .csv or .tsv")
	// ErrVersion marks a file whose format version this release does not know.
	ErrVersion = errors.New("the file is of an unknown version")
)

// source is an open file.
type source interface {
	io.ReaderAt
	Size() int64
}

// format stores named arrays. A table stores its arrays as columns.
type format struct {
	read  func(r source, wanted layout) (arrays, error)
	write func(w io.Writer, list []array) error
	table bool
}

func formatOf(path string) (format, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".npz":
		return format{read: readNPZ, write: writeNPZ}, nil
	case ".mat":
		return format{read: readMAT, write: writeMAT}, nil
	case ".csv":
		return format{table: true, read: readTable, write: tableWriter(',')}, nil
	case ".tsv":
		return format{table: true, read: readTable, write: tableWriter('\t')}, nil
	}
	return format{}, ErrFormat
}

// CheckPath reports a path that could not be written, so that work need not be wasted on it.
func CheckPath(path string) error {
	_, err := formatOf(path)
	if err != nil {
		return inFile(path, err)
	}
	return wholefile.Check(path)
}

func inFile(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", path, err)
}

func load[T any](path string, decode func(format, source) (T, error)) (value T, err error) {
	defer func() { err = inFile(path, err) }()
	kind, err := formatOf(path)
	if err != nil {
		return value, err
	}
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return value, fmt.Errorf("%w: check the name and the folder", fs.ErrNotExist)
	} else if err != nil {
		return value, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return value, err
	}
	if !info.Mode().IsRegular() || info.Size() == 0 {
		return value, errors.New("it is empty, or not a file: save the data again")
	}
	return decode(kind, io.NewSectionReader(file, 0, info.Size()))
}

func save(path string, encode func(table bool) ([]array, error)) error {
	if err := CheckPath(path); err != nil {
		return err
	}
	kind, _ := formatOf(path)
	list, err := encode(kind.table)
	if err != nil {
		return inFile(path, err)
	}
	var content bytes.Buffer
	if err := kind.write(&content, append(list, scalar(versionKey, version))); err != nil {
		return inFile(path, err)
	}
	return wholefile.Write(path, content.Bytes())
}

// Given supplies what a file does not hold. Zero means not given. A value that
// contradicts the file is an error.
type Given struct{ P, Diffusivity float64 }

// Read reads and validates measurements.
func Read(path string, given Given) (*measure.Data, error) {
	return load(path, func(kind format, r source) (*measure.Data, error) { return decodeData(kind, r, given) })
}

func decodeData(kind format, r source, given Given) (*measure.Data, error) {
	found, err := kind.read(r, layout{axes: []string{"z", "x", "y", "t"}, values: []string{"f", "g"}, constants: []string{"p", "diffusivity", versionKey}})
	if err != nil {
		return nil, err
	}
	d, err := found.data(given)
	if err != nil {
		return nil, err
	}
	return d, d.Validate()
}

// Write writes measurements. A table holds neither p nor the diffusivity,
// so it refuses a p that varies. Files hold f and g on two open faces; other data
// are refused as measure.ErrUnsupported.
func Write(path string, d *measure.Data) error {
	if err := cmp.Or(d.Validate(), d.CheckCauchy()); err != nil {
		return inFile(path, err)
	}
	return save(path, func(table bool) ([]array, error) { return dataArrays(d, table) })
}
