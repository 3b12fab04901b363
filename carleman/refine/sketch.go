package refine

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tensor"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// sketch is the linear problem at q = 0, with u averaged along the faces, and a prior R₀ that is a spectrum.
// Its Jacobian J₀ is a short sum of products of a lateral table and a table in z, so the sensors' matrix
// J₀·R₀⁻¹·J₀ᵀ takes no solve of the heat equation. Unlike blocks in lateral cosines, that matrix keeps
// the edges of the face, the gaps, and a noise that varies from bin to bin.
type sketch struct {
	problem *Problem
	key     sketchKey
	prior   spectrum
	depths  [][]kernel.Matrix // for each group and delay: z × bin
	gram    kernel.Matrix

	mutex sync.Mutex
	roots []weightedRoot // the latest few
}

type sketchKey struct {
	prior  Prior
	extras extras
}

type weightedRoot struct {
	weight float64
	root   kernel.Matrix
}

// sketchCache keeps the latest sketch of a problem. It saves time, and changes no result.
type sketchCache struct {
	mutex  sync.Mutex
	latest *sketch
}

// release frees the memory of the factors.
func (c *sketchCache) release() {
	if c != nil && c.latest != nil {
		c.latest.roots = nil
	}
}

// sketchAt returns the sketch for a prior, near the extras.
func (p *Problem) sketchAt(ctx context.Context, prior Prior, e extras) (*sketch, error) {
	key := sketchKey{prior: prior}
	if p.slab != nil { // otherwise the Jacobian does not depend on them
		nearest := func(value, step float64) float64 { return step * math.Round(value/step) }
		key.extras = extras{
			background:     p.background + nearest(e[background]-p.background, tuned.SketchGrowth/p.horizon),
			logDiffusivity: nearest(e[logDiffusivity], tuned.SketchDiffusivity),
			delay:          nearest(e[delay], tuned.SketchDelay*p.horizon),
		}
		if !p.withinClock(key.extras) {
			key.extras = e
		}
	}
	cache := p.sketches
	cache.mutex.Lock()
	defer cache.mutex.Unlock()
	if cache.latest != nil && cache.latest.key == key {
		return cache.latest, nil
	}
	cache.latest = nil
	s := &sketch{problem: p, key: key, prior: p.newSpectrum(prior)}
	s.setDepths()
	if err := s.setGram(ctx); err != nil {
		return nil, err
	}
	cache.latest = s
	return s, nil
}

// setDepths takes the sum over time, for a source that is q times the mean of u at its depth.
func (s *sketch) setDepths() {
	p := s.problem
	nz := len(p.z)
	_, at := p.predict(make([]float64, p.size()), s.key.extras)
	profiles, each := kernel.NewMatrix(len(at.u), nz), ones(p.size()/nz) // time × z
	for k, u := range at.u {
		kernel.Gemv(kernel.TransA, 1/(at.stretch*float64(len(each))), kernel.View(u, nz), each, kernel.Row(profiles, k))
	}
	s.depths = make([][]kernel.Matrix, len(at.sensors.groups))
	for i, g := range at.sensors.groups {
		for l := range delays {
			table := kernel.NewMatrix(nz, len(g.bins))
			kernel.Gemm(kernel.TransA, 1, profiles, g.inTime(l, len(at.u)), table)
			for j, heat := range kernel.Row(g.alongZ, l) {
				floats.Scale(heat, kernel.Row(table, j))
			}
			s.depths[i] = append(s.depths[i], table)
		}
	}
}

// apply returns J₀·q.
func (s *sketch) apply(q []float64) []float64 {
	p := s.problem
	values := make([][]float64, len(s.depths))
	p.sensors.eachGroup(func(i int, g *group, _, _ int) {
		values[i] = g.gather(func(l int, dst kernel.Matrix) {
			kernel.Gemm(kernel.Set, 1, kernel.View(q, len(p.z)), s.depths[i][l], dst)
		})
	})
	return p.whitened(slices.Concat(values...))
}

