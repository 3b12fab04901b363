package panel

import (
	"context"
	"slices"
	"time"

	"github.com/carlemanlab/carlemanlab/kernelext/control"
)

// message is the state of the controls in the browser, which repeats it twice a second.
type message struct {
	Number    int // rises with every message
	Positions []int
	Stop      bool
	Queued    bool // other cells are part of this run
}

// loop redraws for the newest positions, one call at a time.
type loop struct {
	controls []*control.Control
	redraw   func(context.Context)

	// firstWait is for a browser to answer at all, and laterWait for one that has been closed.
	// A tab in the background may run its timers only once a minute.
	firstWait, laterWait time.Duration
	// patience is how long a call may run once it is out of date. Letting quick
	// ones finish keeps the picture moving during a drag.
	patience time.Duration
}

func newLoop(controls []*control.Control, redraw func(context.Context)) loop {
	return loop{
		controls: controls, redraw: redraw,
		firstWait: 3 * time.Second, laterWait: 90 * time.Second, patience: 500 * time.Millisecond,
	}
}

func (l loop) positions() []int {
	var positions []int
	for _, c := range l.controls {
		positions = append(positions, c.State().Position)
	}
	return positions
}

func (l loop) move(positions []int) {
	for i, c := range l.controls {
		c.Move(positions[i])
	}
}

// call is a redraw that is under way.
type call struct {
	positions []int
	began     time.Time
	cancel    context.CancelFunc
	// done gives whether it ran to its end.
	done chan bool
}

func (l loop) start(ctx context.Context, positions []int) *call {
	l.move(positions)
	ctx, cancel := context.WithCancel(ctx)
	c := &call{positions: positions, began: time.Now(), cancel: cancel, done: make(chan bool, 1)}
	go func() {
		l.redraw(ctx)
		c.done <- ctx.Err() == nil
		cancel()
	}()
	return c
}

// run ends with the controls at the positions that the picture shows. It reports whether there was a user.
func (l loop) run(ctx context.Context, inbox <-chan message) (attended bool) {
	drawn := l.positions()
	latest := message{Positions: drawn}
	silence := time.NewTimer(l.firstWait)
	defer silence.Stop()
	var current *call
	defer func() { l.finish(current, drawn) }()
	for {
		var done <-chan bool
		if current != nil {
			done = current.done
		}
		select {
		case <-ctx.Done():
			return attended
		case <-silence.C:
			return attended
		case completed := <-done:
			if completed {
				drawn = current.positions
			}
			current = nil
		case m := <-inbox:
			if m.Stop || m.Queued {
				return attended || m.Stop
			}
			attended = true
			silence.Reset(l.laterWait)
			if m.Number > latest.Number {
				latest = m
			}
		}
		switch {
		case current == nil && !slices.Equal(latest.Positions, drawn):
			current = l.start(ctx, latest.Positions)
		case current != nil && !slices.Equal(latest.Positions, current.positions) && time.Since(current.began) > l.patience:
			current.cancel()
		}
	}
}

// finish cancels a call that is under way, and leaves it behind if it pays no heed.
func (l loop) finish(current *call, drawn []int) {
	if current != nil {
		current.cancel()
		select {
		case completed := <-current.done:
			if completed {
				drawn = current.positions
			}
		case <-time.After(l.patience):
		}
	}
	l.move(drawn)
}
