package datafile

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// spellings lists the ways to write each unit that is known, in lower case.
var spellings = map[string]string{
	"m": "m meter meters metre metres", "cm": "cm", "mm": "mm millimeter millimeters millimetre millimetres",
	"µm": "µm μm um micron microns", "nm": "nm", "km": "km", "in": "in inch inches", "ft": "ft feet",
	"s": "s sec secs second seconds", "ms": "ms msec", "µs": "µs μs us", "min": "min minute minutes",
	"h": "h hr hour hours", "d": "d day days",
	"K": "k kelvin", "mK": "mk", "°C": "°c ºc ℃ c degc oc celsius", "°F": "°f ºf ℉ f degf fahrenheit",
	"W": "w", "kW": "kw", "V": "v", "mV": "mv", "mol": "mol", "mmol": "mmol", "kg": "kg",
}

var (
	lengths   = []string{"m", "cm", "mm", "µm", "nm", "km", "in", "ft"}
	durations = []string{"s", "ms", "µs", "min", "h", "d"}

	plainSigns = strings.NewReplacer("²", "2", "³", "3", "⁴", "4", "¹", "1", "⁻", "-", "−", "-", "**", "", "^", "",
		"{", "", "}", "", "deg ", "deg", "° ", "°", "/", " / ", "*", " ", "·", " ", "⋅", " ", " per ", " / ")
	powerOfUnit = regexp.MustCompile(`^(\D+?)(-?\d)?$`)
)

// canonical returns the usual symbol of a simple unit, and other text as it is.
func canonical(text string) string {
	plain := strings.TrimSpace(plainSigns.Replace(strings.ToLower(text)))
	for symbol, ways := range spellings {
		if slices.Contains(strings.Fields(ways), plain) {
			return symbol
		}
	}
	return text
}

// unit holds the power of each symbol. It is nil if the unit is absent or not understood.
type unit map[string]int

// parseUnit reads "K/m", "°C m^-1" or "mm²/s". It is for differences, in which °C is K.
func parseUnit(text string) unit {
	u := unit{}
	sign := 1
	for word := range strings.FieldsSeq(plainSigns.Replace(text)) {
		if word == "/" {
			sign = -1
		}
		if word == "/" || word == "1" {
			continue
		}
		parts := powerOfUnit.FindStringSubmatch(word)
		if parts == nil || spellings[canonical(parts[1])] == "" {
			return nil
		}
		power, err := strconv.Atoi(parts[2])
		if err != nil {
			power = 1
		}
		u[strings.Replace(canonical(parts[1]), "°C", "K", 1)] += sign * power
	}
	if len(u) == 0 {
		return nil
	}
	return u
}

// times returns u·vⁿ, or nil if either is unknown.
func (u unit) times(v unit, n int) unit {
	if u == nil || v == nil {
		return nil
	}
	product := maps.Clone(u)
	for symbol, power := range v {
		product[symbol] += n * power
	}
	maps.DeleteFunc(product, func(_ string, power int) bool { return power == 0 })
	return product
}

// clashes reports whether u measures one of a family of units, such as lengths, by another than v does.
func (u unit) clashes(v unit, family []string) bool {
	return v != nil && slices.ContainsFunc(family, func(symbol string) bool { return u[symbol] != 0 && v[symbol] == 0 })
}

// mayBeRate reports a unit that is unknown, or is an area over a time.
func (u unit) mayBeRate() bool {
	area := slices.ContainsFunc(lengths, func(symbol string) bool { return u[symbol] == 2 })
	perTime := slices.ContainsFunc(durations, func(symbol string) bool { return u[symbol] == -1 })
	return u == nil || area && perTime
}

// checkUnits refuses units that disagree. Nothing is converted.
func checkUnits(units map[string]string) error {
	disagree := func(a, b, remedy string) error {
		return fmt.Errorf("the header gives %s in %.20q and %s in %.20q: %s", a, units[a], b, units[b], remedy)
	}
	for _, pair := range [][2]string{{"x", "z"}, {"y", "z"}, {"x", "y"}, {"p", "f"}} {
		a, b := units[pair[0]], units[pair[1]]
		if a != "" && b != "" && canonical(a) != canonical(b) {
			return disagree(pair[0], pair[1], "convert them to one unit")
		}
	}
	f, g, diffusivity := parseUnit(units["f"]), parseUnit(units["g"]), parseUnit(units["diffusivity"])
	if (g["W"] > 0 || g["kW"] > 0) && f["W"] == 0 && f["kW"] == 0 {
		return fmt.Errorf("the header gives g in %.20q, a heat flux: g is u_z, "+
			"so divide the flux along z by minus the conductivity", units["g"])
	}
	axis := "z"
	if units["z"] == "" {
		axis = "x"
	}
	length := parseUnit(units[axis])
	const gradient = "convert g to the unit of f over that of z"
	ratio := f.times(length, -1)
	switch {
	case g != nil && ratio != nil && maps.Equal(g, ratio):
	case g.clashes(length, lengths):
		return disagree("g", axis, gradient)
	case g != nil && ratio != nil, f.clashes(g, []string{"K", "mK", "°F", "V", "mV"}):
		return disagree("g", "f", gradient)
	}
	const rate = "convert it to the unit of z, squared, over that of t"
	if !diffusivity.mayBeRate() {
		return fmt.Errorf("the header gives the diffusivity in %.20q: it is an area over a time, "+
			"for heat the conductivity over density and specific heat", units["diffusivity"])
	}
	if diffusivity.clashes(length, lengths) {
		return disagree("diffusivity", axis, rate)
	}
	if diffusivity.clashes(parseUnit(units["t"]), durations) {
		return disagree("diffusivity", "t", rate)
	}
	return nil
}