// applyTransposed returns J₀ᵀ·y.
func (s *sketch) applyTransposed(y []float64) []float64 {
	p := s.problem
	values, parts := p.whitenedTransposed(y), make([][]float64, len(s.depths))
	p.sensors.eachGroup(func(i int, g *group, lo, hi int) {
		parts[i] = make([]float64, p.size())
		g.spread(values[lo:hi], func(l int, heat kernel.Matrix) {
			kernel.Gemm(kernel.Add|kernel.TransA, 1, heat, transposed(s.depths[i][l]), kernel.View(parts[i], len(p.z)))
		})
	})
	for _, part := range parts[1:] {
		floats.Add(parts[0], part)
	}
	return parts[0]
}

// inModes returns the tables of a group in the modes of the prior:
// (lateral mode, delay) × blend, and (mode in z, bin) × delay.
func (s *sketch) inModes(i int) (along, across kernel.Matrix) {
	g := &s.problem.sensors.groups[i]
	last := len(s.prior.transposed) - 1
	along = kernel.NewMatrix(g.along[0].Cols*delays, g.blends())
	across = kernel.NewMatrix(g.alongZ.Cols*len(g.bins), delays)
	inZ := kernel.View(make([]float64, across.Rows), len(g.bins))
	for l, table := range g.along {
		for blend := range table.Rows {
			for mode, v := range tensor.Apply(kernel.Row(table, blend), s.prior.transposed[:last]...) {
				kernel.Row(along, mode*delays+l)[blend] = v
			}
		}
		kernel.Gemm(kernel.Set, 1, s.prior.transposed[last].RawMatrix(), s.depths[i][l], inZ)
		for row, v := range inZ.Data {
			kernel.Row(across, row)[l] = v
		}
	}
	return along, across
}

// setGram sums a·aᵀ over the modes of the prior, where a is what the sensors read of one deviation of the mode.
func (s *sketch) setGram(ctx context.Context) error {
	const batch = 24 // lateral modes
	p := s.problem
	n, nz, columns := len(p.noise), len(p.z), p.size()/len(p.z)
	along, across := make([]kernel.Matrix, len(s.depths)), make([]kernel.Matrix, len(s.depths))
	parallel.For(len(s.depths), func(i int) { along[i], across[i] = s.inModes(i) })
	s.gram = kernel.NewMatrix(n, n)
	room := kernel.NewMatrix(batch*nz, n)
	for first := 0; first < columns; first += batch {
		if err := progress.Beat(ctx); err != nil {
			return err
		}
		count := min(batch, columns-first)
		rows := kernel.Sub(room, 0, 0, count*nz, n)
		p.sensors.eachGroup(func(i int, g *group, lo, _ int) {
			table := kernel.NewMatrix(across[i].Rows, g.blends())
			for m := range count {
				mode := first + m
				kernel.Gemm(kernel.Set, 1, across[i], kernel.Sub(along[i], mode*delays, 0, delays, g.blends()), table)
				for j, deviation := range s.prior.deviations[mode*nz:][:nz] {
					row := kernel.Row(rows, m*nz+j)
					for k, c := range g.cells {
						row[lo+k] = deviation * table.Data[(j*len(g.bins)+c.bin)*table.Stride+c.blend] / p.noise[lo+k]
					}
				}
			}
		})
		kernel.ParallelGemm(kernel.Add|kernel.TransA|kernel.UpperC, 1, rows, rows, s.gram)
	}
	if p.shared != nil {
		kernel.Mirror(s.gram)
		s.gram = p.shared.whitenRows(transposed(p.shared.whitenRows(s.gram)))
	}
	return ctx.Err()
}

// root is inverseRoot of the sketch. It remembers enough for one choice of the weight, and the weight chosen.
func (s *sketch) root(weight float64) (kernel.Matrix, bool) {
	const remembered = 6
	s.mutex.Lock()
	known := slices.IndexFunc(s.roots, func(r weightedRoot) bool { return r.weight == weight })
	found := weightedRoot{weight: weight}
	if known >= 0 {
		found = s.roots[known]
		s.roots = append(slices.Delete(s.roots, known, known+1), found)
	}
	s.mutex.Unlock()
	if known >= 0 {
		return found.root, true
	}
	root, ok := inverseRoot(s.gram, weight)
	if !ok {
		return root, false
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.roots = append(s.roots, weightedRoot{weight: weight, root: root})
	s.roots = slices.Delete(s.roots, 0, max(0, len(s.roots)-remembered))
	return root, true
}
