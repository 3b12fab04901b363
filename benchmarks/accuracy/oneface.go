package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// The defaults for one face were set on phantom.Random(1) to (24). These tables use others.
const firstUnseen = 101

// faceTrial is a random phantom, seen from one face.
type faceTrial struct {
	truth carleman.Func
	face  int
	clean *carleman.Data
}

// faceTrials simulates phantoms times a factor. Even ones are in an open medium, with f and g, and odd
// ones in an insulated slab, with f alone. Pairs of them take turns on the lower and the upper face.
func faceTrials(count int, factor, duration float64) []faceTrial {
	var trials []faceTrial
	for i := range count {
		shape := phantom.Random(uint64(firstUnseen + i))
		truth := func(x, y, z float64) float64 { return factor * shape(x, y, z) }
		side := forward.Side{Lo: -1, Hi: 1, Nodes: 81}
		setup := forward.Setup{X: side, Z: side, Margin: 1.5, T: duration, Times: 401, Every: 2}
		slab := i%2 == 1
		if slab {
			setup.Conditions = [2]measure.Condition{{Kind: measure.Insulated}, {Kind: measure.Insulated}}
			setup.InsulatedSides = true
		}
		face := i / 2 % 2
		d := simulate(truth, setup)
		d.F[1-face], d.G[1-face] = nil, nil
		if slab {
			d.G[face] = nil
		}
		trials = append(trials, faceTrial{truth: truth, face: face, clean: d})
	}
	return trials
}

// noisy adds Gaussian noise, as a share of the largest signal in each series.
func (t faceTrial) noisy(share float64, seed int) *carleman.Data {
	f, g := t.clean.Face(t.face)
	floats.AddConst(-t.clean.P.Values[0], f.Values)
	noise := carleman.Noise{F: carleman.Level{Additive: share * floats.Norm(f.Values, math.Inf(1))}}
	if g != nil {
		noise.G.Additive = share * floats.Norm(g.Values, math.Inf(1))
	}
	return must(forward.AddNoise(t.clean, noise, uint64(firstUnseen+seed)))
}

func oneFaceOptions(w carleman.Weights) carleman.Options {
	return carleman.Options{Weights: w, Cutoff: carleman.Cutoff{Nodes: 41}, Unscreened: true}
}

// oneFace measures the error, and Picard's contraction, against the weight.
func oneFace() *figure.Table {
	const count, strongFactor = 12, 4
	trials, strong := faceTrials(count, 1, 0.5), faceTrials(count, strongFactor, 0.5)
	weights := []struct {
		name string
		carleman.Weights
	}{
		{name: "λ = 0", Weights: carleman.Weights{Unweighted: true}},
		{name: "λ = 10, z₀ = −10 (the paper's)", Weights: carleman.Weights{Lambda: 10, Pole: -10}},
		{name: "λ = 150, z₀ = −10 (the default)", Weights: carleman.Weights{Lambda: 150, Pole: -10}},
		{name: "λ = 600, z₀ = −10", Weights: carleman.Weights{Lambda: 600, Pole: -10}},
		{name: "λ = 1100, z₀ = −10", Weights: carleman.Weights{Lambda: 1100, Pole: -10}},
		{name: "λ = 6, z₀ = −3", Weights: carleman.Weights{Lambda: 6, Pole: -3}},
		{name: "λ = 0.6, z₀ = −1.5", Weights: carleman.Weights{Lambda: 0.6, Pole: -1.5}},
		{name: "λ = 0, less smoothing", Weights: carleman.Weights{Unweighted: true, Epsilon: 1e-3, Lateral: 6e-3}},
	}
	t := figure.NewTable("weight", "W near/far", "0.1%, lower", "0.1%, upper", "2%, lower", "2%, upper",
		"contraction", "4c: contraction", "4c: converge")
	for _, w := range weights {
		row := []any{w.name, fmt.Sprintf("%.3g", w.Carleman(-1)/w.Carleman(1))}
		for _, share := range []float64{0.001, 0.02} {
			var errs [2][]float64
			for i, trial := range trials {
				r := reconstruct(trial.noisy(share, i), oneFaceOptions(w.Weights))
				errs[trial.face] = append(errs[trial.face], l2(r.C, trial.truth))
			}
			for _, onFace := range errs {
				row = append(row, fmt.Sprintf("%.3f", stat.Mean(onFace, nil)))
			}
		}
		rate, _ := contraction(trials, w.Weights)
		strongRate, converged := contraction(strong, w.Weights)
		row = append(row, fmt.Sprintf("%.2f", rate), fmt.Sprintf("%.2f", strongRate))
		t.Add(append(row, fmt.Sprint(converged, " of ", count))...)
	}
	return t
}

// contraction returns the median ratio of successive Picard steps at 1% noise, and how many runs converge.
func contraction(trials []faceTrial, w carleman.Weights) (rate float64, converged int) {
	o := oneFaceOptions(w)
	o.Iteration = carleman.Iteration{Method: carleman.Picard, Tolerance: 1e-5, MaxSteps: 60}
	var rates []float64
	for i, trial := range trials {
		r, err := carleman.Reconstruct(ctx, trial.noisy(0.01, i), o)
		if r == nil {
			must(r, err)
		}
		if err == nil {
			converged++
		}
		first, last := r.Steps[1], r.Steps[len(r.Steps)-1]
		rates = append(rates, math.Pow(last.Distance/first.Distance, 1/float64(max(1, last.Step-first.Step))))
	}
	slices.Sort(rates)
	return rates[len(rates)/2], converged
}

// oneFaceDepth sets Result.Depth beside the error at each depth, pooled over the phantoms.
func oneFaceDepth() *figure.Table {
	const count, bands = 24, 8
	header := []string{"T", "noise", "Depth", "within", "beyond"}
	for band := range bands {
		header = append(header, fmt.Sprintf("to %g", 2*float64(band+1)/bands))
	}
	t := figure.NewTable(header...)
	for _, duration := range []float64{0.03, 0.1, 0.5} {
		trials := faceTrials(count, 1, duration)
		for _, share := range []float64{0.001, 0.1, 0.5} {
			var within, beyond pooledError
			var byBand [bands]pooledError
			depth := 0.0
			for i, trial := range trials {
				r := reconstruct(trial.noisy(share, i), oneFaceOptions(carleman.Weights{}))
				depth += r.Depth / count
				truth := carleman.Sample("", trial.truth, r.C.Axes...).Values
				size := floats.Norm(truth, 2) // each phantom counts alike
				for node, want := range truth {
					_, _, z := r.C.Position(node)
					own := math.Abs(z - trial.clean.Z[trial.face])
					part := &beyond
					if own <= r.Depth {
						part = &within
					}
					part.add(r.C.Values[node]/size, want/size)
					byBand[min(int(own*bands/2), bands-1)].add(r.C.Values[node]/size, want/size)
				}
			}
			row := []any{fmt.Sprint(duration), fmt.Sprintf("%g%%", 100*share), fmt.Sprintf("%.2f", depth)}
			for _, part := range append([]pooledError{within, beyond}, byBand[:]...) {
				row = append(row, fmt.Sprintf("%.2f", math.Sqrt(part.misses/part.truths)))
			}
			t.Add(row...)
		}
	}
	return t
}

// pooledError holds the sums of squares of a relative L² error.
type pooledError struct{ misses, truths float64 }

func (p *pooledError) add(got, want float64) {
	p.misses += (got - want) * (got - want)
	p.truths += want * want
}
