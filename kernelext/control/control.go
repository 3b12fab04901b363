// Package control describes the sliders and menus that kernelext.Live binds to a function.
package control

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// Control is a slider or a menu. It has a fixed number of positions, and stands at one of them.
type Control struct {
	name    string
	values  []float64
	options []string // of a menu
	at      int
	err     error
}

// intervals is about how many steps a slider has.
const intervals = 100

// Slider returns a slider from lo to hi that starts at start.
func Slider(name string, lo, hi, start float64) *Control {
	// Round steps give round values.
	step := math.Pow(10, math.Floor(math.Log10((hi-lo)/(intervals/5))))
	return newSlider(name, lo, hi, start, intervals, func(share float64) float64 {
		return round(math.Round((lo+share*(hi-lo))/step)*step, 12)
	})
}

// LogSlider is Slider for a positive value that runs over several powers of ten.
func LogSlider(name string, lo, hi, start float64) *Control {
	if !(lo > 0) {
		return &Control{name: name, err: fmt.Errorf("it starts at %g: give a log scale positive ends", lo)}
	}
	return newSlider(name, lo, hi, start, intervals, func(share float64) float64 {
		return round(lo*math.Pow(hi/lo, share), 2)
	})
}

// IntSlider is Slider for a whole number.
func IntSlider(name string, lo, hi, start int) *Control {
	return newSlider(name, float64(lo), float64(hi), float64(start), min(hi-lo, 10*intervals), func(share float64) float64 {
		return math.Round(float64(lo) + share*float64(hi-lo))
	})
}

func round(v float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	return rounded + 0 // which turns −0 into 0
}

// newSlider has its two ends and its start among its positions.
func newSlider(name string, lo, hi, start float64, steps int, valueAt func(share float64) float64) *Control {
	c := &Control{name: name, values: []float64{lo, start, hi}}
	if !(lo < hi && lo <= start && start <= hi) || math.IsInf(hi-lo, 0) {
		c.err = fmt.Errorf("it runs from %g to %g and starts at %g: give finite ends, lower first, "+
			"and a start between them", lo, hi, start)
		return c
	}
	for k := 1; k < steps; k++ {
		c.values = append(c.values, max(lo, min(valueAt(float64(k)/float64(steps)), hi)))
	}
	slices.Sort(c.values)
	c.values = slices.Compact(c.values)
	c.at = slices.Index(c.values, start)
	return c
}

// Menu returns a choice among options, which starts at the first.
func Menu(name string, options ...string) *Control {
	c := &Control{name: name, options: slices.Clone(options)}
	for i := range options {
		c.values = append(c.values, float64(i))
	}
	return c
}

// Validate reports a control that cannot be drawn.
func (c *Control) Validate() error {
	switch {
	case c == nil:
		return errors.New("control: the control is nil: make it with Slider, LogSlider, IntSlider or Menu")
	case c.err != nil:
		return fmt.Errorf("control: slider %q: %w", c.name, c.err)
	case len(c.values) == 0:
		return fmt.Errorf("control: %q has no options: make it with Slider, or give Menu at least one", c.name)
	}
	return nil
}

// Value returns where a slider stands, or the number of a menu's option, counted from 0.
func (c *Control) Value() float64 {
	if len(c.values) == 0 {
		return math.NaN()
	}
	return c.values[c.at]
}

// Int returns Value as a whole number.
func (c *Control) Int() int { return int(math.Round(c.Value())) }

// Text returns the option that is chosen, or a slider's value as it is shown.
func (c *Control) Text() string {
	if len(c.values) == 0 {
		return ""
	}
	return c.label(c.at)
}

func (c *Control) label(position int) string {
	if c.options != nil {
		return c.options[position]
	}
	return strconv.FormatFloat(c.values[position], 'g', 6, 64)
}

func (c *Control) String() string { return c.name + " = " + c.Text() }

// State is what a front end needs to draw a control.
type State struct {
	Name     string
	Labels   []string // one for each position
	Position int
	Menu     bool
}

// State returns the control as it stands.
func (c *Control) State() State {
	s := State{Name: c.name, Position: c.at, Menu: c.options != nil}
	for position := range c.values {
		s.Labels = append(s.Labels, c.label(position))
	}
	return s
}

// Move puts the control at one of its positions, or at the nearest end.
func (c *Control) Move(position int) { c.at = max(0, min(position, len(c.values)-1)) }
