package datafile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
	"github.com/carlemanlab/carlemanlab/carleman/measure"
)

// faceNames are those of the flags, and of the arrays that hold the conditions.
var faceNames = [2]string{"lower", "upper"}

// faceRuler returns z, which has both faces or only the one that was measured.
func (all arrays) faceRuler() (ruler, error) {
	z, err := all.ruler("z")
	switch {
	case err != nil:
		return z, err
	case z.mesh != nil && floats.Min(z.nodes) == floats.Max(z.nodes):
		return ruler{name: "z", size: 1, nodes: z.nodes[:1]}, nil
	case z.size > 2:
		return z, fmt.Errorf("z has %d values: give the positions of exactly two faces, or of the one measured", z.size)
	}
	return z, nil
}

// placeFaces reconciles the z of the file with the faces that were given.
func placeFaces(z []float64, given [2]float64) ([2]float64, error) {
	switch {
	case given == [2]float64{} && len(z) == 2:
		return [2]float64(z), nil
	case given == [2]float64{}:
		return given, fmt.Errorf("it holds only the face z = %g, so the thickness is unknown: "+
			"give the positions of both faces with --faces LO,HI (Given.Faces in Go)", z[0])
	case !(given[0] < given[1]) || isNotFinite(given[1]-given[0]):
		return given, fmt.Errorf("the faces are given as %g and %g: give two positions, lower first", given[0], given[1])
	}
	slack := agreement * max(math.Abs(given[0]), math.Abs(given[1]))
	switch {
	case len(z) == 2 && floats.Distance(z, given[:], math.Inf(1)) <= slack:
		return [2]float64(z), nil
	case len(z) == 1 && math.Abs(z[0]-given[0]) <= slack:
		return [2]float64{z[0], given[1]}, nil
	case len(z) == 1 && math.Abs(z[0]-given[1]) <= slack:
		return [2]float64{given[0], z[0]}, nil
	}
	return given, fmt.Errorf("the file says z = %g, but the faces were given as %g: "+
		"correct --faces, or the file", z, given)
}

// readSeries sets f and g, of which one may be absent.
func (job *reading) readSeries(all arrays, d *measure.Data, rulers []ruler) (err error) {
	if !all.has("f") && !all.has("g") {
		_, err = all.numbers("f")
		return err
	}
	d.F, err = job.byFace(all, "f", d, rulers)
	if err != nil {
		return err
	}
	d.G, err = job.byFace(all, "g", d, rulers)
	return err
}

// byFace splits an array that is shaped like f. A face that is absent, or all NaN, is nil.
func (job *reading) byFace(all arrays, name string, d *measure.Data, rulers []ruler) (faces [2]*mat.Dense, _ error) {
	if !all.has(name) {
		return faces, nil
	}
	_, meaning := describe(d.Geometry().FaceAxes(len(d.T)))
	held := []int{measure.Lower, measure.Upper}
	if rulers[0].size == 1 {
		held = []int{slices.Index(d.Z[:], rulers[0].nodes[0])}
		rulers = rulers[1:]
	} else {
		meaning = "2, " + meaning
	}
	a, err := job.oriented(all, name, meaning, rulers)
	if err != nil {
		return faces, err
	}
	size := len(a.values) / len(held)
	for i, face := range held {
		values := a.values[i*size:][:size]
		if slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) }) {
			faces[face] = mat.NewDense(size/len(d.T), len(d.T), values)
		}
	}
	return faces, nil
}

// stacked is the reverse of byFace. It returns one array, or none if both faces are nil.
func stacked(name string, shape []int, faces [2]*mat.Dense) []array {
	if faces == [2]*mat.Dense{} {
		return nil
	}
	size := strides(shape)[0]
	values := slices.Repeat([]float64{math.NaN()}, 2*size)
	for face, samples := range faces {
		if samples != nil {
			rows, cols := samples.Dims()
			mat.NewDense(rows, cols, values[face*size:][:size]).Copy(samples)
		}
	}
	return []array{{name: name, shape: shape, values: values}}
}

// errUndetermined marks data in which no face has both u and u_z.
var errUndetermined = fault.Errorf(measure.ErrInvalid, "these data cannot determine c")

// withInventory adds what the file holds, since an f or a g that is absent may only be misnamed.
func (all arrays) withInventory(err error) error {
	for _, name := range []string{"f", "g"} {
		if !all.has(name) {
			return fmt.Errorf("%w. There is no array %q: the file holds %s", err, name, all.inventory())
		}
	}
	return err
}

// checkDetermined says, in terms of the flags, what each face lacks if neither has both u and u_z.
func checkDetermined(d *measure.Data) error {
	var reasons []string
	for face, name := range faceNames {
		reason := lack(d.Conditions[face].Kind, d.F[face] != nil, d.G[face] != nil)
		if reason == "" {
			return nil
		}
		reasons = append(reasons, fmt.Sprintf("on the %s face %s", name, reason))
	}
	return fmt.Errorf("%w, which takes both u and u_z on one face: %s. "+
		"Add what is missing to the file, or give the face's condition with --lower or --upper "+
		"(Given.Lower and Given.Upper in Go): insulated, held, flux:Q or convective:H,AMBIENT",
		errUndetermined, strings.Join(reasons, "; "))
}

// lack returns what keeps a face from having both u and u_z, or nothing.
func lack(kind measure.Kind, hasF, hasG bool) string {
	fixesG := kind == measure.Insulated || kind == measure.Flux
	switch {
	case !hasF && !hasG:
		return "nothing was measured"
	case hasF && hasG, kind == measure.Convective, hasF && fixesG, hasG && kind == measure.Held:
		return ""
	case fixesG:
		return fmt.Sprintf("f is missing, and g only repeats the condition (%v)", kind)
	case kind == measure.Held:
		return "g is missing, and f only repeats the condition (held)"
	case hasF:
		return fmt.Sprintf("g is missing, and the condition (%v) does not give it", kind)
	}
	return fmt.Sprintf("f is missing, and the condition (%v) does not give it", kind)
}
