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
			"forward": "explicit scheme on (-3, 3)^2 with zero flux, 241^2 nodes, 4001 times to T = 0.5, p = 2; " +
				"481^2 nodes for the refined figure",
			"noise":                noiseLevel,
			"seeds":                []int{1, 2, 3, 4, 5},
			"seed_of_the_pictures": pictureSeed,
			"check_tolerance":      publish.Tolerance,
		},
	}
	first, err := mismatches(ctx)
	if err != nil {
		return b, err
	}
	b.Figures[mismatchName] = first

	var measured []*Measured
	var before, after []figure.Panel
	for test := 1; test <= len(tests); test++ {
		m, results, err := measure(ctx, test)
		if err != nil {
			return b, err
		}
		measured = append(measured, m)
		b.Figures[testName(test)] = testFigure(test, results[pictureSeed-1])
		b.Parameters[fmt.Sprint("test", test)] = choices(results)

		start, sharp, err := refined(ctx, test)
		if err != nil {
			return b, err
		}
		b.Parameters[fmt.Sprint("test", test, "_refined")] = map[string]any{
			"stage": sharp.Stage(), "weight": sharp.Last().Weight,
		}
		before = append(before, stagePanel(test, start.Stage(), start.C))
		after = append(after, stagePanel(test, sharp.Stage(), sharp.C))
	}
	b.Figures["figure5-refined"] = captioned(figure.Compare(append(before, after...)...), refinedCaption)
	b.Tables = map[string]*figure.Table{"results": Table(measured...)}
	b.TableCaptions = map[string]string{"results": tableCaption}
	b.Numbers = map[string]*figure.Table{"results": bySeed(measured)}
	return b, nil
}

const mismatchName = "figure1-mismatch"

func testName(test int) string { return fmt.Sprintf("figure%d-test%d", test+1, test) }

// choices lists what was chosen from the data, for each seed.
func choices(results []*carleman.Result) (list []map[string]any) {
	for i, r := range results {
		list = append(list, map[string]any{
			"seed": i + 1, "noise": r.Noise, "cutoff": r.Boundary.Cutoff(), "weights": r.Weights.Weights,
		})
	}
	return list
}

// captioned gives a figure its caption, and sets its labels as mathematics.
func captioned(f figure.Figure, caption string) figure.Figure {
	f.Caption = caption
	for i := range f.Frames[0].Panels {
		f.Frames[0].Panels[i].Math = true
	}
	return f
}

func testFigure(test int, r *carleman.Result) figure.Figure {
	truth := figure.Heat("True $c$", carleman.Sample("c", tests[test-1], r.C.Axes...))
	steps := figure.Convergence(r.Steps)
	steps.Title = "Convergence"
	steps.XLabel = "step $k$"
	steps.YLabel = "$‖v_k − v_{k−1}‖_∞ / ‖v_k‖_∞$"
	return captioned(figure.Compare(truth, outlined("Computed $c$", test, r.C), steps), testCaption(test))
}

func stagePanel(test int, stage string, c *carleman.Field) figure.Panel {
	return outlined(fmt.Sprintf("Test %d, %s", test, figure.StageName(stage)), test, c)
}

// outlined draws a result under the outline of its test.
func outlined(title string, test int, c *carleman.Field) figure.Panel {
	outline := figure.Outline("", carleman.Sample("c", tests[test-1], c.Axes...))
	outline.Dashed = true
	return figure.Heat(title, c).With(outline)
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
		title := fmt.Sprintf("$φ$ for $N_1 = %d$, $N_t = %d$", cutoff.X, cutoff.T)
		panel := figure.Heat(title, thinned)
		panel.Map.Scale = figure.Range{Max: panel.Map.Extent().Max} // the largest φ matters, even at an edge
		panels = append(panels, panel)
	}
	return captioned(figure.Row(panels...), mismatchCaption), nil
}

func refined(ctx context.Context, test int) (*carleman.Result, *refine.Result, error) {
	clean, err := simulate(ctx, test, forward.Paper().Refined(2))
	if err != nil {
		return nil, nil, err
	}
	noisy, start, err := reconstruct(ctx, clean, pictureSeed)
	if err != nil {
		return nil, nil, err
	}
	priors := []refine.Prior{refine.Smooth, refine.Edges, refine.Edges}
	// Exact, so that a folder of any release passes its check.
	sharp, err := refine.Run(ctx, noisy, start, refine.Options{Prior: priors[test-1], Exact: true})
	return start, sharp, err
}
