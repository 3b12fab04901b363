package kernelext_test

import (
	"github.com/carlemanlab/carlemanlab/kernelext"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

func ExampleShow() {
	// A notebook draws the figure; elsewhere its titles are printed.
	kernelext.Show(
		figure.SemiLog("decay", "k", "size", figure.Line("", nil, []float64{1, 0.1, 0.01})),
		figure.NewTable("k", "size").Add(3, 0.01),
	)
	// Output:
	// [figure: decay]
	// k  size
	// 3  0.01
}
