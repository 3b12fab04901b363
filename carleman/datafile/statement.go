package datafile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// faceFlux names the array, shaped like f, with the samples of ∂u/∂n on the faces whose condition is "flux".
// A flux on a grid of its own is in lower_flux, with its axes in lower_flux_x and so on.
const faceFlux = "face_flux"

// statement is what a file says of the condition on one face.
type statement struct {
	face string
	text string       // empty if it says nothing
	flux *field.Field // on the file's clock
}

// text returns a piece of text, or nothing if the name is absent or stands for numbers.
func (all arrays) text(name string) (string, error) {
	if all[name].unusable != "" {
		return "", fmt.Errorf("%s is not plain text: save one str in NumPy, "+
			"or in MATLAB a char vector in single quotes, such as 'insulated'", name)
	}
	return strings.TrimSpace(all[name].text), nil
}

func (all arrays) insulatedSides(given string) (bool, error) {
	stated, err := all.text("sides")
	if err != nil {
		return false, err
	}
	insulated, err := ParseSides(cmp.Or(stated, given, "open"))
	if err != nil || given == "" {
		return insulated, err
	}
	wanted, err := ParseSides(given)
	if err == nil && wanted != insulated {
		err = contradiction("sides", stated, given)
	}
	return insulated, err
}

func contradiction(name, stated, given string) error {
	return fmt.Errorf("the file says %s = %.80s, but %.80s was given: drop --%[1]s, or correct the file",
		name, stated, given)
}

func (job *reading) statements(all arrays, d *measure.Data, rulers []ruler) (stated [2]statement, _ error) {
	onData, err := job.byFace(all, faceFlux, d, rulers)
	if err != nil {
		return stated, err
	}
	axes := d.Geometry().FaceAxes(len(d.T))
	for face, name := range faceNames {
		s := &stated[face]
		s.face = name
		s.text, err = all.text(name)
		switch {
		case err != nil:
		case onData[face] != nil && all.has(name+"_flux"):
			err = fmt.Errorf("both %s and %s_flux hold the flux: keep one", faceFlux, name)
		case onData[face] != nil:
			s.flux = field.New("flux", onData[face].RawMatrix().Data, axes...)
		case all.has(name+"_flux") && strings.EqualFold(s.text, "flux"):
			s.flux, err = all.ownFlux(name+"_flux", axes)
		}
		if err != nil {
			return stated, err
		}
	}
	return stated, nil
}

// ownFlux reads a flux on its own grid. An axis that the file does not give is that of the data.
func (all arrays) ownFlux(name string, ofData []field.Axis) (*field.Field, error) {
	axes := slices.Clone(ofData)
	for i, axis := range axes {
		if !all.has(name + "_" + axis.Name) {
			continue
		}
		nodes, err := all.vector(name + "_" + axis.Name)
		if err != nil {
			return nil, err
		}
		axes[i].Nodes = nodes
	}
	shape, meaning := describe(axes)
	values, err := all.shaped(name, meaning, shape...)
	if err != nil {
		return nil, err
	}
	flux := &field.Field{Name: "flux", Axes: axes, Values: values}
	return flux, flux.Validate()
}

// reconcile returns the condition that the file states, or else the given one. Time in d counts from start.
func (s statement) reconcile(given string, d *measure.Data, start float64) (measure.Condition, error) {
	if s.text == "" && s.flux == nil {
		c, err := conditionOf(cmp.Or(given, "open"), d)
		return c, s.blame("--", err)
	}
	own, err := s.condition(d, start)
	if err != nil || given == "" {
		return own, s.blame("", err)
	}
	p, err := parsePhrase(given)
	if err != nil {
		return own, s.blame("--", err)
	}
	if p.condition.Kind == measure.Measured {
		return p.condition, nil // it assumes nothing, so it contradicts nothing
	}
	axes := fluxAxes(d, p.uses)
	if isSampled(own) {
		axes = own.Flux.Axes
	}
	other, err := p.on(axes)
	if err != nil {
		return own, s.blame("--", err)
	}
	if !agree(own, other) {
		return own, contradiction(s.face, cmp.Or(s.text, "flux"), given)
	}
	return own, nil
}

func (s statement) blame(prefix string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s%s: %w", prefix, s.face, err)
}

