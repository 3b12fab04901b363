package parallel

import (
	"slices"
	"testing"
)

func TestNestedTasksRunOnceEach(t *testing.T) {
	for _, n := range []int{0, 1, 2, 37} {
		counts := make([]int, n*50)
		For(n, func(i int) {
			Ranges(50, 7, func(lo, hi int) {
				for k := lo; k < hi; k++ {
					counts[50*i+k]++
				}
			})
		})
		if !slices.Equal(counts, slices.Repeat([]int{1}, len(counts))) {
			t.Errorf("%d tasks: counts are %v", n, counts)
		}
	}
}
