package kernelext

import (
	"context"
	"fmt"
	"html"
	"sync"
	"time"

	"github.com/janpfeifer/gonb/gonbui"

	"github.com/carlemanlab/carlemanlab/carleman"
)

// Context returns the context for the library's long steps. A step that runs
// for more than a moment shows a progress bar, which goes when it ends.
// Under Live there is no bar, and the context ends when the call is out of date.
func Context() context.Context {
	if c := currentCapture(); c != nil {
		return c.ctx
	}
	return carleman.WithProgress(context.Background(), bar.report)
}

var bar = progressBar{send: func(id, content string) {
	gonbui.UpdateHTML(id, content)
	gonbui.Sync()
}}

const barDelay, barInterval = 300 * time.Millisecond, 100 * time.Millisecond

type progressBar struct {
	sync.Mutex
	send func(id, content string)
	// One output serves all of a cell's steps: a cleared bar still counts towards JupyterLab's limit on outputs.
	id    string
	shown bool
	next  time.Time // of the next update; zero between steps
}

func (b *progressBar) report(stage string, done, total int) {
	if done >= total {
		b.clear()
		return
	}
	b.Lock()
	defer b.Unlock()
	if b.next.IsZero() {
		b.next = time.Now().Add(barDelay)
	}
	if time.Now().Before(b.next) {
		return
	}
	if b.next = time.Now().Add(barInterval); b.id == "" {
		b.id = "carleman-" + gonbui.UniqueId()
	}
	b.shown = true
	b.send(b.id, fmt.Sprintf(`<div class="carleman-progress"><progress value="%d" max="%d"></progress> %s</div>`, done, total, html.EscapeString(stage)))
}

func (b *progressBar) clear() {
	b.Lock()
	defer b.Unlock()
	if b.shown {
		b.send(b.id, `<div class="carleman-progress"></div>`)
	}
	b.shown, b.next = false, time.Time{}
}