func (s statement) condition(d *measure.Data, start float64) (measure.Condition, error) {
	if s.flux == nil {
		return conditionOf(s.text, d)
	}
	if s.text != "" && !strings.EqualFold(s.text, "flux") {
		return measure.Condition{}, fmt.Errorf("it is %.40q, but %s has samples on that face: "+
			"write flux alone, or make them NaN", s.text, faceFlux)
	}
	flux := s.flux.Clone()
	floats.AddConst(-start, flux.Axes[len(flux.Axes)-1].Nodes)
	return measure.Condition{Kind: measure.Flux, Flux: flux}, nil
}

func conditionOf(text string, d *measure.Data) (measure.Condition, error) {
	p, err := parsePhrase(text)
	if err != nil {
		return measure.Condition{}, err
	}
	return p.on(fluxAxes(d, p.uses))
}

// fluxAxes returns the grid for a formula. It begins at t = 0, and is fine along the axes that the formula uses.
func fluxAxes(d *measure.Data, uses []string) []field.Axis {
	axes := d.Geometry().FaceAxes(len(d.T))
	if d.T[0] > 0 {
		axes[len(axes)-1].Nodes = slices.Concat([]float64{0}, d.T)
	}
	intervals := tuned.FluxIntervals
	if d.Dim() == 3 {
		intervals = tuned.FluxIntervals3D
	}
	for i, axis := range axes {
		if slices.Contains(uses, axis.Name) {
			axes[i].Nodes = subdivide(axis.Nodes, axis.Length()/float64(intervals))
		} else {
			axes[i].Nodes = []float64{axis.Nodes[0], axis.Nodes[len(axis.Nodes)-1]}
		}
	}
	return axes
}

// subdivide adds nodes until no interval is longer than step. Nodes out of order are left for validation to find.
func subdivide(nodes []float64, step float64) []float64 {
	if !slices.IsSorted(nodes) || !(step > 0) || isNotFinite(step) {
		return nodes
	}
	fine := []float64{nodes[0]}
	for i, to := range nodes[1:] {
		parts := math.Ceil((to - nodes[i]) / step)
		for k := 1.0; k < parts; k++ {
			fine = append(fine, nodes[i]+(to-nodes[i])*k/parts)
		}
		fine = append(fine, to)
	}
	return fine
}

// agree compares two conditions, whose fluxes are constant or on one grid.
func agree(a, b measure.Condition) bool {
	near := func(a, b, size float64) bool { return math.Abs(a-b) <= agreement*math.Abs(size) }
	if a.Kind != b.Kind || !near(a.H, b.H, a.H) || !near(a.Ambient, b.Ambient, a.Ambient) {
		return false
	}
	if a.Kind != measure.Flux {
		return true
	}
	p, q := a.Flux.Values, b.Flux.Values
	size := floats.Norm(p, math.Inf(1))
	for i := range max(len(p), len(q)) {
		if !near(p[i%len(p)], q[i%len(q)], size) {
			return false
		}
	}
	return true
}

// isPlain reports f and g on two open faces, between open sides.
func isPlain(d *measure.Data) bool {
	open := d.Conditions[measure.Lower].Kind == measure.Open && d.Conditions[measure.Upper].Kind == measure.Open
	return open && !d.InsulatedSides && !slices.Contains(slices.Concat(d.F[:], d.G[:]), nil)
}

// conditionArrays stores the conditions. The shape is that of f.
func conditionArrays(d *measure.Data, shape []int, table bool) ([]array, error) {
	var list []array
	var onData [2]*mat.Dense
	axes := d.Geometry().FaceAxes(len(d.T))
	identical := func(a, b field.Axis) bool { return slices.Equal(a.Nodes, b.Nodes) }
	for face, c := range d.Conditions {
		list = append(list, array{name: faceNames[face], text: conditionText(c)})
		switch {
		case !isSampled(c):
		case slices.EqualFunc(c.Flux.Axes, axes, identical):
			onData[face] = mat.NewDense(d.Geometry().Positions(), len(d.T), c.Flux.Values)
		case table:
			return nil, errors.New("a table holds a flux only at the data's positions and times: " +
				"sample it on the axes of Data.Face, or write .npz or .mat")
		default:
			name := faceNames[face] + "_flux"
			own, _ := describe(c.Flux.Axes)
			list = append(list, array{name: name, shape: own, values: c.Flux.Values})
			for _, axis := range c.Flux.Axes {
				list = append(list, vector(name+"_"+axis.Name, axis.Nodes))
			}
		}
	}
	sides := "open"
	if d.InsulatedSides {
		sides = "insulated"
	}
	list = append(list, array{name: "sides", text: sides})
	return append(list, stacked(faceFlux, shape, onData)...), nil
}
