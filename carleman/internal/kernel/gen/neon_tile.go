package main

import "fmt"

// A full tile has 6 × 8 sums in 24 registers. Four pipes with a latency of four cycles need 16 to stay busy.
const (
	neonWidth = 8
	firstOfB  = 24 // V24 to V27 hold a row of b
	firstOfA  = 28 // F28 to F31 take the entries of a in turn
)

var neonHeights = []int{6, 4, 2, 1}

// tiles writes the matrix-product kernel: one unrolled body for each tile shape.
//
// R1, R2 and R3 point into a, b and c, and R4, R5 and R6 are their steps in bytes.
// R7 counts the depth down. Row i of a lies R(8+i) bytes beyond row 0.
func (a *neon) tiles() {
	a.function("tileNEON", 24)
	a.op("MOVD t+0(FP), R0; MOVD tileArgs_a(R0), R1; MOVD tileArgs_b(R0), R2; MOVD tileArgs_c(R0), R3")
	a.op("MOVD tileArgs_aCol(R0), R4; MOVD tileArgs_bRow(R0), R5; MOVD tileArgs_cRow(R0), R6")
	a.op("MOVD tileArgs_depth(R0), R7; MOVD tileArgs_aRow(R0), R9")
	a.op("LSL $3, R4; LSL $3, R5; LSL $3, R6; LSL $3, R9; MOVD ZR, R8")
	for i := 2; i < neonHeights[0]; i++ {
		a.op("ADD R9, R%d, R%d", 7+i, 8+i)
	}
	a.op("MOVD rows+8(FP), R14; MOVD cols+16(FP), R15")
	for _, rows := range neonHeights {
		a.op("CMP $%d, R14; BEQ rows%[1]d", rows)
	}
	a.op("RET")
	for _, rows := range neonHeights {
		a.line("\nrows%d:", rows)
		for cols := neonWidth; cols > 0; cols-- {
			a.op("CMP $%d, R15; BEQ tile%dx%[1]d", cols, rows)
		}
		a.op("RET")
		for cols := neonWidth; cols > 0; cols-- {
			a.tile(rows, cols)
		}
	}
}

// tile keeps rows × cols sums in registers while it walks along the inner dimension.
func (a *neon) tile(rows, cols int) {
	label := fmt.Sprintf("tile%dx%d", rows, cols)
	width := vectors(cols)

	a.line("\n%s:", label)
	a.zero(rows * width)
	a.op("CBZ R7, %s_store", label)
	a.line("%s_loop:", label)
	a.load("R2", firstOfB, cols)
	for i := range rows {
		entry := firstOfA + i%4
		a.op("FMOVD (R1)(R%d), F%d", 8+i, entry)
		for j := range width {
			a.addScaled(i*width+j, firstOfB+j, entry)
		}
	}
	a.op("ADD R4, R1; ADD R5, R2; SUBS $1, R7; BNE %s_loop", label)

	const alpha, result = firstOfA, firstOfB
	a.line("%s_store:", label)
	a.op("FMOVD tileArgs_alpha(R0), F%d; MOVBU tileArgs_add(R0), R7; CBZ R7, %s_set", alpha, label)
	for i := range rows {
		a.load("R3", result, cols)
		for j := range width {
			a.addScaled(result+j, i*width+j, alpha)
		}
		a.store("R3", result, cols)
		a.op("ADD R6, R3")
	}
	a.op("RET")
	a.line("%s_set:", label)
	for i := range rows {
		for j := range width {
			a.scale(result+j, i*width+j, alpha)
		}
		a.store("R3", result, cols)
		a.op("ADD R6, R3")
	}
	a.op("RET")
}
