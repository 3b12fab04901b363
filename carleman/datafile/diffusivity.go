package datafile

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// plainName drops the case, and what separates words.
func plainName(name string) string {
	return strings.ToLower(strings.NewReplacer(" ", "", "_", "", "-", "", "/", "").Replace(name))
}

// isDiffusivity reports a name that leaves no doubt.
func isDiffusivity(name string) bool {
	names := []string{"diffusivity", "thermaldiffusivity", "diffusioncoefficient", "diffusionconstant", "diffcoeff"}
	return name == "D" || slices.Contains(names, plainName(name))
}

// mayBeDiffusivity also reports names with other common meanings: κ is often the conductivity, α an expansion.
func mayBeDiffusivity(name string) bool {
	name = plainName(name[strings.LastIndex(name, ".")+1:])
	names := []string{"d", "a", "k", "α", "κ", "nu", "chi", "deff", "dcoef"}
	return slices.Contains(names, name) || strings.Contains(name, "diff") ||
		strings.HasPrefix(name, "alpha") || strings.HasPrefix(name, "kappa")
}

// diffusivity takes D from the array of that name, from what is given, or from a synonym, in that order.
func (job *reading) diffusivity(all arrays, given float64) (float64, error) {
	if all.has("diffusivity") {
		return all.positive("diffusivity", given)
	}
	var candidates []string
	value, from := given, "--diffusivity"
	for _, name := range slices.Sorted(maps.Keys(all)) {
		a := all[name]
		sure := isDiffusivity(name) && len(a.values) == 1 && a.unusable == "" && parseUnit(job.units[name]).mayBeRate()
		switch {
		case sure && value == 0:
			own, err := all.positive(name, 0)
			if err != nil {
				return 0, err
			}
			value, from = own, name
			job.units["diffusivity"] = job.units[name]
		case sure && math.Abs(a.values[0]/value-1) > agreement:
			job.note(AssumedDiffusivity, "D = %g was taken from %s, but the file says %s = %g: remove the wrong one",
				value, from, name, a.values[0])
		case mayBeDiffusivity(name):
			candidates = append(candidates, fmt.Sprintf("%.40q", name))
		}
	}
	if value != 0 {
		return value, nil
	}
	hint := ""
	if len(candidates) > 0 {
		hint = fmt.Sprintf("; the file holds %s, which may be it", strings.Join(candidates, " and "))
	}
	job.note(AssumedDiffusivity, "D = 1 was assumed%s: give --diffusivity in the units of z and t "+
		"(Given.Diffusivity in Go), or save one number under the name diffusivity", hint)
	return 1, nil
}

func (all arrays) positive(name string, given float64) (float64, error) {
	value, err := all.constant(name, given)
	if err == nil && value == 0 {
		return 0, errors.New("the diffusivity is 0: give a positive number")
	}
	return value, err
}
