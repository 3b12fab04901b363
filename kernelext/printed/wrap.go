package printed

import (
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// block is text that has been broken into lines.
type block struct {
	text  string
	style text.Style
}

// wrap breaks a label into lines that fit the room.
func wrap(label string, style text.Style, room vg.Length) block {
	fits := func(line string) bool { return style.Width(line) <= room }
	var lines []string
	for paragraph := range strings.SplitSeq(label, "\n") {
		line := ""
		for _, word := range words(paragraph, style.Handler != typesetter{}) {
			if line != "" && !fits(line+" "+word) {
				lines = append(lines, line)
				line = ""
			}
			parts := chop(strings.TrimPrefix(line+" "+word, " "), fits)
			lines = append(lines, parts[:len(parts)-1]...)
			line = parts[len(parts)-1]
		}
		lines = append(lines, line)
	}
	return block{text: strings.Join(lines, "\n"), style: style}
}

// words splits at the spaces. It keeps an equation such as "z = 1" whole, and with math any formula.
func words(paragraph string, math bool) (list []string) {
	joined := false
	for word := range strings.FieldsSeq(paragraph) {
		relation := word == "=" || word == "≈"
		if len(list) > 0 && (joined || relation) {
			list[len(list)-1] += " " + word
		} else {
			list = append(list, word)
		}
		joined = relation || math && strings.Count(list[len(list)-1], "$")%2 == 1
	}
	return list
}

// chop cuts a word that is too long for a line of its own. A formula stays whole.
func chop(word string, fits func(string) bool) []string {
	if fits(word) || strings.Contains(word, "$") {
		return []string{word}
	}
	parts := []string{""}
	for _, r := range word {
		last := parts[len(parts)-1]
		if last != "" && !fits(last+string(r)) {
			parts = append(parts, "")
		}
		parts[len(parts)-1] += string(r)
	}
	return parts
}

func (b block) width() vg.Length { return b.style.Width(b.text) }

func (b block) height() vg.Length {
	if b.text == "" {
		return 0
	}
	return b.style.Height(b.text)
}

func (b block) draw(c draw.Canvas, at vg.Point, x text.XAlignment, y text.YAlignment) {
	b.style.XAlign = x
	b.style.YAlign = y
	c.FillText(b.style, at, b.text)
}
