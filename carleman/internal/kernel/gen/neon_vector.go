package main

import "fmt"

// sweep runs body over R0 elements: eight at a time, and then four, two and one as
// they are left. After each body it moves the pointers past what that has covered.
func (a *neon) sweep(pointers []string, body func(count int)) {
	step := func(count int) {
		body(count)
		for _, pointer := range pointers {
			a.op("ADD $%d, %s", 8*count, pointer)
		}
	}
	a.op("LSR $3, R0, R15; CBZ R15, left4")
	a.line("loop:")
	step(8)
	a.op("SUBS $1, R15; BNE loop")
	for bit := 2; bit >= 0; bit-- {
		count := 1 << bit
		a.line("left%d:", count)
		a.op("TBZ $%d, R0, left%d", bit, count/2)
		step(count)
	}
	a.line("left0:")
}

// fourRows loads the arguments that dot4 and axpy4 share. It returns the pointers to x and to the four rows.
func (a *neon) fourRows(name string) (x string, rows []string) {
	a.function(name, 40)
	a.op("MOVD a+0(FP), R2; MOVD stride+8(FP), R6; MOVD x+16(FP), R1; MOVD n+24(FP), R0; MOVD four+32(FP), R7")
	a.op("ADD R6<<3, R2, R3; ADD R6<<3, R3, R4; ADD R6<<3, R4, R5")
	return "R1", []string{"R2", "R3", "R4", "R5"}
}

// dot4 has four registers of sums for each row, V0 to V15 in all.
func (a *neon) dot4() {
	const ofX, ofRow = 16, 20
	x, rows := a.fourRows("dot4NEON")
	a.zero(16)
	a.sweep(append(rows, x), func(count int) {
		a.load(x, ofX, count)
		for i, row := range rows {
			a.load(row, ofRow, count)
			for j := range vectors(count) {
				a.addProduct(4*i+j, ofRow+j, ofX+j)
			}
		}
	})
	for first := 0; first < 16; first += 4 {
		a.add(first, first, first+1)
		a.add(first+2, first+2, first+3)
		a.add(first, first, first+2)
	}
	a.addPairs(0, 0, 4)
	a.addPairs(1, 8, 12)
	a.store("R7", 0, 4)
	a.op("RET")
}

// axpy4 has the scale of row i in Fi.
func (a *neon) axpy4() {
	const ofX, ofRow = 16, 20
	x, rows := a.fourRows("axpy4NEON")
	for i := range rows {
		a.op("FMOVD %d(R7), F%d", 8*i, i)
	}
	a.sweep(append(rows, x), func(count int) {
		a.load(x, ofX, count)
		for i, row := range rows {
			a.load(row, ofRow, count)
			for j := range vectors(count) {
				a.addScaled(ofX+j, ofRow+j, i)
			}
		}
		a.store(x, ofX, count)
	})
	a.op("RET")
}

// stencil has the weight of arm i in Fi.
func (a *neon) stencil(arms int) {
	const dst, centre, u = "R1", "R2", "R3"
	const sum, left, right = 4, 8, 12
	before, after := []string{"R6", "R7", "R8"}, []string{"R9", "R10", "R11"}
	pointers := []string{dst, centre, u}
	a.function(fmt.Sprint("stencil", arms, "NEON"), 40)
	a.op("MOVD dst+0(FP), R1; MOVD centre+8(FP), R2; MOVD u+16(FP), R3; MOVD n+24(FP), R0; MOVD arms+32(FP), R4")
	for arm := range arms {
		a.op("FMOVD Arm_Weight(R4), F%d; MOVD Arm_Offset(R4), R5; ADD $Arm__size, R4", arm)
		a.op("SUB R5<<3, R3, %s; ADD R5<<3, R3, %s", before[arm], after[arm])
		pointers = append(pointers, before[arm], after[arm])
	}
	a.sweep(pointers, func(count int) {
		a.load(centre, left, count)
		a.load(u, right, count)
		for j := range vectors(count) {
			a.multiply(sum+j, left+j, right+j)
		}
		for arm := range arms {
			a.load(before[arm], left, count)
			a.load(after[arm], right, count)
			for j := range vectors(count) {
				a.add(left+j, left+j, right+j)
				a.addScaled(sum+j, left+j, arm)
			}
		}
		a.store(dst, sum, count)
	})
	a.op("RET")
}
