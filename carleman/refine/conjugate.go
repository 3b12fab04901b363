package refine

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/carlemanlab/carlemanlab/carleman/internal/kernel"
	"github.com/carlemanlab/carlemanlab/carleman/internal/progress"
	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// conjugate is one run of preconditioned conjugate gradients on the objective of linear.
// Each iteration lowers that, so a run that is cut short still gives a step downhill.
type conjugate struct {
	*iterative
	w         *weighted
	x         []float64 // q, and then the extras
	residual  []float64 // y − J·q − B·e
	bounded   bool      // the bounds pull; on a change in q they do not
	objective float64
}

func split(x []float64) ([]float64, extras) {
	n := len(x) - extraCount
	return x[:n:n], extras(x[n:])
}

// roughness is the penalty of q, without its weight.
func (c *conjugate) roughness() float64 {
	q, _ := split(c.x)
	if !c.bounded {
		return floats.Dot(q, c.penalty.times(q))
	}
	return c.penalty.value(q) + c.penalty.held
}

// run ends when the last few iterations have hardly lowered the objective. Each direction is made conjugate
// to all the earlier ones. The usual recurrence loses that to rounding: the data are far stiffer than the prior.
func (c *conjugate) run(ctx context.Context, iterations int) error {
	_, e := split(c.x)
	c.objective = floats.Dot(c.residual, c.residual) + c.w.weight*c.roughness() + c.w.precisions.weigh(e)
	var directions, images [][]float64 // an image is the Hessian times a direction, over its curvature
	var gains []float64
	downhill := c.downhill()
	for range iterations {
		if err := progress.Beat(ctx); err != nil {
			return err
		}
		direction := c.precondition(downhill)
		for k, earlier := range directions {
			floats.AddScaled(direction, -floats.Dot(images[k], direction), earlier)
		}
		gain := c.advance(direction, downhill)
		gains = append(gains, gain)
		recent := gains[max(0, len(gains)-tuned.ConjugateMemory):]
		slow := len(recent) == tuned.ConjugateMemory && floats.Sum(recent) < tuned.ConjugateTolerance*c.objective
		if slow || gain == 0 {
			break
		}
		image := downhill
		downhill = c.downhill()
		floats.Sub(image, downhill)
		floats.Scale(1/floats.Dot(image, direction), image)
		directions, images = append(directions, direction), append(images, image)
	}
	return nil
}

// downhill returns minus half the gradient of the objective.
func (c *conjugate) downhill() []float64 {
	q, e := split(c.x)
	byNode := c.adjoint(c.residual)
	floats.AddScaled(byNode, -c.w.weight, c.penalty.times(q))
	if c.bounded {
		floats.AddScaled(byNode, c.w.weight, c.penalty.pull)
	}
	var byExtra extras
	for i, column := range c.exact.byExtra {
		if column != nil {
			byExtra[i] = floats.Dot(column, c.residual) - c.w.precisions[i]*e[i]
		}
	}
	return append(byNode, byExtra[:]...)
}

// advance moves to the minimum along a direction, and returns how far the objective fell.
func (c *conjugate) advance(direction, downhill []float64) float64 {
	q, e := split(direction)
	effect := c.tangent(q)
	c.exact.addExtras(effect, 1, e)
	curvature := floats.Dot(effect, effect) + c.w.weight*floats.Dot(q, c.penalty.times(q)) + c.w.precisions.weigh(e)
	slope := floats.Dot(direction, downhill)
	length := slope / curvature
	if !(math.Abs(length) <= math.MaxFloat64) {
		return 0 // x is the minimum already
	}
	floats.AddScaled(c.x, length, direction)
	floats.AddScaled(c.residual, -length, effect)
	c.objective -= length * slope
	return length * slope
}

// precondition solves the normal equations of the sketch, by the Woodbury identity.
func (c *conjugate) precondition(right []float64) []float64 {
	byNode, byExtra := split(right)
	q := c.sketch.prior.solve(byNode) // the answer if there were no data
	floats.Scale(1/(c.w.weight*c.stiffness), q)
	var e extras
	kernel.Gemv(kernel.Set, 1, c.w.covariance, byExtra[:], e[:])
	// The data take back what they see of it.
	white, mimic := c.w.whiten(c.apply(q))
	for i, column := range c.w.columns {
		floats.AddScaled(white, e[i], column)
	}
	seen := make([]float64, len(white))
	kernel.Gemv(kernel.LowerA|kernel.TransA, 1/c.w.weight, c.w.root, white, seen)
	floats.Sub(q, c.lift(seen))
	floats.Sub(e[:], mimic[:])
	return append(q, e[:]...)
}
