package paper

import (
	"context"
	"fmt"

	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/publish"
)

// OneFigure computes one of the paper's figures, 1 to 4, as Figures does, at a small part of the cost.
// Bundle.Check then compares it with a folder that holds them all.
func OneFigure(ctx context.Context, number int) (publish.Bundle, error) {
	if number < 1 || number > 1+len(tests) {
		return publish.Bundle{}, fmt.Errorf("paper: there is no Figure %d in the paper: choose from 1 to 4", number)
	}
	if number == 1 {
		first, err := mismatches(ctx)
		return publish.Bundle{Figures: map[string]figure.Figure{mismatchName: first}}, err
	}
	test := number - 1
	clean, err := simulate(ctx, test, forward.Paper())
	if err != nil {
		return publish.Bundle{}, err
	}
	_, result, err := reconstruct(ctx, clean, pictureSeed)
	if err != nil {
		return publish.Bundle{}, err
	}
	return publish.Bundle{Figures: map[string]figure.Figure{testName(test): testFigure(test, result)}}, nil
}
