package measure

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/carlemanlab/carlemanlab/carleman/field"
	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
)

// Kind is a kind of condition on a face. Below, n is the outward normal.
type Kind int

// The kinds of condition.
const (
	Open       Kind = iota // the medium goes on beyond the face, as in the paper
	Insulated              // ∂u/∂n = 0
	Held                   // u = p
	Flux                   // ∂u/∂n = Condition.Flux
	Convective             // ∂u/∂n = −H·(u − Ambient)
	Measured               // nothing is assumed beyond the face: its own data drive it
)

var kindNames = []string{"open", "insulated", "held", "flux", "convective", "measured"}

func (k Kind) String() string {
	if k < 0 || int(k) >= len(kindNames) {
		return fmt.Sprintf("unknown (%d)", int(k))
	}
	return kindNames[k]
}

// Condition is what is known to hold on a face, in the units of the data.
type Condition struct {
	Kind Kind
	// Flux is a Constant, or samples on the axes x, (y,) t that cover the record.
	Flux *field.Field
	// H, which is positive, and Ambient describe a convective face.
	H, Ambient float64
}

func (c Condition) equal(other Condition) bool {
	return c.Kind == other.Kind && c.H == other.H && c.Ambient == other.Ambient && sameField(c.Flux, other.Flux)
}

// Fixes reports whether the condition gives a quantity without any measurement.
func (c Condition) Fixes(q Quantity) bool {
	if q == F {
		return c.Kind == Held
	}
	return c.Kind == Insulated || c.Kind == Flux
}

func (c Condition) check(d *Data, face int) error {
	name := faceNames[face]
	switch c.Kind {
	case Open, Insulated, Held, Measured:
		return nil
	case Flux:
		if c.Flux.Validate() != nil || !number.AllFinite(c.Flux.Values...) ||
			!covers(c.Flux, d.view().FaceAxes(len(d.T))) {
			return invalid("the flux through the %s face is missing, not finite, or does not cover the record: "+
				"give a Constant, or samples on the axes of Data.Face", name)
		}
		return nil
	case Convective:
		if !(c.H > 0) || !number.AllFinite(c.H, c.Ambient) {
			return invalid("the %s face is convective with H = %g and an ambient of %g: "+
				"give finite numbers, with H positive", name, c.H, c.Ambient)
		}
		return nil
	}
	return invalid("the condition of the %s face is %v: choose from %v", name, c.Kind, kindNames)
}

// hasCauchyData reports whether u and u_z are both known on a face.
func (d *Data) hasCauchyData(face int) bool {
	c := d.Conditions[face]
	hasF, hasG := d.has(face, F), d.has(face, G)
	if c.Kind == Convective {
		return hasF || hasG
	}
	return (hasF || c.Fixes(F)) && (hasG || c.Fixes(G))
}

// Cauchy returns the data with the series that the conditions imply filled in,
// and then with open faces: u and u_z on a face say all that matters of the outside.
// A face with too little to go on is left as it is. The measured samples are shared.
//
// Refinement takes an open face at its word, so do not refine such data.
func (d *Data) Cauchy() (*Data, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	out := d.Map(func(_ Series, samples *mat.Dense) *mat.Dense { return samples })
	for _, s := range AllSeries() {
		if !d.hasCauchyData(s.Face) {
			continue
		}
		if d.Samples(s) == nil {
			*out.slot(s) = d.Implied(s)
		}
		out.Conditions[s.Face] = Condition{}
	}
	return out, nil
}

// Implied returns a series as the condition of its face gives it, whether it was measured or not. On a
// convective face it follows from the other series. It is nil if it is not implied. The data must be valid.
func (d *Data) Implied(s Series) *mat.Dense {
	geometry := d.view()
	c := d.Conditions[s.Face]
	follows := c.Kind == Convective && d.Samples(s.Partner()) != nil
	if !follows && !c.Fixes(s.Quantity) {
		return nil
	}
	normal := outward(s.Face) // ∂u/∂n = normal·g
	out := mat.NewDense(geometry.Positions(), len(d.T), nil)
	switch {
	case c.Kind == Held:
		p := geometry.Start(s)
		out.Apply(func(row, _ int, _ float64) float64 { return p[row] }, out)
	case c.Kind == Flux:
		flux := field.Sample("", c.Flux.At, geometry.FaceAxes(len(d.T))...)
		out.Scale(normal, mat.NewDense(geometry.Positions(), len(d.T), flux.Values))
	case c.Kind == Convective && s.Quantity == G:
		out.Apply(func(_, _ int, f float64) float64 { return -normal * c.H * (f - c.Ambient) }, d.F[s.Face])
	case c.Kind == Convective:
		out.Apply(func(_, _ int, g float64) float64 { return c.Ambient - normal*g/c.H }, d.G[s.Face])
	}
	return out // zero, for an insulated face
}
