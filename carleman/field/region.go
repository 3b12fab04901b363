package field

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
)

// ErrRegion marks a region that is malformed, or that holds no part of a field's grid.
var ErrRegion = errors.New("carleman: the region cannot be used")

func badRegion(format string, args ...any) error {
	return fault.Errorf(ErrRegion, "carleman: the region "+format, args...)
}

// Interval runs from Lo to Hi. Either may be infinite.
type Interval struct{ Lo, Hi float64 }

// Region is a part of the box. Its zero value is all of it.
type Region struct {
	// X, Y and Z are the limits along each axis. Nil is no limit.
	X, Y, Z *Interval
	// Weight, if given, weighs each point within the limits. It must not be negative. It may jump, but a
	// part that is thinner than a quarter of a cell may be missed, unless the limits frame it.
	Weight Func
}

// Where returns the region of the points that pass a test.
func Where(inside func(x, y, z float64) bool) Region {
	return Region{Weight: func(x, y, z float64) float64 {
		if inside != nil && inside(x, y, z) {
			return 1
		}
		return 0
	}}
}

var regionAxes = []string{"x", "y", "z"}

// limits follows regionAxes.
func (r *Region) limits() []**Interval { return []**Interval{&r.X, &r.Y, &r.Z} }

// ParseRegion reads a box such as "x=-0.5:0.5,z=0:0.6". A limit may be left out, as in "z=0:".
func ParseRegion(text string) (Region, error) {
	var r Region
	for part := range strings.SplitSeq(text, ",") {
		name, ends, hasName := strings.Cut(part, "=")
		lo, hi, hasEnds := strings.Cut(ends, ":")
		if !hasName || !hasEnds {
			return Region{}, badRegion("has %q: write AXIS=LO:HI for each axis, as in x=-0.5:0.5,z=0:0.6", part)
		}
		name = strings.ToLower(strings.TrimSpace(name))
		axis := slices.Index(regionAxes, name)
		if axis < 0 {
			return Region{}, badRegion("names the axis %q: choose from x, y and z", name)
		}
		slot := r.limits()[axis]
		if *slot != nil {
			return Region{}, badRegion("limits %s twice: give each axis once", name)
		}
		*slot = &Interval{Lo: parseLimit(lo, math.Inf(-1)), Hi: parseLimit(hi, math.Inf(1))}
		if math.IsNaN((*slot).Lo) || math.IsNaN((*slot).Hi) {
			return Region{}, badRegion("limits %s by %q: give two numbers, as in %[1]s=0:0.6", name, ends)
		}
	}
	if err := r.checkLimits(); err != nil {
		return Region{}, err
	}
	return r, nil
}

// parseLimit returns NaN for what is not a number.
func parseLimit(text string, absent float64) float64 {
	text = strings.TrimSpace(text)
	if text == "" {
		return absent
	}
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

func (r Region) checkLimits() error {
	for axis, slot := range r.limits() {
		own := *slot
		if own != nil && !(own.Lo < own.Hi) {
			return badRegion("is empty, since %s runs from %g to %g: give a lower limit, and then a higher one",
				regionAxes[axis], own.Lo, own.Hi)
		}
	}
	return nil
}

// String writes the limits as ParseRegion reads them.
func (r Region) String() string {
	var parts []string
	for axis, slot := range r.limits() {
		if *slot != nil {
			parts = append(parts, fmt.Sprintf("%s=%g:%g", regionAxes[axis], (*slot).Lo, (*slot).Hi))
		}
	}
	text := strings.Join(parts, ",")
	if text == "" {
		text = "the whole box"
	}
	if r.Weight != nil {
		text += ", weighted"
	}
	return text
}
