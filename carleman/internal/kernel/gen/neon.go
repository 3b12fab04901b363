package main

import "fmt"

// The arm64 code uses R0 to R15 and the vector registers alone. It thus keeps clear of R16 and R17
// (the linker's), R18 (reserved on darwin and windows), and R26 to R30 (Go's).

// neon writes arm64 assembly. A vector register holds two numbers, and Fn is the first of Vn.
type neon struct{ assembly }

func generateARM64() string {
	var a neon
	a.header()
	a.tiles()
	a.dot4()
	a.axpy4()
	a.stencil(2)
	a.stencil(3)
	return a.String()
}

// encoded writes an instruction that Go's assembler lacks, with its meaning in Arm's notation beside it.
func (a *neon) encoded(opcode uint32, notation string, d, n, m int) {
	word := opcode | uint32(m<<16|n<<5|d)
	a.op("WORD $0x%08x // "+notation, word, d, n, m)
}

// add sets Vd to Vn + Vm.
func (a *neon) add(d, n, m int) { a.encoded(0x4e60d400, "fadd v%d.2d, v%d.2d, v%d.2d", d, n, m) }

// addPairs sets Vd to the sum of Vn's two numbers, and that of Vm's.
func (a *neon) addPairs(d, n, m int) { a.encoded(0x6e60d400, "faddp v%d.2d, v%d.2d, v%d.2d", d, n, m) }

// multiply sets Vd to Vn·Vm.
func (a *neon) multiply(d, n, m int) { a.encoded(0x6e60dc00, "fmul v%d.2d, v%d.2d, v%d.2d", d, n, m) }

// addProduct adds Vn·Vm to Vd, with one rounding.
func (a *neon) addProduct(d, n, m int) { a.op("VFMLA V%d.D2, V%d.D2, V%d.D2", m, n, d) }

// scale sets Vd to Vn·Fm.
func (a *neon) scale(d, n, m int) { a.encoded(0x4fc09000, "fmul v%d.2d, v%d.2d, v%d.d[0]", d, n, m) }

// addScaled adds Vn·Fm to Vd, with one rounding. It spares a broadcast, which would take an arithmetic pipe.
func (a *neon) addScaled(d, n, m int) {
	a.encoded(0x4fc01000, "fmla v%d.2d, v%d.2d, v%d.d[0]", d, n, m)
}

func (a *neon) zero(count int) {
	for i := range count {
		a.op("VMOVI $0, V%d.B16", i)
	}
}

// vectors returns how many registers hold count numbers.
func vectors(count int) int { return (count + 1) / 2 }

// load reads count numbers at a pointer into the registers from first on. NEON has no
// masks: an odd last number is read alone, which sets the other half of its register to 0.
func (a *neon) load(pointer string, first, count int) {
	for _, m := range moves(pointer, first, count) {
		a.op("%s %s, %s", m.load, m.memory, m.registers)
	}
}

// store is the reverse of load.
func (a *neon) store(pointer string, first, count int) {
	for _, m := range moves(pointer, first, count) {
		a.op("%s %s, %s", m.store, m.registers, m.memory)
	}
}

// move is a transfer between memory and registers, with its instruction for each direction.
type move struct{ load, store, memory, registers string }

// moves covers count numbers by the widest transfers: of two registers, of one, and of half of one.
func moves(pointer string, first, count int) (list []move) {
	for done := 0; done < count; {
		register := first + done/2
		m := move{memory: fmt.Sprintf("%d(%s)", 8*done, pointer), registers: fmt.Sprint("F", register)}
		switch {
		case count-done >= 4:
			m.load, m.store = "FLDPQ", "FSTPQ"
			m.registers = fmt.Sprintf("(F%d, F%d)", register, register+1)
			done += 4
		case count-done >= 2:
			m.load, m.store = "FMOVQ", "FMOVQ"
			done += 2
		default:
			m.load, m.store = "FMOVD", "FMOVD"
			done++
		}
		list = append(list, m)
	}
	return list
}
