package cauchy

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"github.com/carlemanlab/carlemanlab/carleman/internal/tuned"
)

// descent minimises J by L-BFGS. Its variable is y, where v = origin + L⁻ᵀy
// and LLᵀ is Picard's matrix: in v itself the problem is too ill-conditioned
// for any gradient method. A steep penalty outside the ball keeps it there.
type descent struct {
	system *System
	run    *run
	origin []float64
	last   *Iterate

	// The optimiser asks for the value and the gradient separately, so both are kept.
	at, gradient []float64
	value        float64
}

// errStopped ends the optimiser once the run has ended.
var errStopped = errors.New("the run has ended")

// convexify descends on J. A steep enough weight makes J convex on the ball.
func (r *run) convexify(start *Iterate) error { return r.descend(r.system, start) }

// leastSquares descends on J without its weight.
func (r *run) leastSquares(start *Iterate) error {
	flat, err := r.system.unweighted(r.ctx)
	if err != nil {
		return err
	}
	return r.descend(flat, start)
}

// unweighted returns the system with W = 1.
func (s *System) unweighted(ctx context.Context) (*System, error) {
	if err := s.j.checkMemory(2); err != nil {
		return nil, err
	}
	flat := s.clone()
	flat.j.weight = make([]float64, len(s.j.weight))
	floats.AddConst(1, flat.j.weight[1:len(s.j.weight)-1])
	flat.j.stiffen()
	var err error
	flat.factor, err = flat.j.picardMatrix().factor(ctx)
	return flat, err
}

func (r *run) descend(s *System, start *Iterate) error {
	if err := s.j.checkF(start.v); err != nil {
		return err
	}
	d := &descent{system: s, run: r, origin: start.v, last: start}
	problem := optimize.Problem{Func: d.objective, Grad: d.setGradient}
	settings := &optimize.Settings{Recorder: d, Converger: optimize.NeverTerminate{}}
	_, err := optimize.Minimize(problem, s.j.newVector(), settings, &optimize.LBFGS{})
	if errors.Is(err, errStopped) {
		return nil
	}
	// The optimiser can go no further, at a minimum or not.
	final, stop := d.arrive(d.last.v)
	r.emit(final, cmp.Or(stop, Stalled))
	return nil
}

// arrive returns the iterate at v, and whether to stop there.
func (d *descent) arrive(v []float64) (*Iterate, Stop) {
	s := d.system
	it := s.after(d.last, v, d.run.how.Method)
	it.OnBall = it.Norm >= s.radius
	d.last = it
	remaining := it.Distance
	if remaining <= d.run.tolerance(it) {
		// A short step is no proof: the gradient must have vanished too.
		_, gradient := s.penalised(v)
		remaining = s.j.length(s.factor.solve(gradient))
	}
	return it, d.run.judge(it, remaining)
}

// penalised returns half of J, with the ball's penalty, and its gradient.
func (s *System) penalised(v []float64) (float64, []float64) {
	value, gradient := s.j.evaluate(v, exactF)
	norm := s.j.norm(v)
	if norm > s.radius {
		excess := norm - s.radius
		value += tuned.BallSteepness * excess * excess
		s.j.sobolev.addProduct(gradient, tuned.BallSteepness*excess/norm, v)
	}
	return value / 2, gradient
}

func (d *descent) position(y []float64) []float64 {
	v := d.system.factor.backward(y)
	floats.Add(v, d.origin)
	return v
}

func (d *descent) objective(y []float64) float64 {
	if !slices.Equal(y, d.at) {
		value, gradient := d.system.penalised(d.position(y))
		d.at = slices.Clone(y)
		d.value = value
		d.gradient = d.system.factor.forward(gradient)
	}
	return d.value
}

func (d *descent) setGradient(dst, y []float64) {
	d.objective(y)
	copy(dst, d.gradient)
}

// Init is part of optimize.Recorder.
func (d *descent) Init() error { return nil }

// Record passes each of the optimiser's steps on to the run.
func (d *descent) Record(at *optimize.Location, op optimize.Operation, stats *optimize.Stats) error {
	if op != optimize.MajorIteration || stats.MajorIterations < 2 { // the first is the start
		return nil
	}
	if !d.run.emit(d.arrive(d.position(at.X))) {
		return errStopped
	}
	return nil
}
