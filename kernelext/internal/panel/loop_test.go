package panel

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/carlemanlab/carlemanlab/kernelext/control"
)

// drag moves a slider from 1 to 9, a position every 30 ms of a fake clock. It returns the values that were drawn whole.
func drag(t *testing.T, cost time.Duration) (drawn []int) {
	synctest.Test(t, func(t *testing.T) {
		slider := control.IntSlider("n", 0, 9, 0)
		redraw := func(ctx context.Context) {
			select {
			case <-time.After(cost):
				drawn = append(drawn, slider.Int())
			case <-ctx.Done():
			}
		}
		inbox := make(chan message, 1)
		go func() {
			for number := 1; number < 400; number++ {
				replace(inbox, message{Number: number, Positions: []int{min(number, 9)}})
				time.Sleep(30 * time.Millisecond)
			}
			replace(inbox, message{Number: 400, Positions: []int{9}, Stop: true})
		}()
		if !newLoop([]*control.Control{slider}, redraw).run(t.Context(), inbox) || slider.Int() != 9 {
			t.Errorf("the loop ended at %v", slider)
		}
	})
	return drawn
}

func TestStaleRequestsAreDropped(t *testing.T) {
	if got := drag(t, 100*time.Millisecond); !slices.Equal(got, []int{1, 4, 7, 9}) {
		t.Errorf("quick calls drew %v", got)
	}
	if got := drag(t, 5*time.Second); !slices.Equal(got, []int{9}) {
		t.Errorf("slow calls drew %v", got)
	}
}

func TestItEndsWithoutAUser(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := newLoop(nil, func(context.Context) { t.Error("it drew") })
		inbox := make(chan message, 1)
		silent := l.run(t.Context(), inbox)
		inbox <- message{Number: 1, Queued: true}
		if silent || l.run(t.Context(), inbox) {
			t.Error("it reported a user")
		}
	})
}
