package figure

import "strings"

// latexText holds the characters that mean something to LaTeX, or that its text fonts lack.
var latexText = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	'[': "{[}", '*': "{*}", '\n': " ", '\r': " ", '–': "--",
}

// latexMath holds the characters that it has in mathematics only.
var latexMath = map[rune]string{
	'α': `\alpha`, 'β': `\beta`, 'γ': `\gamma`, 'δ': `\delta`, 'ε': `\varepsilon`, 'ζ': `\zeta`, 'η': `\eta`,
	'θ': `\theta`, 'ι': `\iota`, 'κ': `\kappa`, 'λ': `\lambda`, 'μ': `\mu`, 'ν': `\nu`, 'ξ': `\xi`, 'π': `\pi`,
	'ρ': `\rho`, 'σ': `\sigma`, 'τ': `\tau`, 'υ': `\upsilon`, 'φ': `\varphi`, 'χ': `\chi`, 'ψ': `\psi`, 'ω': `\omega`,
	'Γ': `\Gamma`, 'Δ': `\Delta`, 'Θ': `\Theta`, 'Λ': `\Lambda`, 'Ξ': `\Xi`, 'Π': `\Pi`, 'Σ': `\Sigma`,
	'Φ': `\Phi`, 'Ψ': `\Psi`, 'Ω': `\Omega`,
	'−': "-", '±': `\pm`, '×': `\times`, '·': `\cdot`, '≤': `\leq`, '≥': `\geq`, '≈': `\approx`, '≠': `\neq`,
	'∂': `\partial`, '∇': `\nabla`, '√': `\surd`, '∞': `\infty`, '∫': `\int`, '∈': `\in`, '→': `\to`,
	'‖': `\|`, '′': "'", '″': "''",
	'⁰': "^0", '¹': "^1", '²': "^2", '³': "^3", '⁴': "^4", '⁵': "^5", '⁶': "^6", '⁷': "^7", '⁸': "^8", '⁹': "^9",
	'₀': "_0", '₁': "_1", '₂': "_2", '₃': "_3", '₄': "_4", '₅': "_5", '₆': "_6", '₇': "_7", '₈': "_8", '₉': "_9",
	'⁻': "^-", '⁺': "^+", 'ₜ': "_t",
}

// EscapeLaTeX returns LaTeX that prints a text as it stands, and needs no package.
func EscapeLaTeX(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case latexText[r] != "":
			out.WriteString(latexText[r])
		case latexMath[r] != "":
			out.WriteString("$" + latexMath[r] + "$")
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}
