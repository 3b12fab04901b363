package main

import "fmt"

// avx writes amd64 assembly.
type avx struct{ assembly }

func generateAMD64() string {
	var a avx
	a.header()
	a.line("// Four lanes on, four off: a window into this table is an AVX2 mask.")
	for lane := range 4 {
		a.line("DATA lanes<>+%d(SB)/8, $-1", 8*lane)
	}
	a.line("GLOBL lanes<>(SB), RODATA|NOPTR, $64")
	for _, set := range []isa{avx2, avx512} {
		a.tiles(set)
		a.stencil(set, 2)
		a.stencil(set, 3)
		a.peak(set)
	}
	a.dot4()
	a.axpy4()
	return a.String()
}

func (a *avx) ret() { a.op("VZEROUPPER; RET") }

// isa is an instruction set, with the tile shapes that fit its registers.
type isa struct {
	name, prefix, xor string
	lanes, registers  int
	heights           []int
	vectors           int
}

var (
	avx2   = isa{"AVX2", "Y", "VPXOR", 4, 15, []int{6, 4, 2, 1}, 2} // Y15 holds the mask
	avx512 = isa{"AVX512", "Z", "VPXORQ", 8, 32, []int{8, 4, 2, 1}, 3}
)

func (s isa) reg(i int) string { return fmt.Sprint(s.prefix, i) }

func (a *avx) zero(s isa, count int) {
	for i := range count {
		a.op("%s %[2]s, %[2]s, %[2]s", s.xor, s.reg(i))
	}
}

// mask enables the first CX lanes for masked loads and stores. It clobbers CX and R12.
func (a *avx) mask(s isa) {
	if s.lanes == 8 {
		a.op("MOVQ $1, R12; SHLQ CX, R12; DECQ R12; KMOVW R12, K1")
		return
	}
	a.op("LEAQ lanes<>+32(SB), R12; NEGQ CX; VMOVDQU (R12)(CX*8), Y15")
}

func (a *avx) load(s isa, masked bool, from, to string) {
	switch {
	case !masked:
		a.op("VMOVUPD %s, %s", from, to)
	case s.lanes == 8:
		a.op("VMOVUPD.Z %s, K1, %s", from, to)
	default:
		a.op("VMASKMOVPD %s, Y15, %s", from, to)
	}
}

func (a *avx) store(s isa, masked bool, from, to string) {
	switch {
	case !masked:
		a.op("VMOVUPD %s, %s", from, to)
	case s.lanes == 8:
		a.op("VMOVUPD %s, K1, %s", from, to)
	default:
		a.op("VMASKMOVPD %s, Y15, %s", from, to)
	}
}
