package main

import "fmt"

// sweep runs body over CX elements, four at a time with SI as the index, and
// once more under a mask for what is left.
func (a *assembly) sweep(body func(masked bool)) {
	a.op("MOVQ CX, R13; ANDQ $-4, R13; XORQ SI, SI; JMP test")
	a.line("loop:")
	body(false)
	a.op("ADDQ $4, SI")
	a.line("test:")
	a.op("CMPQ SI, R13; JLT loop; ANDQ $3, CX; JZ done")
	a.mask(avx2)
	body(true)
	a.line("done:")
}

// fourRows loads the arguments that dot4 and axpy4 share: the rows start at R8 to R11.
func (a *assembly) fourRows(name string) {
	a.function(name, 40)
	a.op("MOVQ a+0(FP), R8; MOVQ stride+8(FP), DX; MOVQ x+16(FP), BX; MOVQ n+24(FP), CX; MOVQ four+32(FP), DI")
	a.op("LEAQ (R8)(DX*8), R9; LEAQ (R9)(DX*8), R10; LEAQ (R10)(DX*8), R11")
}

func indexed(register int) string { return fmt.Sprintf("(R%d)(SI*8)", register) }

func (a *assembly) dot4() {
	a.fourRows("dot4AVX2")
	a.zero(avx2, 4)
	a.sweep(func(masked bool) {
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

func (a *assembly) axpy4() {
	a.fourRows("axpy4AVX2")
	for row := range 4 {
		a.op("VBROADCASTSD %d(DI), Y%d", 8*row, row)
	}
	a.sweep(func(masked bool) {
		a.load(avx2, masked, "(BX)(SI*8)", "Y4")
		for row := range 4 {
			a.load(avx2, masked, indexed(8+row), "Y5")
			a.op("VFMADD231PD Y5, Y%d, Y4", row)
		}
		a.store(avx2, masked, "Y4", "(BX)(SI*8)")
	})
	a.ret()
}

func (a *assembly) stencil(arms int) {
	before, after := []string{"R8", "R9", "R10"}, []string{"R11", "R14", "R15"}
	a.function(fmt.Sprintf("stencil%dAVX2", arms), 40)
	a.op("MOVQ dst+0(FP), DI; MOVQ centre+8(FP), BX; MOVQ u+16(FP), AX; MOVQ n+24(FP), CX; MOVQ arms+32(FP), DX")
	for arm := range arms {
		a.op("VBROADCASTSD Arm_Weight(DX), Y%d; MOVQ Arm_Offset(DX), SI; ADDQ $Arm__size, DX", arm)
		a.op("LEAQ (AX)(SI*8), %s; NEGQ SI; LEAQ (AX)(SI*8), %s", after[arm], before[arm])
	}
	a.sweep(func(masked bool) {
		combine := func(instruction, left, right, result string) {
			a.load(avx2, masked, "("+left+")(SI*8)", result)
			operand := "(" + right + ")(SI*8)"
			if masked {
				a.load(avx2, true, operand, "Y6")
				operand = "Y6"
			}
			a.op("%s %s, %[3]s, %[3]s", instruction, operand, result)
		}
		combine("VMULPD", "BX", "AX", "Y4")
		for arm := range arms {
			combine("VADDPD", before[arm], after[arm], "Y5")
			a.op("VFMADD231PD Y5, Y%d, Y4", arm)
		}
		a.store(avx2, masked, "Y4", "(DI)(SI*8)")
	})
	a.ret()
}
