package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman"
)

func TestFlagsOfTheInput(t *testing.T) {
	text := "x,z,time,f (°C),g\n"
	for n := range 2 * 5 * 20 {
		text += fmt.Sprintf("%d,%d,09:00:%02d,%d,0\n", n/20%5, n/100*3, n%20, 40+n%20)
	}
	path := filepath.Join(t.TempDir(), "d.txt")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		flags string
		p, f  float64 // at t = 0
		kinds string
	}{
		{flags: "--p 40", p: 40, f: 40, kinds: "[assumed-diffusivity baseline]"},
		{flags: "--p 40 --baseline 0 --diffusivity 1 --start 2", p: 40, f: 42, kinds: "[]"},
		{flags: "--p 0 --baseline 37 --diffusivity 1 --start 09:00:05", p: -37, f: 8, kinds: "[]"},
	} {
		var in input
		flags := flag.NewFlagSet("", flag.ContinueOnError)
		in.declare(flags)
		if err := flags.Parse(strings.Fields(c.flags)); err != nil {
			t.Fatal(err)
		}
		d, warnings, err := in.read(t.Context(), path, nil)
		if err != nil {
			t.Fatal(err)
		}
		var kinds []carleman.WarningKind
		for _, w := range warnings {
			kinds = append(kinds, w.Kind)
		}
		if d.P.Values[0] != c.p || d.F[0].At(0, 0) != c.f || fmt.Sprint(kinds) != c.kinds {
			t.Errorf("%s: p = %v, f = %g, warnings %v", c.flags, d.P, d.F[0].At(0, 0), kinds)
		}
	}
}

func TestOnlyALongReadShowsProgress(t *testing.T) {
	var status strings.Builder
	meter := newReadMeter(&status, "d.csv")
	meter.show("reading", 1, 10)
	meter.last = meter.last.Add(-meter.pause)
	meter.show("reading", 4, 10)
	meter.erase()
	if status.String() != "reading d.csv: 40%\n" {
		t.Errorf("got %q", status.String())
	}
}
