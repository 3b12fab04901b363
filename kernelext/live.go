package kernelext

import (
	"context"
	"errors"
	"os"
	"os/signal"

	"github.com/janpfeifer/gonb/gonbui"

	"github.com/carlemanlab/carlemanlab/kernelext/control"
	"github.com/carlemanlab/carlemanlab/kernelext/internal/home"
	"github.com/carlemanlab/carlemanlab/kernelext/internal/panel"
)

// Live calls draw, and calls it again whenever one of the controls is moved.
// What draw passes to Show replaces what it showed before:
//
//	lambda := control.LogSlider("λ", 1, 4000, 10)
//	Live(func() { Show(solveWith(lambda.Value())) }, lambda)
//
// Inside draw, an error in Must or Check, or a panic, is shown in place of the
// picture. Context is cancelled once a slow call is out of date.
//
// The cell stays busy until you press Stop, interrupt it, or run another cell.
// In Run All, and where there is no browser, it draws once and ends.
func Live(draw func(), controls ...*control.Control) {
	if draw == nil || currentCapture() != nil {
		Check(errors.New("kernelext: Live was given no function, or is inside another Live: give one call all the controls"))
	}
	for _, c := range controls {
		Check(c.Validate())
	}
	if !gonbui.IsNotebook {
		draw()
		return
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()

	bar.clear()
	knobs := panel.New(controls)
	picture := "carleman-" + gonbui.UniqueId()
	redraw := func(ctx context.Context) error {
		shown, err := capture(ctx, draw)
		if ctx.Err() == nil {
			send(picture, joined(shown, err))
		}
		return err
	}
	knobs.Rest()
	first := redraw(ctx)
	attended := os.Getenv(home.HeadlessVariable) == "" && knobs.Serve(ctx, func(ctx context.Context) { _ = redraw(ctx) })
	if !attended && ctx.Err() == nil {
		Check(first) // nobody can move away from an error, so it fails the cell
	}
}
