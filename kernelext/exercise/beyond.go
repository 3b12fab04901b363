package exercise

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

// The exercises of lessons 18 to 22.
func init() {
	define("refinement 1", number(exactly(2*math.Pi*0.3*2), 0.01,
		"Only the thin rim has a gradient. Multiply its area by the slope there."))
	define("refinement 2", choice("c", map[string]string{
		"a": "Heat crosses the faces, so the sensors feel what lies outside them too.",
		"b": "Could a c that is too high on both sides of the faces still match the measured warming?",
	}))
	define("refinement 3", value(judgeBoundedLetter, func() *carleman.Field { return carleman.Constant(2) }))

	define("uncertainty 1", number(exactly(math.Hypot(0.06, 0.04/math.Sqrt(16))), 0.005,
		"Averaging shrinks only one of the two parts, and the parts add as squares."))
	define("uncertainty 2", choice("b", map[string]string{
		"a": "The peak is lower, but look at the area over which the point is spread.",
		"c": "The spread is wider, but look at its height.",
	}))
	define("uncertainty 3", value(judgeMirroredBox, func() field.Region { return field.Region{} }))

	define("three-dimensions 1", number(exactly(82*1.5*8*(12*12*10)*(12*12*10)/1e9), 0.03,
		"Count the numbers in one matrix, then the matrices, then the bytes. A gigabyte is 1e9 bytes."))
	define("three-dimensions 2", choice("a", map[string]string{
		"b": "Each axis is chosen on its own. How do these data vary along y?",
		"c": "The rule keeps only functions that lower the mismatch by more than noise would.",
	}))
	define("three-dimensions 3", value(judgeHalfHeightShare, func() func([]float64) float64 {
		return func([]float64) float64 { return 0.5 }
	}))

	define("your-own-data 1", number(exactly(400/0.5), 0.01,
		"Heat flows from warm to cold. If it leaves downwards, does u rise or fall with z?"))
	define("your-own-data 2", choice("d", map[string]string{
		"a": "c is a rate, so its value depends on the unit of time.",
		"b": "Does u grow by more in a minute, or in a second?",
		"c": "u_t and cu have the same unit. How many powers of time does that leave in c?",
	}))
	define("your-own-data 3", value(judgeDroppedSensor, func() *mat.Dense { return mat.NewDense(21, 101, nil) }))

	define("blood-perfusion 1", number(exactly(0.5*0.02*0.02/(0.5/3.8e6)/60), 0.03,
		"L is half the thickness, in metres, and the answer is in minutes."))
	define("blood-perfusion 2", choice("b", map[string]string{
		"a": "The rate of warming is as measured, but you divide it by a different u.",
		"c": "The tissue seems further from the blood's temperature, yet warms no faster.",
	}))
	define("blood-perfusion 3", function(
		func(u float64) float64 { return -3.8e6 / 4e6 * math.Log(u/-10) / 360 }, []float64{-7, -3, -9.5}, 0.01,
		"Solve u = p·exp(ct) for c, and then convert c to ω."))
}

func judgeBoundedLetter(c *carleman.Field) error {
	if low, high := floats.Min(c.Values), floats.Max(c.Values); low < 0 || high > 1 {
		return nudgef("Your c runs from %.3g to %.3g. Give the fit both bounds.", low, high)
	}
	if e := must(carleman.CompareCells(c, phantom.Test3)).L2; !(e < 0.18) {
		return nudgef("The error is %.2f, and can be lower. Keep the edges prior, and put the bounds in the fit.", e)
	}
	return nil
}

func judgeMirroredBox(r field.Region) error {
	if r.X == nil || *r.X != (field.Interval{Lo: -0.8, Hi: 0.8}) {
		return nudge("Give X the limits of the large box.")
	}
	if r.Z == nil || *r.Z != (field.Interval{Lo: -0.8, Hi: 0}) {
		return nudge("Reflect the large box in z = 0, and put the lower limit of Z first.")
	}
	return nil
}

func judgeHalfHeightShare(share func([]float64) float64) error {
	return compare(share([]float64{0.6, -3.5, 4, 2.5, 1, 0, 3, 1.9}), 3.0/8, 1e-9,
		"That was on eight test values. Compare each with half of the largest, and return a share between 0 and 1.")
}

func judgeDroppedSensor(f *mat.Dense) error {
	const faulty = 10
	for row := range f.RawMatrix().Rows {
		samples := f.RawRowView(row)
		if row != faulty && floats.HasNaN(samples) {
			return nudgef("Row %d is a sound sensor: keep its samples.", row)
		}
		if row == faulty && floats.Count(math.IsNaN, samples) < len(samples) {
			return nudge("The faulty sensor still has samples. Mark every one of them as missing.")
		}
	}
	return nil
}
