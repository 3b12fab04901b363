// Command render reads a figure as a gob, and writes its PNG and its HTML as a gob.
//
// GoNB links every cell anew, and the two plotting libraries would double the
// time that takes. So they live here, in a program that is linked once.
package main

import (
	"encoding/gob"
	"fmt"
	"io"
	"os"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/live"
	"github.com/carlemanlab/carlemanlab/kernelext/printed"
)

func main() {
	if err := render(os.Stdin, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func render(in io.Reader, out io.Writer) error {
	var f figure.Figure
	if err := gob.NewDecoder(in).Decode(&f); err != nil {
		return err
	}
	sheet, err := printed.New(f)
	if err != nil {
		return err
	}
	picture, err := sheet.Preview()
	if err != nil {
		return err
	}
	fragment, err := live.HTML(f, picture)
	if err != nil {
		return err
	}
	return gob.NewEncoder(out).Encode([2][]byte{picture, []byte(fragment)})
}
