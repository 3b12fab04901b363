package figure

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// deviations is the half-width of what counts as noise. It holds 95% of the bins.
const deviations = 2

// faceFit is the fit of one quantity on one face.
type faceFit struct {
	carleman.Fit
	face string
}

// fitPanels draws each fit, and then their residuals: those of f apart from those of g, whose unit differs.
func fitPanels(fits []faceFit) (panels []Panel) {
	var byQuantity [2][]faceFit
	for _, fit := range fits {
		panels = append(panels, fitPanel(fit))
		byQuantity[fit.Quantity] = append(byQuantity[fit.Quantity], fit)
	}
	for _, alike := range byQuantity {
		if alike != nil {
			panels = append(panels, residualPanel(alike))
		}
	}
	return panels
}

// fitPanel draws the signal along a face at a few times. In three dimensions it takes the strip with the most signal.
func fitPanel(fit faceFit) Panel {
	face := fit.face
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
	signal := [2]string{measure.F: "$f − p$", measure.G: "$g − p_z$"}[fit.Quantity]
	return Lines(title, "x", signal+", mean of a bin", simulated, measured, noise)
}

// residualPanel draws every bin of the faces, so that nothing hides between the times that fitPanel shows.
func residualPanel(fits []faceFit) Panel {
	p := Lines("Measured − simulated, all bins", "t", fmt.Sprintf("difference in $%v$", fits[0].Quantity))
	// The noise of a bin changes with time, and little along the face.
	times := fits[0].Noise.Axes[len(fits[0].Noise.Axes)-1].Nodes
	band := Curve{
		Name: fmt.Sprintf("±%d sd of a bin", deviations), X: times, Dashed: true,
		Y: make([]float64, len(times)), Low: make([]float64, len(times)), High: make([]float64, len(times)),
	}
	variances := make([][]float64, len(times))
	for _, fit := range fits {
		dots := Curve{Name: strings.ToLower(fit.face), Dots: true}
		own := fit.Measured.Axes[len(fit.Measured.Axes)-1].Nodes // each face may have its own bins
		for bin, mean := range fit.Measured.Values {
			if math.IsNaN(mean) {
				continue
			}
			t := own[bin%len(own)]
			dots.add(t, mean-fit.Simulated.Values[bin])
			k := floats.NearestIdx(times, t)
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
