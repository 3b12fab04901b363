package main

import (
	"testing"

	"github.com/carlemanlab/carlemanlab/carleman/phantom"
)

// BenchmarkSlabs times both stages on each row of the table of slabs.
func BenchmarkSlabs(b *testing.B) {
	for _, s := range slabCases() {
		b.Run(s.name, func(b *testing.B) {
			d := s.spoil(s.clean(phantom.Test1), 1)
			for b.Loop() {
				s.run(d)
			}
		})
	}
}
