package main

import "fmt"

// sweep runs body over CX elements, a vector at a time with SI as the index, and
// once more under a mask for what is left.
func (a *avx) sweep(s isa, body func(masked bool)) {
	a.op("MOVQ CX, R13; ANDQ $-%d, R13; XORQ SI, SI; JMP test", s.lanes)
	a.line("loop:")
	body(false)
	a.op("ADDQ $%d, SI", s.lanes)
	a.line("test:")
	a.op("CMPQ SI, R13; JLT loop; ANDQ $%d, CX; JZ done", s.lanes-1)
	a.mask(s)
	body(true)
	a.line("done:")
}

// fourRows loads the arguments that dot4 and axpy4 share: the rows start at R8 to R11.
func (a *avx) fourRows(name string) {
	a.function(name, 40)
	a.op("MOVQ a+0(FP), R8; MOVQ stride+8(FP), DX; MOVQ x+16(FP), BX; MOVQ n+24(FP), CX; MOVQ four+32(FP), DI")
	a.op("LEAQ (R8)(DX*8), R9; LEAQ (R9)(DX*8), R10; LEAQ (R10)(DX*8), R11")
	a.op("SHLQ $3, DX")
}

// prefetch asks for the same columns eight rows on: rows are too short for the
// processor to see the pattern itself.
func (a *avx) prefetch() {
	for row := range 4 {
		a.op("LEAQ (R%d)(DX*8), AX; PREFETCHT0 (AX)(SI*8)", 8+row)
	}
}

func indexed(register int) string { return fmt.Sprintf("(R%d)(SI*8)", register) }

func (a *avx) dot4() {
	a.fourRows("dot4AVX2")
	a.zero(avx2, 4)
	a.sweep(avx2, func(masked bool) {
		a.prefetch()
		a.load(avx2, masked, "(BX)(SI*8)", "Y4")
		for row := range 4 {
			a.load(avx2, masked, indexed(8+row), "Y5")
			a.op("VFMADD231PD Y5, Y4, Y%d", row)
		}
	})
	a.op("VHADDPD Y1, Y0, Y0; VHADDPD Y3, Y2, Y2; VPERM2F128 $0x20, Y2, Y0, Y1; VPERM2F128 $0x31, Y2, Y0, Y3")
	a.op("VADDPD Y1, Y3, Y0; VMOVUPD Y0, (DI)")
	a.ret()
}

func (a *avx) axpy4() {
	a.fourRows("axpy4AVX2")
	for row := range 4 {
		a.op("VBROADCASTSD %d(DI), Y%d", 8*row, row)
	}
	a.sweep(avx2, func(masked bool) {
		a.prefetch()
		a.load(avx2, masked, "(BX)(SI*8)", "Y4")
		for row := range 4 {
			a.load(avx2, masked, indexed(8+row), "Y5")
			a.op("VFMADD231PD Y5, Y%d, Y4", row)
		}
		a.store(avx2, masked, "Y4", "(BX)(SI*8)")
	})
	a.ret()
}

func (a *avx) stencil(s isa, arms int) {
	before, after := []string{"R8", "R9", "R10"}, []string{"R11", "R14", "R15"}
	sum, pair, spare := s.reg(4), s.reg(5), s.reg(6)
	a.function(fmt.Sprint("stencil", arms, s.name), 40)
	a.op("MOVQ dst+0(FP), DI; MOVQ centre+8(FP), BX; MOVQ u+16(FP), AX; MOVQ n+24(FP), CX; MOVQ arms+32(FP), DX")
	for arm := range arms {
		a.op("VBROADCASTSD Arm_Weight(DX), %s; MOVQ Arm_Offset(DX), SI; ADDQ $Arm__size, DX", s.reg(arm))
		a.op("LEAQ (AX)(SI*8), %s; NEGQ SI; LEAQ (AX)(SI*8), %s", after[arm], before[arm])
	}
	// Loads are the limit, so AVX-512 shifts the nearest neighbours out of three vectors of u that it holds.
	shifting := s.lanes == 8
	if shifting {
		a.op("VMOVUPD -64(AX), Z7; VMOVUPD (AX), Z8")
	}
	a.sweep(s, func(masked bool) {
		combine := func(instruction, left, right, result string) {
			a.load(s, masked, "("+left+")(SI*8)", result)
			operand := "(" + right + ")(SI*8)"
			if masked {
				a.load(s, true, operand, spare)
				operand = spare
			}
			a.op("%s %s, %[3]s, %[3]s", instruction, operand, result)
		}
		if shifting && !masked {
			a.op("VMOVUPD 64(AX)(SI*8), Z9; VMULPD (BX)(SI*8), Z8, %s", sum)
		} else {
			combine("VMULPD", "BX", "AX", sum)
		}
		for arm := range arms {
			if shifting && !masked && arm == arms-1 {
				a.op("VALIGNQ $7, Z7, Z8, %s; VALIGNQ $1, Z8, Z9, %s; VADDPD %[2]s, %[1]s, %[1]s", pair, spare)
				a.op("VMOVAPD Z8, Z7; VMOVAPD Z9, Z8")
			} else {
				combine("VADDPD", before[arm], after[arm], pair)
			}
			a.op("VFMADD231PD %s, %s, %s", pair, s.reg(arm), sum)
		}
		a.store(s, masked, sum, "(DI)(SI*8)")
	})
	a.ret()
}
