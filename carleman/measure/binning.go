package measure

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/smooth"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// Binning averages the pixels of a camera into about 33 × 33 bins. Heat has
// blurred all finer detail, so the means keep what the pixels say about c.
// A nil Binning leaves data and noise as they are.
type Binning struct {
	pixels, bins Geometry
	axes         [2]binAxis
	sensors      [4][]float64 // in each bin, for each of AllSeries that was measured; 0 if they are too few
}

// NewBinning returns the binning of data in three dimensions with over 48 × 48
// sensors on a face, and nil for any others. Screen the data first: a mean hides a faulty pixel.
func NewBinning(d *Data) (*Binning, error) {
	if err := d.CheckLayout(); err != nil {
		return nil, err
	}
	isCamera := func(s Series) bool { return len(d.Sensors(s)) > tuned.MostPixels*tuned.MostPixels }
	if d.Dim() != 3 || !slices.ContainsFunc(d.measured(), isCamera) {
		return nil, nil
	}
	b := &Binning{pixels: d.Geometry(), axes: [2]binAxis{newBinAxis(d.X), newBinAxis(d.Y)}}
	b.bins = b.pixels
	b.bins.X, b.bins.Y = b.axes[0].nodes, b.axes[1].nodes
	b.bins.P = b.thinned(b.pixels.P)
	for face, condition := range b.pixels.Conditions {
		if condition.Kind == Flux {
			b.bins.Conditions[face].Flux = b.thinned(condition.Flux)
		}
	}
	for _, s := range d.measured() {
		b.sensors[s.Index()] = b.countSensors(d.Sensors(s))
	}
	return b, nil
}

// thinned returns p or a flux with no more lateral nodes than there are bins.
func (b *Binning) thinned(f *field.Field) *field.Field {
	if len(f.Axes) == 0 {
		return f
	}
	axes := slices.Clone(f.Axes)
	for i, axis := range b.axes {
		if len(axes[i].Nodes) > len(axis.nodes) {
			axes[i].Nodes = axis.nodes
		}
	}
	return field.New(f.Name, smooth.Values(f, axes), axes...)
}

// binOf returns the row of the bin that holds a row of the pixels.
func (b *Binning) binOf(row int) int {
	ny := len(b.pixels.Y)
	return b.axes[0].bins[row/ny]*len(b.bins.Y) + b.axes[1].bins[row%ny]
}

// countSensors counts the given rows in each bin. It leaves out a bin that is far less filled than the median one.
func (b *Binning) countSensors(rows []int) []float64 {
	counts := make([]float64, b.bins.Positions())
	for _, row := range rows {
		counts[b.binOf(row)]++
	}
	ny := len(b.bins.Y)
	filled := func(bin int) float64 { return counts[bin] / float64(b.axes[0].sizes[bin/ny]*b.axes[1].sizes[bin%ny]) }
	var shares []float64
	for bin, count := range counts {
		if count > 0 {
			shares = append(shares, filled(bin))
		}
	}
	slices.Sort(shares)
	for bin := range counts {
		if filled(bin) < tuned.LeastFilled*shares[len(shares)/2] {
			counts[bin] = 0
		}
	}
	return counts
}

// Pixels returns a copy of the experiment as it was measured.
func (b *Binning) Pixels() Geometry {
	if b == nil {
		return Geometry{}
	}
	return b.pixels.Clone()
}

// IsBinned reports whether data are on the grid of the bins already. For a nil Binning all are.
func (b *Binning) IsBinned(d *Data) bool {
	return b == nil || d != nil && slices.Equal(d.X, b.bins.X) && slices.Equal(d.Y, b.bins.Y)
}

// Apply returns the means over the bins, or d itself if it IsBinned. Missing samples are
// left out, and a bin that lacks over half of its samples at some time is missing then.
func (b *Binning) Apply(d *Data) (*Data, error) { return b.apply(d, Geometry.Start) }

// ApplyToChange is Apply for a difference between two sets of samples, which does not start from p.
func (b *Binning) ApplyToChange(change *Data) (*Data, error) {
	return b.apply(change, func(g Geometry, _ Series) []float64 { return make([]float64, g.Positions()) })
}

// apply averages the departure from the start, so that a bin starts at p even where p is curved.
func (b *Binning) apply(d *Data, start func(Geometry, Series) []float64) (*Data, error) {
	if b.IsBinned(d) {
		return d, nil
	}
	if err := d.CheckLayout(); err != nil {
		return nil, err
	}
	err := b.pixels.Match(d.view())
	series := d.measured()
	if err == nil && slices.ContainsFunc(series, func(s Series) bool { return b.sensors[s.Index()] == nil }) {
		err = mismatch("the series that were measured")
	}
	if err != nil {
		return nil, fmt.Errorf("carleman: these are not the data that were binned (%w): pass those", err)
	}
	out := b.bins.Clone().blank()
	parallel.For(len(series), func(i int) {
		s := series[i]
		means := b.average(d.Samples(s), start(b.pixels, s), b.sensors[s.Index()])
		starts := start(b.bins, s)
		binned := mat.NewDense(len(starts), len(d.T), nil)
		binned.Apply(func(bin, k int, _ float64) float64 { return starts[bin] + means.atNode(bin, k) }, binned)
		*out.slot(s) = binned
	})
	return out, nil
}

// Noise returns the noise of a bin, from that of a pixel. The mean of n pixels, of which r share each
// value of the noise, has r/n times their variance. If r is larger than n, then r/n bins share it.
func (b *Binning) Noise(pixel Noise) Noise {
	if b == nil {
		return pixel
	}
	shared := max(1, pixel.Redundancy)
	ofBin := func(q Quantity) Level {
		factor := math.Sqrt(min(1, shared/b.size(q)))
		return Level{Additive: factor * pixel.Of(q).Additive, Relative: factor * pixel.Of(q).Relative}
	}
	noise := Noise{F: ofBin(F), G: ofBin(G)}
	if bins := shared / b.size(F, G); bins > 1 {
		noise.Redundancy = bins
	}
	return noise
}

// Excess returns the variance of each row of a binned series over the mean one, which Noise gives.
// It is above 1 for a bin with few pixels, as at the edge. It is nil without binning.
func (b *Binning) Excess(s Series) []float64 {
	if b == nil {
		return nil
	}
	usual := b.size(s.Quantity)
	var excess []float64
	for _, count := range b.sensors[s.Index()] {
		excess = append(excess, usual/max(1, count))
	}
	return excess
}

// size returns the harmonic mean of the number of sensors in a bin, or 1 if the quantities were not measured.
func (b *Binning) size(quantities ...Quantity) float64 {
	var bins, inverses float64
	for i, s := range AllSeries() {
		for _, count := range b.sensors[i] {
			if count > 0 && slices.Contains(quantities, s.Quantity) {
				bins++
				inverses += 1 / count
			}
		}
	}
	if bins == 0 {
		return 1
	}
	return bins / inverses
}

func (b *Binning) String() string {
	if b == nil || b.pixels.Positions() == 0 {
		return "no binning"
	}
	return fmt.Sprintf("%d × %d positions are averaged into %d × %d bins, which lowers independent noise %.2g times",
		len(b.pixels.X), len(b.pixels.Y), len(b.bins.X), len(b.bins.Y), math.Sqrt(b.size(F, G)))
}
