package levelset

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/number"
	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// tangent is one inclusion, linearised. The deviations of its height and blur only limit their steps.
type tangent struct {
	outline, height, blur term
	xi                    []float64 // of the outline as it is, less the part that is held
}

// expansion is all the inclusions, linearised.
type expansion struct {
	inclusions []inclusion
	tangents   []tangent
	texture    term
}

func (p *Problem) expand(inclusions []inclusion) expansion {
	count := len(inclusions)
	e := expansion{inclusions: make([]inclusion, count), tangents: make([]tangent, count)}
	profiles := make([]profile, count)
	envelope := make([]float64, len(p.volumes))
	for k, in := range inclusions {
		e.inclusions[k] = p.normalised(in)
		profiles[k] = p.profile(e.inclusions[k])
		floats.AddScaled(envelope, math.Abs(in.height), profiles[k].value)
	}
	parallel.For(count+1, func(k int) {
		if k < count {
			e.tangents[k] = p.newTangent(e.inclusions[k], profiles[k])
			return
		}
		deviations := p.deviations(tuned.CorrelationLength, tuned.TextureOrder)
		e.texture = p.newField(envelope, deviations, nil).scaled(tuned.Texture)
	})
	return e
}

func (p *Problem) newTangent(in inclusion, shape profile) tangent {
	deviations := p.outlineDeviations(in.freedom)
	held := p.steepening(shape) // the blur alone changes the steepness
	if held != nil {
		floats.Mul(held, deviations)
		floats.Scale(1/floats.Norm(held, 2), held)
	}
	floats.Scale(in.height, shape.byLevel)
	floats.Scale(in.height, shape.byBlur)
	t := tangent{
		outline: p.newField(shape.byLevel, deviations, held),
		height:  p.newNumber(shape.value, math.Abs(in.height)),
		blur:    p.newNumber(shape.byBlur, in.blur/2+tuned.BlurStep),
	}
	t.xi = t.whitened(in.level)
	return t
}

// whitened returns the ξ of a level function, less the part that is held.
func (t tangent) whitened(level []float64) []float64 {
	return t.outline.free(floats.DivTo(make([]float64, len(level)), level, t.outline.deviations))
}

func (e expansion) terms(remainder term) []term {
	terms := []term{remainder, e.texture}
	for _, t := range e.tangents {
		terms = append(terms, t.outline, t.height, t.blur)
	}
	return terms
}

// step takes one Gauss–Newton step in the inclusions, and updates the variances by the evidence.
func (p *Problem) step(m *Model) (*Model, error) {
	e := p.expand(m.inclusions)
	y := p.residual(p.sum(e.inclusions))
	for _, t := range e.tangents {
		t.outline.addData(y, t.xi)
	}
	next := *m
	var promised float64
	next.variance, promised = p.chooseVariance(m, e, y)
	remainder := p.smooth.scaled(next.variance)
	whole, targets, err := e.solve(remainder, y)
	if err != nil {
		return nil, err
	}

	// The texture and the remainder are linear, so for any inclusions their best values are known.
	linear, err := newGaussian(remainder, e.texture)
	if err != nil {
		return nil, err
	}
	var least float64
	next.inclusions, least = p.searchLine(e, targets, linear)
	next.score = least + whole.logDeterminant()
	next.kept = next.score < promised+tuned.KeptPromise

	next.Q = p.sum(next.inclusions)
	left := p.residual(next.Q)
	next.remainder = make([]float64, len(next.Q))
	remainder.addNodes(next.remainder, remainder.likeliest(linear.weigh(left)))
	floats.Add(next.Q, linear.solve(left))
	return &next, nil
}

// chooseVariance returns the best of a few variances of the remainder, and its score.
func (p *Problem) chooseVariance(m *Model, e expansion, y []float64) (variance, score float64) {
	ratios := []float64{1, 2}
	if m.kept {
		ratios = append(ratios, 0.5, 1.0/tuned.RemainderStep)
	}
	variances, scores := make([]float64, len(ratios)), make([]float64, len(ratios))
	parallel.For(len(ratios), func(i int) {
		variances[i] = max(ratios[i]*m.variance, tuned.LeastRemainder*m.plainVariance)
		scores[i] = math.Inf(1)
		g, err := newGaussian(e.terms(p.smooth.scaled(variances[i]))...)
		if err == nil {
			scores[i] = g.score(y)
		}
	})
	best := floats.MinIdx(scores)
	return variances[best], scores[best]
}

// solve returns the prior of the linear problem, and the inclusions that solve it.
// An edge that would become sharper than sharp is held at a blur of 0.
func (e expansion) solve(remainder term, y []float64) (*gaussian, []inclusion, error) {
	e.tangents, y = slices.Clone(e.tangents), slices.Clone(y)
	for {
		whole, err := newGaussian(e.terms(remainder)...)
		if err != nil {
			return nil, nil, err
		}
		targets := e.targets(whole, y)
		k := slices.IndexFunc(targets, func(in inclusion) bool { return in.blur < 0 })
		if k < 0 {
			return whole, targets, nil
		}
		blur := &e.tangents[k].blur
		blur.addData(y, []float64{e.inclusions[k].blur / blur.scale})
		blur.scale = 0
	}
}

func (e expansion) targets(whole *gaussian, y []float64) []inclusion {
	weighed := whole.weigh(y)
	inverse := gramOf(whole.root) // C⁻¹
	targets := slices.Clone(e.inclusions)
	for k, t := range e.tangents {
		in := &targets[k]
		xi := t.outline.likeliest(weighed)
		change := floats.SubTo(make([]float64, len(xi)), xi, t.xi)
		floats.Mul(change, t.outline.deviations)
		floats.Add(change, in.level)
		in.level = change
		in.height += t.height.scale * t.height.likeliest(weighed)[0]
		in.blur += t.blur.scale * t.blur.likeliest(weighed)[0]
		if t.blur.scale == 0 {
			in.blur = 0
		}
		// At the best evidence, |ξ|² is the number of directions that the data determine: the trace of C⁻¹·gram.
		determined := floats.Dot(inverse.Data, t.outline.gram.Data)
		if determined > 0 {
			ratio := number.Clamp(floats.Dot(xi, xi)/determined, 1.0/tuned.FreedomStep, tuned.FreedomStep)
			in.freedom = number.Clamp(ratio*in.freedom, tuned.LeastFreedom, tuned.MostFreedom)
		}
	}
	return targets
}

// searchLine halves the step for as long as that lowers the objective. It returns the best, and its objective.
func (p *Problem) searchLine(e expansion, targets []inclusion, linear *gaussian) ([]inclusion, float64) {
	const shortest = 0.01
	objective := func(inclusions []inclusion) float64 {
		sum := linear.misfit(p.residual(p.sum(inclusions)))
		for k, t := range e.tangents {
			xi := t.whitened(inclusions[k].level)
			sum += floats.Dot(xi, xi)
		}
		return sum
	}
	best := between(e.inclusions, targets, 0)
	least, moved := objective(best), false
	for length := 1.0; length > shortest; length /= 2 {
		trial := between(e.inclusions, targets, length)
		value := objective(trial)
		if value < least {
			best, least, moved = trial, value, true
		} else if moved {
			break
		}
	}
	return best, least
}
