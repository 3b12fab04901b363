// Package datafile reads and writes measurements and results as NumPy .npz,
// MATLAB .mat (v5 to v7) and .csv or .tsv tables. It also reads tables from .txt
// and .dat and, with package xlsx, from .xlsx. The extension chooses the format.
// Files are written whole or not at all.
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
	// plainVersion is that of results, of f and g on two open faces, and of a file that states none.
	plainVersion = 1
	// slabVersion is that of all other data. A release that would overlook their conditions refuses it.
	slabVersion = 2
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
	read   func(job *reading, r source) (arrays, error)
	write  func(w io.Writer, list []array) error
	table  bool
	packed bool // a table that is not text
}

// readerOf adds the formats that are only read.
func readerOf(path string) (format, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".txt", ".dat":
		return format{table: true, read: readTable}, nil
	case ".xlsx", ".xlsm":
		return format{table: true, packed: true, read: readWorkbook}, nil
	}
	kind, err := formatOf(path)
	if err != nil {
		return kind, fmt.Errorf("%w; tables are also read from .txt, .dat and .xlsx", err)
	}
	return kind, nil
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

func load[T any](job *reading, path string, decode func(format, source) (T, error)) (value T, err error) {
	defer func() { err = inFile(path, err) }()
	kind, err := readerOf(path)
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
	value, err = decode(kind, job.watch(io.NewSectionReader(file, 0, info.Size())))
	// To a reader, a cancelled file looks cut short.
	return value, cmp.Or(job.ctx.Err(), err)
}

func save(path string, version float64, encode func(table bool) ([]array, error)) error {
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

// Write writes measurements, with their conditions. A table holds p and the diffusivity as constant
// columns, so it refuses a p that varies. It also refuses a flux that is sampled on a grid of its own.
func Write(path string, d *measure.Data) error {
	if err := d.Validate(); err != nil {
		return inFile(path, err)
	}
	version := float64(slabVersion)
	if isPlain(d) {
		version = plainVersion
	}
	return save(path, version, func(table bool) ([]array, error) { return dataArrays(d, table) })
}
