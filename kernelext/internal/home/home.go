// Package home locates the private folder that holds tools and kept results.
package home

import (
	"fmt"
	"os"
	"path/filepath"
)

// Variable is the environment variable that moves the folder.
const Variable = "CARLEMAN_HOME"

// Renderer is the program that draws figures for a cell, and RendererVariable
// the environment variable that holds the path of a compiled copy.
const (
	Renderer         = "github.com/carlemanlab/carlemanlab/kernelext/internal/render"
	RendererVariable = "CARLEMAN_RENDERER"
)

// HeadlessVariable is set where no browser is attached, so that a live cell need not wait to find that out.
const HeadlessVariable = "CARLEMAN_HEADLESS"

// EChartsVersion is the release that is installed there, and asked of the CDN otherwise.
const EChartsVersion = "5.6.0"

// Dir returns the folder, which need not exist yet.
func Dir() (string, error) {
	if dir := os.Getenv(Variable); dir != "" {
		return filepath.Abs(dir)
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("there is no cache folder (%w): set %s to a folder for Carleman Lab's own files", err, Variable)
	}
	return filepath.Join(cache, "carlemanlab"), nil
}
