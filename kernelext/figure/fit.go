package figure

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
)

// deviations is the half-width of what counts as noise. It holds 95% of the bins.
const deviations = 2

// fitPanel draws f − p along a face at a few times. In three dimensions it takes the strip with the most signal.
func fitPanel(face string, fit carleman.Fit) Panel {
	axes := fit.Measured.Axes
	x, times := axes[0].Nodes, axes[len(axes)-1].Nodes
	strips := len(fit.Measured.Values) / len(x) / len(times)
	strip := strongest(fit.Measured.Values) / len(times) % strips
	if len(axes) == 3 {
		face += fmt.Sprintf(", $y ≈ %s$", rounded(axes[1].Nodes[strip], 2))
	}

	simulated := Curve{Name: "simulated"}
	measured := Curve{Name: "measured", Dots: true}
	noise := Curve{Name: fmt.Sprintf("±%d sd of a bin", deviations)}
	var shown []string
	for _, k := range fewOf(len(times)) {
		shown = append(shown, rounded(times[k], 2))
		for i := range x {
			bin := (i*strips+strip)*len(times) + k
			mean, spread := fit.Measured.Values[bin], deviations*fit.Noise.Values[bin]
			if math.IsNaN(mean) {
				continue
			}
			simulated.add(x[i], fit.Simulated.Values[bin])
			measured.add(x[i], mean)
			noise.add(x[i], mean-spread)
			noise.add(x[i], mean+spread)
			noise.liftPen()
		}
		simulated.liftPen()
	}
	title := fmt.Sprintf("%s, $t ≈ %s$", face, strings.Join(shown, ", "))
	return Lines(title, "x", "$f − p$, mean of a bin", simulated, measured, noise)
}

// residualPanel draws every bin of both faces, so that nothing hides between the times that fitPanel shows.
func residualPanel(fits [2]carleman.Fit) Panel {
	p := Lines("Measured − simulated, all bins", "t", "difference in $f$")
	// The noise of a bin changes with time, and little along the face.
	times := fits[0].Noise.Axes[len(fits[0].Noise.Axes)-1].Nodes
	band := Curve{
		Name: fmt.Sprintf("±%d sd of a bin", deviations), X: times, Dashed: true,
		Y: make([]float64, len(times)), Low: make([]float64, len(times)), High: make([]float64, len(times)),
	}
	variances := make([][]float64, len(times))
	for face, fit := range fits {
		dots := Curve{Name: strings.ToLower(faceNames[face]), Dots: true}
		for bin, mean := range fit.Measured.Values {
			if math.IsNaN(mean) {
				continue
			}
			k := bin % len(times)
			dots.add(times[k], mean-fit.Simulated.Values[bin])
			variances[k] = append(variances[k], fit.Noise.Values[bin]*fit.Noise.Values[bin])
		}
		p = p.With(dots)
	}
	for k, own := range variances {
		band.High[k] = deviations * math.Sqrt(floats.Sum(own)/float64(len(own)))
		band.Low[k] = -band.High[k]
	}
	return p.With(band)
}

// fewOf picks up to three of n times, evenly, ending with the last.
func fewOf(n int) []int { return slices.Compact([]int{(n - 1) / 3, 2 * (n - 1) / 3, n - 1}) }

// strongest returns the place of the value that is furthest from zero, leaving out NaN.
func strongest(values []float64) (place int) {
	size := 0.0
	for i, v := range values {
		if math.Abs(v) > size {
			size = math.Abs(v)
			place = i
		}
	}
	return place
}

// rounded writes a number for a title, with a true minus sign.
func rounded(v float64, digits int) string {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	return strings.ReplaceAll(exact(v), "-", "−")
}

func (c *Curve) add(x, y float64) {
	c.X = append(c.X, x)
	c.Y = append(c.Y, y)
}

func (c *Curve) liftPen() { c.add(math.NaN(), math.NaN()) }
