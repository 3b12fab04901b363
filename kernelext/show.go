package kernelext

import (
	"fmt"
	"reflect"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// Show displays values: the library's own, figures, panels and tables, gonum
// matrices, printed sheets, and charts from live.Embed. Anything else is shown
// as text. Panels in a row go side by side, and so do fields, on one scale.
// A field followed by a function, as in Show(result.C, truth), is compared with it.
func Show(values ...any) {
	bar.clear()
	for _, item := range arrange(values) {
		b := Must(render(item))
		switch live := currentCapture(); {
		case live != nil:
			live.add(b)
		case gonbui.IsNotebook:
			send("", b)
		default:
			fmt.Println(b[protocol.MIMETextPlain])
		}
	}
}

// send displays a bundle. It replaces an earlier one with the same id, unless that is empty.
func send(id string, b bundle) {
	gonbui.SendData(&protocol.DisplayData{Data: b, DisplayID: id})
	gonbui.Sync()
}

// leading returns the values at the front that have type T.
func leading[T any](values []any) (run []T) {
	for _, value := range values {
		own, ok := value.(T)
		if !ok {
			break
		}
		run = append(run, own)
	}
	return run
}

// versus returns the comparison for values that begin with a field and a function, its truth.
func versus(values []any) (figure.Figure, bool) {
	found, ok := values[0].(*carleman.Field)
	if !ok || len(values) < 2 {
		return figure.Figure{}, false
	}
	switch truth := values[1].(type) {
	case carleman.Func:
		return figure.Versus(found, truth), true
	case func(x, y, z float64) float64:
		return figure.Versus(found, truth), true
	}
	return figure.Figure{}, false
}

// arrange turns values into the figures, tables and text that show them.
func arrange(values []any) (items []any) {
	for len(values) > 0 {
		taken := 1
		if panels := leading[figure.Panel](values); panels != nil {
			items, taken = append(items, figure.Row(panels...)), len(panels)
		} else if comparison, ok := versus(values); ok {
			items, taken = append(items, comparison), 2
		} else if fields := leading[*carleman.Field](values); fields != nil {
			items, taken = append(items, viewFields(fields...)), len(fields)
		} else if v := reflect.ValueOf(values[0]); v.Kind() == reflect.Pointer && v.IsNil() {
			items = append(items, fmt.Sprintf("a nil %T", values[0]))
		} else {
			items = append(items, view(values[0])...)
		}
		values = values[taken:]
	}
	return items
}
