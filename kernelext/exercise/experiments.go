package exercise

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// The paper's three tests, and the lesson on figures.
func init() {
	define("test1 1", number(exactly(math.Log(100)/(2.0/81-2.0/121)), 0.01,
		"Take the logarithm of W(−1)/W(1). The faces are 9 and 11 away from the pole."))
	define("test1 2", choice("c", map[string]string{
		"a": "That would need exact data. Look again at the section of f_t in step 4.",
		"b": "The misfit then outweighs the penalties a thousand times more. What else is in P and Q besides signal?",
		"d": "The trust changes the linear problem of each step, but F is as weak as before.",
	}))
	define("test1 3", number(test1StepsFromRandom, 0,
		"Count every call of system.Picard, the one whose Distance is at most 1e-3 included."))

	define("test2 1", number(exactly(math.Sqrt(2*1.45*0.5)/0.03), 0.03,
		"Put t₁ into √(2t₁), set that to 0.03, and solve for N_t."))
	define("test2 2", choice("b", map[string]string{
		"a": "With six functions, is it the noise that spoils the picture, or the cut-off?",
		"c": "The functions are as many, but they now cover half the time. What becomes of t₁?",
	}))
	define("test2 3", number(test2Asymmetry, 0.02, "The mirror image at (x, y, z) is c at (x, y, −z)."))

	define("test3 1", number(exactly(math.Exp(2*math.Pi/0.8*0.7)), 0.03,
		"Find k = 2π/wavelength, and divide e^(−kd) at d = 0.3 by its value at d = 1."))
	define("test3 2", choice("a", map[string]string{
		"b": "Look at the clean curve of error against the penalties. How low does it go?",
		"c": "The penalties and the cut-off blur the picture whether or not there is noise.",
	}))
	define("test3 3", number(test3StemIntegral, 0.02,
		"Sum each field along z = 0, over all x, and divide the computed sum by the true one."))

	define("your-own-figure 1", number(exactly(8*85.0/174), 0.02, "The text shrinks by the same factor as the width."))
	define("your-own-figure 2", choice("d", map[string]string{
		"a": "The files are untouched, but Check also compares their numbers with the new computation.",
		"b": "Does the true c depend on the seed?",
		"c": "The section has two curves. Where does the second come from?",
	}))
	define("your-own-figure 3", value(judgeErrorMap, func() figure.Panel { return figure.Panel{Title: "error"} }))
}

// experimentResult reconstructs one of the paper's tests as the lessons do: 5% noise, and seed 1.
func experimentResult(c carleman.Func) *carleman.Result {
	ctx := context.Background()
	clean := must(forward.Simulate(ctx, must(forward.New(c, forward.Paper()))))
	data := must(forward.AddNoise(clean, forward.Uniform(0.05), 1))
	return must(carleman.Reconstruct(ctx, data, carleman.Options{}))
}

func test1StepsFromRandom() float64 {
	ctx, result := context.Background(), experimentResult(phantom.Test1)
	system := must(carleman.NewSystem(ctx, result.Boundary, result.Weights.Weights))
	v := system.RandomGuess(20, 1)
	for count := 1.0; ; count++ {
		if v = must(system.Picard(ctx, v)); v.Distance <= 1e-3 {
			return count
		}
	}
}

func test2Asymmetry() float64 {
	c := experimentResult(phantom.Test2).C
	return must(carleman.Compare(c, func(x, y, z float64) float64 { return c.At(x, y, -z) })).L2
}

func test3StemIntegral() float64 {
	found := must(experimentResult(phantom.Test3).C.Slice("z", 0))
	truth := carleman.Sample("c", phantom.Test3, found.Axes...)
	return floats.Sum(found.Values) / floats.Sum(truth.Values)
}

func judgeErrorMap(p figure.Panel) error {
	switch {
	case p.Map == nil || len(p.Map.Values) == 0:
		return nudge("The panel should be a heat map: start from figure.Heat.")
	case slices.Min(p.Map.Values) >= 0:
		return nudge("This map is nowhere negative. Draw the error, with its sign.")
	case p.Map.Colours != figure.Diverging:
		return nudge("An error has a sign. Name the colour map that is white at zero.")
	case p.Map.Scale != figure.Range{Min: -1, Max: 1}:
		return nudge("Fix the colour scale, from −1 to 1.")
	case len(p.Curves) == 0:
		return nudge("The outline is missing. With returns a new panel, which you must keep.")
	}
	return nil
}
