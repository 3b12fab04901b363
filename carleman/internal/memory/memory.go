// Package memory refuses work that would not fit.
package memory

import (
	"fmt"
	"math"
	"runtime/debug"
)

const defaultLimit = 4e9

// Check returns an error if bytes exceeds Go's memory limit (GOMEMLIMIT), or 4 GB where none is set.
func Check(bytes float64, what, remedy string) error {
	limit := float64(debug.SetMemoryLimit(-1))
	if limit == math.MaxInt64 {
		limit = defaultLimit
	}
	if bytes <= limit {
		return nil
	}
	return fmt.Errorf("%s needs about %.3g GB, over the memory limit of %.3g GB: %s, or raise the limit with GOMEMLIMIT", what, bytes/1e9, limit/1e9, remedy)
}
