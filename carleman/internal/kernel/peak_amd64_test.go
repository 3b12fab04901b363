//go:build !purego

package kernel

import (
	"runtime"
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman/internal/parallel"
)

// BenchmarkPeak measures the most that all cores together can do.
func BenchmarkPeak(b *testing.B) {
	const rounds = 1 << 22
	loop, lanes := peakAVX2, 4
	switch Name() {
	case "portable":
		b.Skip("no fused multiply-add on this processor")
	case "AVX-512":
		loop, lanes = peakAVX512, 8
	}
	cores := runtime.GOMAXPROCS(0)
	for b.Loop() {
		parallel.For(cores, func(int) { loop(rounds) })
	}
	b.ReportMetric(float64(2*12*lanes*rounds*cores*b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
}
