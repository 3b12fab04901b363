package datafile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/formula"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// ParseCondition reads the condition on a face, whose outward normal is n:
//
//	open                   the medium goes on
//	insulated              ∂u/∂n = 0
//	held                   u = p
//	flux:Q                 ∂u/∂n = Q, a number or a formula in x, y and t
//	convective:H,AMBIENT   ∂u/∂n = −H·(u − AMBIENT)
//	measured               the data on the face drive it
//
// A flux that varies is sampled on the axes x, (y,) t. No other condition needs them.
func ParseCondition(text string, axes ...field.Axis) (measure.Condition, error) {
	p, err := parsePhrase(text)
	if err != nil {
		return measure.Condition{}, err
	}
	return p.on(axes)
}

// CheckCondition reports text that is no condition, before the axes are known.
func CheckCondition(text string) error {
	_, err := parsePhrase(text)
	return err
}

// ParseSides reads the condition on the sides: open or insulated.
func ParseSides(text string) (insulated bool, _ error) {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "open":
		return false, nil
	case "insulated":
		return true, nil
	}
	return false, fmt.Errorf("the sides cannot be %.40q: choose open or insulated", text)
}

// phrase is a condition whose flux is still a formula.
type phrase struct {
	condition measure.Condition
	flux      field.Func
	uses      []string // the variables of the flux
}

var kindsByName = map[string]measure.Kind{
	"open": measure.Open, "insulated": measure.Insulated, "held": measure.Held,
	"flux": measure.Flux, "convective": measure.Convective, "measured": measure.Measured,
}

func parsePhrase(text string) (p phrase, err error) {
	name, argument, hasArgument := strings.Cut(text, ":")
	kind, known := kindsByName[strings.ToLower(strings.TrimSpace(name))]
	p.condition.Kind = kind
	switch {
	case !known:
		err = fmt.Errorf("there is no condition %.40q: "+
			"choose open, insulated, held, flux:Q, convective:H,AMBIENT or measured", text)
	case kind == measure.Flux && strings.TrimSpace(argument) == "":
		err = errors.New("the flux is not given: write flux:Q, with Q a number or a formula in x, y and t")
	case kind == measure.Flux:
		p.flux, p.uses, err = parseFlux(argument)
	case kind == measure.Convective:
		p.condition.H, p.condition.Ambient, err = parseConvective(argument)
	case hasArgument:
		err = fmt.Errorf("%v takes no value: drop the colon and what follows it", kind)
	}
	return p, err
}

// parseFlux tries a plain number first, since a formula cannot hold one of over 18 digits before the point.
func parseFlux(text string) (_ field.Func, uses []string, _ error) {
	q, ok := finiteNumber(text)
	if ok {
		return func(_, _, _ float64) float64 { return q }, nil, nil
	}
	return formula.OnFace(text)
}

func parseConvective(text string) (h, ambient float64, _ error) {
	first, second, _ := strings.Cut(text, ",")
	h, hasH := finiteNumber(first)
	ambient, hasAmbient := finiteNumber(second)
	if !hasH || !hasAmbient || h <= 0 {
		return 0, 0, errors.New("write convective:H,AMBIENT with two numbers, H positive, such as convective:1,20")
	}
	return h, ambient, nil
}

func finiteNumber(text string) (float64, bool) {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return v, err == nil && !isNotFinite(v)
}

func isNotFinite(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }

// on samples the flux, if there is one.
func (p phrase) on(axes []field.Axis) (measure.Condition, error) {
	c := p.condition
	if p.flux == nil {
		return c, nil
	}
	for _, name := range p.uses {
		if !slices.ContainsFunc(axes, func(axis field.Axis) bool { return axis.Name == name }) {
			return c, fmt.Errorf("the flux depends on %s, and the face has no such axis: take %[1]s out of it", name)
		}
	}
	c.Flux = field.Constant(p.flux(0, 0, 0))
	if len(p.uses) > 0 {
		c.Flux = field.Sample("flux", p.flux, axes...)
	}
	if err := c.Flux.Validate(); err != nil {
		return c, err
	}
	bad := slices.IndexFunc(c.Flux.Values, isNotFinite)
	if bad >= 0 {
		x, _, t := c.Flux.Position(bad)
		return c, fmt.Errorf("the flux is %g at x = %g, t = %g: give one that is finite", c.Flux.Values[bad], x, t)
	}
	return c, nil
}

// conditionText is what ParseCondition reads back exactly. A flux that is sampled is only named.
func conditionText(c measure.Condition) string {
	switch {
	case c.Kind == measure.Convective:
		return fmt.Sprintf("%v:%g,%g", c.Kind, c.H, c.Ambient)
	case c.Kind == measure.Flux && !isSampled(c):
		return fmt.Sprintf("%v:%g", c.Kind, c.Flux.Values[0])
	}
	return c.Kind.String()
}

func isSampled(c measure.Condition) bool { return c.Kind == measure.Flux && len(c.Flux.Axes) > 0 }
