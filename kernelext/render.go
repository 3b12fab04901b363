package kernelext

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"os"
	"os/exec"
	"strings"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
	"github.com/carlemanlab/carlemanlab/kernelext/internal/home"
)

type bundle = map[protocol.MIMEType]any

// render knows sheets and charts by their methods alone, so that a cell links
// a plotting library only if it uses one.
func render(item any) (bundle, error) {
	switch item := item.(type) {
	case figure.Figure:
		return renderFigure(item)
	case interface{ HTML() string }:
		return bundle{protocol.MIMETextHTML: item.HTML(), protocol.MIMETextPlain: fmt.Sprint(item)}, nil
	case interface{ Preview() ([]byte, error) }:
		picture, err := item.Preview()
		return bundle{protocol.MIMEImagePNG: picture, protocol.MIMETextPlain: "[figure]"}, err
	case interface{ JSON() map[string]any }:
		return nil, fmt.Errorf("kernelext: a %T needs embedding: write Show(Must(live.Embed(chart)))", item)
	}
	return bundle{protocol.MIMETextPlain: fmt.Sprint(item)}, nil
}

func renderFigure(f figure.Figure) (bundle, error) {
	if err := f.Validate(); err != nil {
		return nil, err
	}
	var titles []string
	for _, panel := range f.Frames[f.Start].Panels {
		titles = append(titles, panel.Title)
	}
	b := bundle{protocol.MIMETextPlain: "[figure: " + strings.Join(titles, "; ") + "]"}
	if !gonbui.IsNotebook {
		return b, nil
	}
	cmd := exec.Command(os.Getenv(home.RendererVariable))
	if cmd.Path == "" { // a kernel that carleman lab did not set up
		cmd = exec.Command("go", "run", home.Renderer)
		cmd.Dir = os.Getenv(protocol.GONB_TMP_DIR_ENV)
	}
	var in, complaint bytes.Buffer
	if err := gob.NewEncoder(&in).Encode(f); err != nil {
		return nil, err
	}
	cmd.Stdin, cmd.Stderr = &in, &complaint
	out, err := cmd.Output()
	var parts [2][]byte
	if err == nil {
		err = gob.NewDecoder(bytes.NewReader(out)).Decode(&parts)
	}
	if err != nil {
		return nil, fmt.Errorf("kernelext: the figure was not drawn (%w): start carleman lab again, which rebuilds the renderer\n%s", err, &complaint)
	}
	b[protocol.MIMEImagePNG], b[protocol.MIMETextHTML] = parts[0], string(parts[1])
	return b, nil
}
