package main

import "fmt"

// rowsOfA addresses the rows of a, given R8, R9, R10, R11 = 1, 3, 5, 7 row strides.
var rowsOfA = []string{"(AX)", "(AX)(R8*1)", "(AX)(R8*2)", "(AX)(R9*1)", "(AX)(R8*4)", "(AX)(R10*1)", "(AX)(R9*2)", "(AX)(R11*1)"}

// tiles writes the matrix-product kernel: one unrolled body for each tile shape.
func (a *avx) tiles(s isa) {
	a.function("tile"+s.name, 24)
	a.op("MOVQ t+0(FP), DI; MOVQ tileArgs_lastLanesInUse(DI), CX")
	a.mask(s)
	a.op("MOVQ tileArgs_a(DI), AX; MOVQ tileArgs_b(DI), BX; MOVQ tileArgs_depth(DI), CX")
	a.op("MOVQ tileArgs_aCol(DI), SI; MOVQ tileArgs_bRow(DI), DX; MOVQ tileArgs_aRow(DI), R8; SHLQ $3, R8")
	a.op("LEAQ (R8)(R8*2), R9; LEAQ (R8)(R8*4), R10; LEAQ (R9)(R8*4), R11")
	a.op("MOVQ rows+8(FP), R12; SHLQ $2, R12; ADDQ vectors+16(FP), R12")
	shapes := func(visit func(rows, vectors int, label string)) {
		for _, rows := range s.heights {
			for vectors := s.vectors; vectors > 0; vectors-- {
				visit(rows, vectors, fmt.Sprintf("tile%dx%d", rows, vectors))
			}
		}
	}
	shapes(func(rows, vectors int, label string) { a.op("CMPQ R12, $%d; JEQ %s", 4*rows+vectors, label) })
	a.ret()
	shapes(func(rows, vectors int, label string) { a.tile(s, rows, vectors, label) })
}

// tile keeps rows × vectors sums in registers while it walks along the inner dimension.
func (a *avx) tile(s isa, rows, vectors int, label string) {
	sum := func(i, j int) string { return s.reg(i*vectors + j) }
	ofB := func(j int) string { return s.reg(s.registers - 2 - j) }
	column := func(j int) string { return fmt.Sprintf("%d(BX)", 8*s.lanes*j) }
	scalar := s.reg(s.registers - 1)

	a.line("\n%s:", label)
	a.zero(s, rows*vectors)
	a.op("TESTQ CX, CX; JZ %s_store", label)
	a.line("%s_loop:", label)
	for j := range vectors {
		a.load(s, j == vectors-1, column(j), ofB(j))
	}
	for i := range rows {
		a.op("VBROADCASTSD %s, %s", rowsOfA[i], scalar)
		for j := range vectors {
			a.op("VFMADD231PD %s, %s, %s", ofB(j), scalar, sum(i, j))
		}
	}
	a.op("LEAQ (AX)(SI*8), AX; LEAQ (BX)(DX*8), BX; DECQ CX; JNZ %s_loop", label)

	a.line("%s_store:", label)
	a.op("MOVQ tileArgs_c(DI), BX; MOVQ tileArgs_cRow(DI), DX; VBROADCASTSD tileArgs_alpha(DI), %s", scalar)
	a.op("CMPB tileArgs_add(DI), $0; JEQ %s_set", label)
	for _, add := range []bool{true, false} {
		if !add {
			a.line("%s_set:", label)
		}
		for i := range rows {
			for j := range vectors {
				if add {
					a.load(s, j == vectors-1, column(j), ofB(0))
					a.op("VFMADD213PD %s, %s, %s", ofB(0), scalar, sum(i, j))
				} else {
					a.op("VMULPD %s, %[2]s, %[2]s", scalar, sum(i, j))
				}
				a.store(s, j == vectors-1, sum(i, j), column(j))
			}
			a.op("LEAQ (BX)(DX*8), BX")
		}
		a.ret()
	}
}

// peak writes a loop of nothing but multiply-adds, which measures the processor's limit.
func (a *avx) peak(s isa) {
	a.function("peak"+s.name, 8)
	a.op("MOVQ n+0(FP), CX")
	a.zero(s, 14)
	a.line("loop:")
	for i := range 12 {
		a.op("VFMADD231PD %s, %s, %s", s.reg(12), s.reg(13), s.reg(i))
	}
	a.op("DECQ CX; JNZ loop")
	a.ret()
}
