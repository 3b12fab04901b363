package exercise

import "math"

// The exercises of lesson 26.
func init() {
	define("planning 1", number(exactly(math.Exp(2*2*math.Pi*2/10)), 0.02,
		"Find by what factor the ripple fades over the extra depth. How does R grow with the number of readings?"))
	define("planning 2", choice("b", map[string]string{
		"a": "The time that heat needs is not proportional to the distance.",
		"c": "That allows for the thickness alone. The diffusivity has changed too.",
		"d": "A higher diffusivity brings the heat sooner, not later.",
	}))
	define("planning 3", function(func(depth float64) float64 {
		return math.Ceil(40*math.Log(1000)/(math.Pi*depth)) + 1
	}, []float64{2, 5, 12}, 0, "Round the number of gaps up, and remember that there is a sensor at each end."))
}
