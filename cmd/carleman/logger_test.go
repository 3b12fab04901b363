package main

import (
	"path/filepath"
	"testing"
)

func TestTheMessyLoggerFile(t *testing.T) {
	picture := filepath.Join(t.TempDir(), "flags.svg")
	line := "reconstruct ../../data/logger.csv --sensors ../../data/logger-layout.csv --p 30 --diffusivity 0.14 --nodes 21"
	expect(t, line, 0, "absolute temperature")
	expect(t, line+" --baseline 20 --start 14:05:00 --plot-screening "+picture, 0,
		"fits the data", "x = 7 differs from its neighbours by +0.3", "x = 3 is stuck", "x = 12 has a spike", "wrote "+picture)
	expect(t, line+" --no-screening --plot-screening "+picture, 2, "nothing to draw")
}
