package kernelext

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/cauchy"
	"github.com/carlemanlab/carlemanlab/carleman/cauchy/pendulum"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// stamp breaks Keep's rule on purpose: its result shows whether it ran.
func stamp(context.Context, int) (int64, error) { return time.Now().UnixNano(), nil }

func TestKeepComputesOnceAndMendsDamage(t *testing.T) {
	t.Setenv("CARLEMAN_HOME", t.TempDir())
	first := Keep(stamp, 1)
	if Keep(stamp, 1) != first {
		t.Error("the step ran again")
	}
	entries := Must(filepath.Glob(filepath.Join(os.Getenv("CARLEMAN_HOME"), "results", "*")))
	Check(os.Truncate(entries[0], 9))
	if mended := Keep(stamp, 1); mended == first || Keep(stamp, 1) != mended || Keep(stamp, 2) == mended {
		t.Error("a damaged entry, or another input, did not run the step")
	}
}

func TestAKeptSystemStillSteps(t *testing.T) {
	t.Setenv("CARLEMAN_HOME", t.TempDir())
	side := forward.Side{Lo: -1, Hi: 1, Nodes: 21}
	d := Keep(forward.Simulate, Must(forward.New(phantom.Test1, forward.Setup{X: side, Z: side, Margin: 1, T: 0.5, Times: 41})))
	r := Keep2(carleman.Reconstruct, d, carleman.Options{Cutoff: carleman.Cutoff{Nodes: 11}})
	var changes [2]float64
	for i := range changes { // computed, and then read
		s := Keep2(carleman.NewSystem, r.Boundary, r.Weights.Weights)
		changes[i] = Must(s.Picard(t.Context(), s.InitialGuess())).Change
	}
	if changes[0] != changes[1] || changes[0] != r.Steps[1].Change {
		t.Errorf("the steps differ: %v and %v", changes, r.Steps[1].Change)
	}
}

func sine(dst []float64, _ float64, v, _ []float64) { dst[0] = 20 * math.Sin(v[0]) }

func TestTheSolversValuesAreKeptAndShown(t *testing.T) {
	t.Setenv("CARLEMAN_HOME", t.TempDir())
	problem := pendulum.Pendulum{K: 20}.Problem(1000)
	problem.F = sine
	want := Must(cauchy.Solve(t.Context(), problem, cauchy.Iteration{}))
	for range 2 { // computed, and then read
		system := Keep(cauchy.NewSystem, problem)
		step := Must(system.Picard(t.Context(), system.InitialGuess()))
		result := Keep3(cauchy.Run, system, system.InitialGuess(), cauchy.Iteration{})
		if step.Distance != want.Steps[1].Distance || result.Last().At(0)[0] != want.Last().At(0)[0] {
			t.Errorf("got %v and %v, want %v", step, result, want)
		}
		items := arrange([]any{system, step, result})
		for _, i := range []int{1, 3, 5} {
			if f := items[i].(figure.Figure); f.Validate() != nil || len(f.Frames[0].Panels[0].Curves) != 1 {
				t.Errorf("item %d is %+v", i, f)
			}
		}
	}
	if entries := Must(filepath.Glob(filepath.Join(os.Getenv("CARLEMAN_HOME"), "results", "*"))); len(entries) != 2 {
		t.Errorf("%d results were kept, want 2", len(entries))
	}
}

func TestFieldsInARowShareOneScale(t *testing.T) {
	field := func(height float64) *carleman.Field {
		return carleman.Sample("c", phantom.Bump{Width: 1, Thickness: 1, Height: height}.At, carleman.Span("x", -1, 1, 5), carleman.Span("z", -1, 1, 5))
	}
	items := arrange([]any{field(1), field(-3), "text", (*carleman.Data)(nil)})
	panels := items[0].(figure.Figure).Frames[0].Panels
	if want := (figure.Range{Min: -3, Max: 1}); len(items) != 3 || panels[0].Map.Scale != want || panels[1].Map.Scale != want || items[2] != "a nil *measure.Data" {
		t.Errorf("got %+v", items)
	}
}

func TestProgressBarUpdatesInPlace(t *testing.T) {
	var ids, contents []string
	b := progressBar{send: func(id, content string) { ids, contents = append(ids, id), append(contents, content) }}
	b.report("quick", 0, 9)
	b.report("quick", 9, 9)
	for done := range 2 {
		b.next = time.Unix(1, 0) // as if the wait were over
		b.report("<slow>", done, 9)
	}
	b.report("<slow>", 9, 9)
	b.next = time.Unix(1, 0)
	b.report("the next step", 0, 9)
	if len(ids) != 4 || ids[0] != ids[2] || ids[0] != ids[3] || !strings.Contains(contents[1], `value="1" max="9"></progress> &lt;slow&gt;`) || strings.Contains(contents[2], "<progress") {
		t.Errorf("sent %q to %q", contents, ids)
	}
}
