// Package panel puts controls in a cell's output, and listens to them.
//
// It uses the channel of GoNB's widgets, but not their builders, which wait for a browser for ever.
package panel

import (
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"html"
	"strings"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/comms"

	"github.com/carlemanlab/carlemanlab/kernelext/control"
)

//go:embed panel.js
var script string

// Panel is the output that holds some controls.
type Panel struct {
	id       string
	controls []*control.Control
}

// New returns a panel that is not shown yet.
func New(controls []*control.Control) *Panel {
	return &Panel{id: "carleman-" + gonbui.UniqueId(), controls: controls}
}

// Rest shows the values as text, which is all that a saved notebook needs.
func (p *Panel) Rest() {
	var values []string
	for _, c := range p.controls {
		values = append(values, c.String())
	}
	// The span keeps MathJax from reading a pair of dollar signs as a formula.
	text := strings.ReplaceAll(html.EscapeString(strings.Join(values, "; ")), "$", "<span>$</span>")
	const hint = "To move these, run this cell on its own in JupyterLab."
	gonbui.UpdateHTML(p.id, fmt.Sprintf(`<div class="carleman-controls"><b>%s</b> &ensp;<em>%s</em></div>`, text, hint))
	gonbui.Sync()
}

// Serve shows the controls, and calls redraw after they move, until the user has finished.
// It reports whether there was a user.
func (p *Panel) Serve(ctx context.Context, redraw func(context.Context)) (attended bool) {
	address := "/" + p.id
	inbox := make(chan message, 1)
	subscription := comms.Subscribe(address, func(_, text string) {
		var m message
		if json.Unmarshal([]byte(text), &m) == nil && len(m.Positions) == len(p.controls) {
			replace(inbox, m)
		}
	})
	defer comms.Unsubscribe(subscription)
	defer p.Rest()
	p.show(address)
	return newLoop(p.controls, redraw).run(ctx, inbox)
}

// replace puts a message in a channel of one place, over any that is waiting there. Each holds the whole state.
func replace(inbox chan message, m message) {
	for {
		select {
		case inbox <- m:
			return
		case old := <-inbox:
			if old.Number > m.Number { // GoNB may deliver out of order
				m = old
			}
		}
	}
}

func (p *Panel) show(address string) {
	var states []control.State
	for _, c := range p.controls {
		states = append(states, c.State())
	}
	encoded, _ := json.Marshal(states) // strings and numbers; it escapes <, > and &
	const fragment = `<div class="carleman-controls mathjax_ignore tex2jax_ignore">` +
		`<script>(%s)(document.currentScript.parentElement,%q,%s)</script></div>`
	gonbui.UpdateHTML(p.id, fmt.Sprintf(fragment, script, address, encoded))
	gonbui.Sync()
}
