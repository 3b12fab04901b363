package kernelext

import (
	"context"
	"encoding/base64"
	"fmt"
	"html"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/janpfeifer/gonb/gonbui/protocol"
)

// captured is one call of a function under Live. It collects what the function shows.
type captured struct {
	ctx   context.Context
	lock  sync.Mutex
	shown []bundle
}

var capturing atomic.Pointer[captured]

func currentCapture() *captured { return capturing.Load() }

// failure is how Check leaves a captured call.
type failure struct{ error }

// capture calls draw, and returns what it showed until it ended or failed.
func capture(ctx context.Context, draw func()) (shown []bundle, err error) {
	c := &captured{ctx: ctx}
	capturing.Store(c)
	defer func() {
		capturing.Store(nil)
		shown = c.shown
		switch cause := recover().(type) {
		case nil:
		case failure:
			err = cause.error
		default:
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	draw()
	return nil, nil
}

func (c *captured) add(b bundle) {
	c.lock.Lock()
	defer c.lock.Unlock()
	c.shown = append(c.shown, b)
}

// joined makes one output of several, and of an error if there was one. It has the first picture, for a git host.
func joined(parts []bundle, err error) bundle {
	out := bundle{}
	var page, plain []string
	for _, part := range parts {
		page = append(page, asHTML(part))
		plain = append(plain, fmt.Sprint(part[protocol.MIMETextPlain]))
		if picture, ok := part[protocol.MIMEImagePNG]; ok && out[protocol.MIMEImagePNG] == nil {
			out[protocol.MIMEImagePNG] = picture
		}
	}
	if err != nil {
		const alert = `<pre class="carleman-error" style="white-space:pre-wrap;color:var(--jp-error-color1,#c00)">%s</pre>`
		page = append(page, fmt.Sprintf(alert, html.EscapeString(err.Error())))
		plain = append(plain, err.Error())
	}
	out[protocol.MIMETextHTML] = `<div class="carleman-live" style="width:100%">` + strings.Join(page, "") + "</div>"
	out[protocol.MIMETextPlain] = strings.Join(plain, "\n")
	return out
}

func asHTML(b bundle) string {
	if page, ok := b[protocol.MIMETextHTML].(string); ok {
		return page
	}
	if picture, ok := b[protocol.MIMEImagePNG].([]byte); ok {
		return `<img src="data:image/png;base64,` + base64.StdEncoding.EncodeToString(picture) + `">`
	}
	return `<pre style="white-space:pre-wrap;margin:0 0 6px">` + html.EscapeString(fmt.Sprint(b[protocol.MIMETextPlain])) + "</pre>"
}
