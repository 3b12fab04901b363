package kernelext

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/live"
	"github.com/carlemanlab/carlemanlab/kernelext/printed"
)

// Show displays values: the library's own, figures, panels and tables, gonum
// matrices, go-echarts charts and printed sheets. Anything else is shown as
// text. Panels in a row go side by side, and so do fields, on one colour scale.
func Show(values ...any) {
	bar.clear()
	for _, item := range arrange(values) {
		bundle := Must(render(item))
		if !gonbui.IsNotebook {
			fmt.Println(bundle[protocol.MIMETextPlain])
			continue
		}
		gonbui.SendData(&protocol.DisplayData{Data: bundle})
		gonbui.Sync()
	}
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

// arrange turns values into the figures, tables and text that show them.
func arrange(values []any) (items []any) {
	for len(values) > 0 {
		taken := 1
		if panels := leading[figure.Panel](values); panels != nil {
			items, taken = append(items, figure.Row(panels...)), len(panels)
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

type bundle = map[protocol.MIMEType]any

func render(item any) (bundle, error) {
	switch item := item.(type) {
	case figure.Figure:
		return renderFigure(item)
	case *figure.Table:
		return bundle{protocol.MIMETextHTML: item.HTML(), protocol.MIMETextPlain: item.String()}, nil
	case *printed.Sheet:
		picture, err := item.Preview()
		return bundle{protocol.MIMEImagePNG: picture, protocol.MIMETextPlain: "[figure]"}, err
	case live.Charter:
		fragment, err := live.ChartHTML(item)
		return bundle{protocol.MIMETextHTML: fragment, protocol.MIMETextPlain: "[chart]"}, err
	}
	return bundle{protocol.MIMETextPlain: fmt.Sprint(item)}, nil
}

func renderFigure(f figure.Figure) (bundle, error) {
	sheet, err := printed.New(f)
	if err != nil {
		return nil, err
	}
	picture, err := sheet.Preview()
	if err != nil {
		return nil, err
	}
	var titles []string
	for _, panel := range f.Frames[f.Start].Panels {
		titles = append(titles, panel.Title)
	}
	fragment, err := live.HTML(f, picture)
	return bundle{protocol.MIMETextHTML: fragment, protocol.MIMEImagePNG: picture, protocol.MIMETextPlain: "[figure: " + strings.Join(titles, "; ") + "]"}, err
}
