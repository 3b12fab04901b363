// Package paper repeats the paper's experiments: its three tests, its four
// figures, and our numbers beside its own.
package paper

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
	"github.com/carlemanlab/carlemanlab/data"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

const (
	noiseLevel  = 0.05
	seeds       = 5
	pictureSeed = 1
)

var tests = []carleman.Func{phantom.Test1, phantom.Test2, phantom.Test3}

// Measured is one of the tests at 5% noise with the default options, over seeds 1 to 5.
type Measured struct {
	Test     int
	Accuracy []carleman.Accuracy
	Steps    []int

	published published
}

type published struct {
	Peaks      []float64 `json:"peaks"`
	PeakErrors []float64 `json:"peak_errors_percent"`
	Steps      int       `json:"steps"`
}

// Measure runs Test 1, 2 or 3.
func Measure(ctx context.Context, test int) (*Measured, error) {
	m, _, err := measure(ctx, test)
	return m, err
}

func simulate(ctx context.Context, test int, setup forward.Setup) (*carleman.Data, error) {
	model, err := forward.New(tests[test-1], setup)
	if err != nil {
		return nil, err
	}
	return forward.Simulate(ctx, model)
}

func reconstruct(ctx context.Context, clean *carleman.Data, seed uint64) (*carleman.Data, *carleman.Result, error) {
	noisy, err := forward.AddNoise(clean, forward.Uniform(noiseLevel), seed)
	if err != nil {
		return nil, nil, err
	}
	r, err := carleman.Reconstruct(ctx, noisy, carleman.Options{})
	return noisy, r, err
}

func measure(ctx context.Context, test int) (m *Measured, results []*carleman.Result, _ error) {
	if test < 1 || test > len(tests) {
		return nil, nil, fmt.Errorf("paper: there is no Test %d: choose 1, 2 or 3", test)
	}
	var all struct{ Tests []published }
	if err := json.Unmarshal([]byte(data.Paper), &all); err != nil {
		return nil, nil, err
	}
	clean, err := simulate(ctx, test, forward.Paper())
	if err != nil {
		return nil, nil, err
	}
	m = &Measured{Test: test, published: all.Tests[test-1]}
	for seed := range uint64(seeds) {
		_, r, err := reconstruct(ctx, clean, seed+1)
		if err != nil {
			return nil, nil, err
		}
		accuracy, err := carleman.Compare(r.C, tests[test-1])
		if err != nil {
			return nil, nil, err
		}
		m.Accuracy, m.Steps, results = append(m.Accuracy, accuracy), append(m.Steps, r.Steps[len(r.Steps)-1].Step), append(results, r)
	}
	return m, results, nil
}

// quantity is one row of the comparison.
type quantity struct {
	name, format, paper string
	of                  func(seed int) float64
}

func (m *Measured) quantities() []quantity {
	list := []quantity{{"relative L² error", "%.3f", "not given", func(s int) float64 { return m.Accuracy[s].L2 }}}
	for i, peak := range m.published.Peaks {
		name := "peak"
		if len(m.published.Peaks) > 1 {
			name = []string{"upper peak", "lower peak"}[i]
		}
		list = append(list,
			quantity{name, "%.3f", fmt.Sprint(peak), func(s int) float64 { return m.Accuracy[s].Peaks[i].Found }},
			quantity{name + " error, %", "%.1f", fmt.Sprint(m.published.PeakErrors[i]), func(s int) float64 { return 100 * m.Accuracy[s].Peaks[i].RelativeError() }},
		)
	}
	return append(list, quantity{"Picard steps", "%.0f", fmt.Sprint(m.published.Steps), func(s int) float64 { return float64(m.Steps[s]) }})
}

// Table sets the median and range over the seeds beside the paper's numbers.
func Table(measured ...*Measured) *figure.Table {
	t := figure.NewTable("test", "quantity", "our median", "our range", "paper")
	for _, m := range measured {
		for _, q := range m.quantities() {
			v := make([]float64, len(m.Steps))
			for s := range v {
				v[s] = q.of(s)
			}
			slices.Sort(v)
			t.Add(m.Test, q.name, fmt.Sprintf(q.format, v[len(v)/2]), fmt.Sprintf(q.format+"–"+q.format, v[0], v[len(v)-1]), q.paper)
		}
	}
	return t
}

func bySeed(measured []*Measured) *figure.Table {
	t := figure.NewTable("test", "seed", "quantity", "value")
	for _, m := range measured {
		for _, q := range m.quantities() {
			for s := range m.Steps {
				t.Add(m.Test, s+1, q.name, strconv.FormatFloat(q.of(s), 'g', -1, 64))
			}
		}
	}
	return t
}
