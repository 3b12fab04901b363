package printed

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/carlemanlab/carlemanlab/kernelext/internal/scene"
)

// ticker follows the range of the axis, which the user may change.
func ticker(a scene.Axis) plot.Ticker {
	return plot.TickerFunc(func(lo, hi float64) (ticks []plot.Tick) {
		own := scene.Axis{Min: lo, Max: hi, Log: a.Log, Whole: a.Whole}
		for _, v := range own.Ticks() {
			ticks = append(ticks, plot.Tick{Value: v, Label: own.Format(v)})
		}
		return ticks
	})
}

// thinned returns the ticks of an axis of some length, with as many labels as have room.
// size gives the room that a label takes along the axis.
func thinned(axis plot.Axis, length vg.Length, size func(label string) vg.Length) plot.ConstantTicks {
	ticks := slices.Clone(axis.Tick.Marker.Ticks(axis.Min, axis.Max))
	var labelled []*plot.Tick
	for i := range ticks {
		if !ticks[i].IsMinor() {
			labelled = append(labelled, &ticks[i])
		}
	}
	crowded := func(every int) bool {
		for i := every; i < len(labelled); i++ {
			a, b := labelled[i-every], labelled[i]
			apart := length * vg.Length(math.Abs(axis.Norm(b.Value)-axis.Norm(a.Value)))
			if apart < (size(a.Label)+size(b.Label))/2 {
				return true
			}
		}
		return false
	}
	every := 1
	for crowded(every) {
		every++
	}
	// Zero keeps its label, unless that would be the only one.
	anchor := max(0, slices.IndexFunc(labelled, func(t *plot.Tick) bool { return t.Label == "0" }))
	if anchor < every && anchor+every >= len(labelled) {
		anchor = 0
	}
	for i, tick := range labelled {
		if (i-anchor)%every != 0 {
			tick.Label = ""
		}
	}
	return ticks
}

// widestLabel returns the width of the widest tick label.
func widestLabel(axis plot.Axis) (width vg.Length) {
	for _, tick := range axis.Tick.Marker.Ticks(axis.Min, axis.Max) {
		width = max(width, axis.Tick.Label.Width(tick.Label))
	}
	return width
}
