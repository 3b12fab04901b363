//go:build unix

package kernel

import (
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
	"gonum.org/v1/gonum/floats"
)

// fenced is a page of numbers. Touching the page after it is a fault, which shows a kernel that reads too far.
type fenced []float64

func newFenced(t *testing.T) fenced {
	page := os.Getpagesize()
	memory, err := unix.Mmap(-1, 0, 2*page, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = unix.Munmap(memory) })
	err = unix.Mprotect(memory[page:], unix.PROT_NONE)
	if err != nil {
		t.Fatal(err)
	}
	return unsafe.Slice((*float64)(unsafe.Pointer(&memory[0])), page/8)
}

// matrix returns small whole numbers, so that every sum is exact, which end at the fence.
func (f fenced) matrix(rng *rand.Rand, rows, cols int) Matrix {
	data := f[len(f)-rows*cols:]
	for i := range data {
		data[i] = float64(rng.IntN(19) - 9)
	}
	return View(data, cols)
}

func TestGemmAtEveryEdge(t *testing.T) {
	pageA, pageB, pageC := newFenced(t), newFenced(t), newFenced(t)
	eachEngine(t, func(t *testing.T, rng *rand.Rand) {
		const depth = 3
		for rows := 1; rows <= 15; rows++ {
			for cols := 1; cols <= 26; cols++ {
				for _, form := range []Form{Set, Add, TransA, Add | TransA} {
					a, b := pageA.matrix(rng, rows, depth), pageB.matrix(rng, depth, cols)
					c := pageC.matrix(rng, rows, cols)
					want := slices.Clone(c.Data)
					if form&Add == 0 {
						clear(want)
					}
					left := dense(a).At
					if form&TransA != 0 {
						a = View(a.Data, rows)
						left = dense(a).T().At
					}
					for i := range rows {
						for k := range depth {
							floats.AddScaled(want[i*cols:][:cols], -2*left(i, k), Row(b, k))
						}
					}
					Gemm(form, -2, a, b, c)
					if !slices.Equal(c.Data, want) {
						t.Fatalf("form %06b, %d×%d: got %v, want %v", form, rows, cols, c.Data, want)
					}
				}
			}
		}
	})
}

func TestGemvAtEveryEdge(t *testing.T) {
	pageA, pageX, pageY := newFenced(t), newFenced(t), newFenced(t)
	eachEngine(t, func(t *testing.T, rng *rand.Rand) {
		for rows := 1; rows <= 9; rows++ {
			for cols := 1; cols <= 33; cols++ {
				a := pageA.matrix(rng, rows, cols)
				x, y := pageX.matrix(rng, 1, cols).Data, pageY.matrix(rng, 1, rows).Data
				Gemv(Set, 1, a, x, y)
				want := slices.Clone(x)
				for i := range rows {
					if y[i] != floats.Dot(Row(a, i), x) {
						t.Fatalf("%d×%d: row %d differs", rows, cols, i)
					}
					floats.AddScaled(want, y[i], Row(a, i))
				}
				Gemv(Add|TransA, 1, a, y, x)
				if !slices.Equal(x, want) {
					t.Fatalf("%d×%d, transposed: got %v, want %v", rows, cols, x, want)
				}
			}
		}
	})
}

func TestStencilAtEveryEdge(t *testing.T) {
	pageU, pageCentre, pageDst := newFenced(t), newFenced(t), newFenced(t)
	all := []Arm{{Offset: 11, Weight: -3}, {Offset: 8, Weight: 5}, {Offset: 1, Weight: 2}}
	eachEngine(t, func(t *testing.T, rng *rand.Rand) {
		for n := 1; n <= 33; n++ {
			for _, arms := range [][]Arm{all, all[1:]} {
				at := arms[0].Offset
				u, centre := pageU.matrix(rng, 1, n+2*at).Data, pageCentre.matrix(rng, 1, n).Data
				got := pageDst.matrix(rng, 1, n).Data
				Stencil(got, centre, u, at, arms)
				want := floats.MulTo(make([]float64, n), centre, u[at:][:n])
				for _, arm := range arms {
					floats.AddScaled(want, arm.Weight, u[at-arm.Offset:][:n])
					floats.AddScaled(want, arm.Weight, u[at+arm.Offset:][:n])
				}
				if !slices.Equal(got, want) {
					t.Fatalf("n = %d, %d arms: got %v, want %v", n, len(arms), got, want)
				}
			}
		}
	})
}
