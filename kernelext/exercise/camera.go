package exercise

import (
	"math"

	"github.com/carlemanlab/carlemanlab/carleman/refine"
)

// The exercises of lesson 25.
func init() {
	define("thermal-camera 1", number(exactly(2*0.5/4e6/(0.02*0.02)), 0.02,
		"Find p_zz/p at z = 0, with lengths in metres. Then remember that ω is not quite −c."))
	define("thermal-camera 2", choice("c", map[string]string{
		"a": "D multiplies Δu. What is Δu in this experiment?",
		"b": "Solve the equation for a uniform c, and look for D in the answer.",
	}))
	define("thermal-camera 3", value(judgeCameraOffsets, func() []refine.Estimate {
		return []refine.Estimate{{Name: "diffusivity"}}
	}))
}

// judgeCameraOffsets wants offsets of about the size of the lesson's stripes, 0.1·sin(row²).
func judgeCameraOffsets(estimates []refine.Estimate) error {
	for _, e := range estimates {
		if e.Name == "offsets" {
			return compare(e.Value, 0.1/math.Sqrt2, 0.25, "Fit the striped data, as an excess over 37 °C.")
		}
	}
	return nudge("The offsets are not among these estimates. Which field of refine.Unknowns asks for them?")
}
