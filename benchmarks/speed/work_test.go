package main

import (
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman"
	"github.com/carlemanlab/carlemanlab/carleman/forward"
	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

// These are for profiling: go test -bench Solve -cpuprofile cpu.prof ./benchmarks/speed

func BenchmarkSolve(b *testing.B) {
	d := must(forward.AddNoise(simulate(phantom.Test1, forward.Paper()), noise, 1))
	for b.Loop() {
		solve(d, cutoff)
	}
}

func BenchmarkAnotherDataSet(b *testing.B) {
	d := must(forward.AddNoise(simulate(phantom.Test1, forward.Paper()), noise, 1))
	s := newSystem(d, cutoff)
	for b.Loop() {
		finish(must(s.WithData(ctx, d))).Coefficient()
	}
}

func BenchmarkForward(b *testing.B) {
	for b.Loop() {
		simulate(phantom.Test1, forward.Paper())
	}
}

func BenchmarkReconstruct(b *testing.B) {
	d := must(forward.AddNoise(simulate(phantom.Test1, forward.Paper()), noise, 1))
	for b.Loop() {
		must(carleman.Reconstruct(ctx, d, carleman.Options{}))
	}
}
