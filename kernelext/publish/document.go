package publish

import (
	"fmt"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/carlemanlab/carlemanlab/kernelext/figure"
)

// preamble takes the width of the text. The page is made to fit it, so that no figure is scaled.
const preamble = `%% Compile with pdflatex, or copy the environments into your paper.
\documentclass[a4paper]{article}
\usepackage{graphicx}
\setlength{\textwidth}{%.4gmm}
\setlength{\paperwidth}{\dimexpr\textwidth+36mm\relax}
\setlength{\oddsidemargin}{\dimexpr18mm-1in\relax}
\setlength{\topmargin}{-18mm}
\setlength{\textheight}{250mm}
\begin{document}
`

const figureEnvironment = `
\begin{figure}[!htbp]
\centering
\includegraphics[width=%.4gmm,height=0.8\textheight,keepaspectratio]{%s.pdf}
\caption{%s}
\label{fig:%[2]s}
\end{figure}
`

const tableEnvironment = `
\begin{table}[!htbp]
\centering
\caption{%[2]s}
\label{tab:%[1]s}
\medskip
\input{%[1]s.tex}
\end{table}
`

// document returns a LaTeX article of the figures and tables, with their captions.
func (b Bundle) document() []byte {
	// LaTeX holds only so many floats before it must set them.
	const floatsAtOnce = 12
	var floats []string
	textWidth := 130.0 // mm, enough for a caption or a table
	for _, name := range sortedKeys(b.Figures) {
		f := b.Figures[name]
		width := float64(b.Style.width(len(shownPanels(f))) / vg.Millimeter)
		textWidth = max(textWidth, width)
		floats = append(floats, fmt.Sprintf(figureEnvironment, width, name, figure.EscapeLaTeX(f.Caption)))
	}
	for _, name := range sortedKeys(b.Tables) {
		floats = append(floats, fmt.Sprintf(tableEnvironment, name, figure.EscapeLaTeX(b.TableCaptions[name])))
	}
	for i := floatsAtOnce; i < len(floats); i += floatsAtOnce {
		floats[i] = "\n\\clearpage\n" + floats[i]
	}
	return []byte(fmt.Sprintf(preamble, textWidth) + strings.Join(floats, "") + "\n\\end{document}\n")
}
