// Package number holds small helpers that every numerical package needs.
package number

import "math"

// Huge bounds the samples and weights that are accepted. It keeps squares, and their sums, finite.
const Huge = 1e100

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// AllFinite reports whether every value is finite.
func AllFinite(values ...float64) bool {
	for _, v := range values {
		if !Finite(v) {
			return false
		}
	}
	return true
}

// Square returns v².
func Square(v float64) float64 { return v * v }

// Clamp returns the point of [lo, hi] that is nearest to v.
func Clamp(v, lo, hi float64) float64 { return max(lo, min(v, hi)) }

// Last returns the last element of a list that is not empty.
func Last[T any](list []T) T { return list[len(list)-1] }
