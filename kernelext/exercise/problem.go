package exercise

import (
	"math"
	"slices"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

// The exercises of part I, the problem: lessons 0 to 3.
func init() {
	define("start-here 1", number(exactly(math.Log(3.0/2)/0.5), 0.01,
		"Solve u_t = cu from u = 2, and then ask that u be 3 at t = 0.5."))
	define("start-here 2", choice("b", map[string]string{
		"a": "More noise does cost something. Try it, and compare with step 5.",
		"c": "That would hold if all of the error came from the noise. Does it?",
		"d": "Each face is sampled over 300,000 times, so much of the noise averages out.",
	}))
	define("start-here 3", value(judgeHiddenSink, func() *carleman.Field {
		return carleman.Sample("c", phantom.Test1, carleman.Span("x", -1, 1, 21), carleman.Span("z", -1, 1, 21))
	}))

	define("go-primer 1", choice("c", map[string]string{
		"a": "Does b := a[1:3] copy the numbers, or share them?",
		"b": "b[0] is the first element of b. Which element of a is that?",
		"d": "Indices start at 0, and b starts at a[1].",
	}))
	define("go-primer 2", number(exactly(2.0/(81-1)), 1e-9,
		"Both sides of the division are whole numbers. Convert before you divide."))
	define("go-primer 3", value(judgePrimerRMS, func() func([]float64) float64 { return slices.Max[[]float64] }))

	define("why-it-is-hard 1", number(exactly(math.Log(100)/(4*math.Pi)), 0.02,
		"Find k for four waves, and solve exp(−ks) = 1/100 for s."))
	define("why-it-is-hard 2", choice("a", map[string]string{
		"b": "Noise moves the bottom of a valley a little. Did it make the second valley?",
		"c": "Smaller steps still go downhill. What lies between 4 and 2?",
	}))
	define("why-it-is-hard 3", function(func(ratio float64) float64 { return 9 / (ratio * ratio) },
		[]float64{0.1, 0.05, 0.002}, 0.01, "Solve ratio × √n = 3 for n."))

	define("forward-problem 1", number(exactly(0.5/(0.0125*0.0125/4)), 0.001,
		"In two dimensions the longest step is h²/4, and h is now 0.0125."))
	define("forward-problem 2", choice("b", map[string]string{
		"a": "The error in space is zero here, but the error in time is not.",
		"c": "That is the rule for a central difference. The step in time is one-sided.",
	}))
	define("forward-problem 3", value(judgeCentralSlope, func() func([]float64, int, float64) float64 {
		return func(u []float64, j int, h float64) float64 { return (u[j+1] - u[j]) / h }
	}))
}

// judgeHiddenSink accepts a fair reconstruction of the sink that lesson 0 describes.
func judgeHiddenSink(found *carleman.Field) error {
	sink := phantom.Bump{Z: -0.3, Width: 0.8, Thickness: 0.6, Height: -2}
	accuracy, err := carleman.Compare(found, sink.At)
	if err != nil {
		return err
	}
	if !(accuracy.L2 < 0.3) {
		return nudge("This is not a picture of the sink. Set both Z and Height, and leave the rest.")
	}
	return nil
}

// judgePrimerRMS tries a root mean square on slices of two lengths.
func judgePrimerRMS(rms func([]float64) float64) error {
	for _, values := range [][]float64{{3, -4}, {1, 2, -2, 0.5, 7}} {
		given, sum := slices.Clone(values), 0.0
		for _, v := range values {
			sum += v * v
		}
		want := math.Sqrt(sum / float64(len(values)))
		if err := compare(rms(given), want, 1e-9, "Square, take the mean, and then the root."); err != nil {
			return err
		}
		if !slices.Equal(given, values) {
			return nudge("The number is right, but your function changed its caller's slice.")
		}
	}
	return nil
}

// judgeCentralSlope tries a difference formula on a parabola, for which the central one is exact.
func judgeCentralSlope(slope func([]float64, int, float64) float64) error {
	for _, h := range []float64{0.5, 0.1} {
		parabola := []float64{0, h * h, 4 * h * h, 9 * h * h, 16 * h * h}
		for j := 1; j <= 3; j++ {
			const hint = "That was on u = z². Use both neighbours: how far apart are they?"
			if err := compare(slope(parabola, j, h), 2*float64(j)*h, 1e-9, hint); err != nil {
				return err
			}
		}
	}
	return nil
}
