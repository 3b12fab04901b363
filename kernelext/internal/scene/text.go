package scene

import (
	"slices"
	"strings"
	"unicode"
)

// Run is a stretch of text in one style.
type Run struct {
	Text   string
	Italic bool
	Shift  int // 1 for a superscript, −1 for a subscript
}

// The characters that Unicode has raised and lowered forms of, and those forms.
var (
	scripted = []rune("0123456789-−+()nikte")
	raised   = []rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁺⁽⁾ⁿⁱᵏᵗᵉ")
	lowered  = []rune("₀₁₂₃₄₅₆₇₈₉₋₋₊₍₎ₙᵢₖₜₑ")
)

// translate maps each character from one list to the other, and reports whether all were found.
func translate(text string, from, to []rune) (string, bool) {
	var out []rune
	for _, r := range text {
		i := slices.Index(from, r)
		if i < 0 {
			return text, false
		}
		out = append(out, to[i])
	}
	return string(out), true
}

func superscript(digits string) string {
	text, _ := translate(digits, scripted, raised)
	return text
}

// Runs splits a label into styles. Unicode's raised and lowered characters become
// scripts, and a label that is one letter is a variable. With math, so is each
// letter between two dollar signs, where _ and ^ begin scripts.
func Runs(label string, math bool) []Run {
	var runs []Run
	parts := []string{label}
	switch {
	case len([]rune(label)) == 1 && label != "$":
		parts = []string{"", label}
	case math && strings.Count(label, "$")%2 == 0:
		parts = strings.Split(label, "$")
	}
	for i, part := range parts {
		if i%2 == 1 {
			runs = appendFormula(runs, part)
			continue
		}
		for _, r := range part {
			runs = appendRune(runs, r, Run{})
		}
	}
	return runs
}

func appendFormula(runs []Run, formula string) []Run {
	style, grouped := Run{Italic: true}, false
	for _, r := range formula {
		switch {
		case r == '_':
			style.Shift = -1
		case r == '^':
			style.Shift = 1
		case r == '{' && style.Shift != 0:
			grouped = true
		case r == '}' && grouped:
			grouped = false
			style.Shift = 0
		default:
			runs = appendRune(runs, r, style)
			if !grouped {
				style.Shift = 0
			}
		}
	}
	return runs
}

// appendRune adds a character in a style. As in TeX, only letters slant, and not Greek capitals.
func appendRune(runs []Run, r rune, style Run) []Run {
	style.Text = string(r)
	if plain, ok := translate(style.Text, raised, scripted); ok {
		style.Text, style.Shift = strings.ReplaceAll(plain, "-", "−"), 1
	} else if plain, ok := translate(style.Text, lowered, scripted); ok {
		style.Text, style.Shift = strings.ReplaceAll(plain, "-", "−"), -1
	}
	greekCapital := unicode.Is(unicode.Greek, r) && unicode.IsUpper(r)
	style.Italic = style.Italic && unicode.IsLetter(r) && !greekCapital
	if last := len(runs) - 1; last >= 0 && runs[last].Italic == style.Italic && runs[last].Shift == style.Shift {
		runs[last].Text += style.Text
		return runs
	}
	return append(runs, style)
}

// Plain writes a label for a renderer that has one style.
func Plain(label string, math bool) string {
	if !math {
		return label
	}
	var out strings.Builder
	for _, run := range Runs(label, math) {
		forms, sign := raised, "^"
		if run.Shift < 0 {
			forms, sign = lowered, "_"
		}
		text, ok := translate(run.Text, scripted, forms)
		switch {
		case run.Shift == 0:
			out.WriteString(run.Text)
		case ok:
			out.WriteString(text)
		default:
			out.WriteString(sign + run.Text)
		}
	}
	return out.String()
}
