package datafile

import (
	"fmt"
	"slices"
	"strings"
)

// constant is a column that is the same in every row.
type constant struct {
	name     string
	column   int
	optional bool // if it varies, it is something else

	last    string // the cell of the row before
	text    string
	number  float64
	numeric bool
	varies  bool
}

func (c *constant) asArray() array {
	a := array{name: c.name, text: c.text}
	if c.numeric {
		a.values = []float64{c.number}
	}
	if c.varies {
		a.unusable = "not one number"
	}
	return a
}

// repeats reports a cell that tells nothing new.
func (c *constant) repeats(cell []byte) bool {
	return string(cell) == c.last || len(cell) == 0 || c.varies
}

// set takes a cell that differs from the last.
func (c *constant) set(cell []byte, wanted layout, numbers *numberReader) error {
	c.last = string(cell)
	if slices.Contains(wanted.texts, c.name) {
		return c.setText(strings.ReplaceAll(strings.TrimPrefix(c.last, "'"), `""`, `"`))
	}
	v, err := numbers.read(cell)
	if err == nil && c.numeric && c.number != v {
		err = fmt.Errorf("%g differs from the %g above: a table holds one value of it; use .npz or .mat for more",
			v, c.number)
	} else {
		c.number, c.numeric = v, true
	}
	if err != nil && c.optional {
		c.varies = true
		return nil
	}
	return err
}

// setText passes over numbers: a column of them that is named lower or upper is no condition.
func (c *constant) setText(text string) error {
	if isDatum(text) && slices.Contains(dataLayout.texts, c.name) {
		return nil
	}
	if c.text != "" && !strings.EqualFold(strings.TrimSpace(c.text), strings.TrimSpace(text)) {
		return fmt.Errorf("%.40q differs from the %.40q above: write the same in every row", text, c.text)
	}
	c.text = text
	return nil
}
