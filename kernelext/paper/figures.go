package paper

import (
	"context"
	"fmt"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/refine"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/publish"
)

// Figures computes the paper's four figures, a fifth of the refined results, and the table. Pictures are of seed 1.
func Figures(ctx context.Context) (publish.Bundle, error) {
	b := publish.Bundle{
		Figures: map[string]figure.Figure{},
		Parameters: map[string]any{
			"forward": "explicit scheme on (-3, 3)^2 with zero flux, 241^2 nodes, 4001 times to T = 0.5, p = 2; 481^2 nodes for the refined figure",
			"noise":   noiseLevel, "seeds": []int{1, 2, 3, 4, 5}, "seed_of_the_pictures": 1, "check_tolerance": publish.Tolerance,
		},
	}
	var err error
	if b.Figures["figure1-mismatch"], err = mismatches(ctx); err != nil {
		return b, err
	}
	var measured []*Measured
	var before, after []figure.Panel
	for test := 1; test <= len(tests); test++ {
		m, results, err := measure(ctx, test)
		if err != nil {
			return b, err
		}
		r := results[0]
		truth := carleman.Sample("c", tests[test-1], r.C.Axes...)
		b.Figures[fmt.Sprintf("figure%d-test%d", test+1, test)] = figure.Compare(figure.Heat("true c", truth), figure.Heat("computed c", r.C), figure.Convergence(r.Steps))
		var choices []map[string]any
		for i, r := range results {
			choices = append(choices, map[string]any{"seed": i + 1, "noise": r.Noise, "cutoff": r.Boundary.Cutoff(), "weights": r.Weights.Weights})
		}
		b.Parameters[fmt.Sprint("test", test)], measured = choices, append(measured, m)

		start, sharp, err := refined(ctx, test)
		if err != nil {
			return b, err
		}
		b.Parameters[fmt.Sprint("test", test, "_refined")] = map[string]any{"stage": sharp.Stage(), "weight": sharp.Last().Weight}
		before = append(before, figure.Heat(fmt.Sprintf("Test %d, Carleman", test), start.C))
		after = append(after, figure.Heat(fmt.Sprintf("Test %d, %s", test, sharp.Stage()), sharp.C))
	}
	b.Figures["figure5-refined"] = figure.Compare(append(before, after...)...)
	b.Tables, b.Numbers = map[string]*figure.Table{"results": Table(measured...)}, map[string]*figure.Table{"results": bySeed(measured)}
	return b, nil
}

// mismatches shows the upper face, whose numbers are the ones that match the paper's account.
func mismatches(ctx context.Context) (figure.Figure, error) {
	clean, err := simulate(ctx, 1, forward.Paper())
	if err != nil {
		return figure.Figure{}, err
	}
	var panels []figure.Panel
	for _, cutoff := range []carleman.Cutoff{{X: 5, T: 5}, {X: 15, T: 8}, {X: 15, T: 10}} {
		m, err := carleman.NewMismatch(clean, cutoff)
		if err != nil {
			return figure.Figure{}, err
		}
		phi, thinned := m.Faces[carleman.Upper], &carleman.Field{}
		const every = 20
		thinned.Axes = []carleman.Axis{phi.Axes[0], carleman.Span("t", 0, m.Cutoff.Horizon, len(clean.T)/every+1)}
		for i, v := range phi.Values {
			if i%len(clean.T)%every == 0 {
				thinned.Values = append(thinned.Values, v)
			}
		}
		panels = append(panels, figure.Heat(fmt.Sprintf("φ on z = 1, %v", cutoff), thinned))
	}
	return figure.Row(panels...), nil
}

func refined(ctx context.Context, test int) (*carleman.Result, *refine.Result, error) {
	clean, err := simulate(ctx, test, forward.Paper().Refined(2))
	if err != nil {
		return nil, nil, err
	}
	noisy, start, err := reconstruct(ctx, clean, 1)
	if err != nil {
		return nil, nil, err
	}
	sharp, err := refine.Run(ctx, noisy, start, refine.Options{Prior: []refine.Prior{refine.Smooth, refine.Edges, refine.Edges}[test-1]})
	return start, sharp, err
}
