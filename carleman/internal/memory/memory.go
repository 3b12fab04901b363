// Package memory refuses work that would not fit.
package memory

import (
	"errors"
	"math"
	"runtime/debug"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
)

const defaultLimit = 4e9

// ErrLimit marks work that was refused for its size.
var ErrLimit = errors.New("carleman: the work does not fit in the memory limit")

// Check returns an ErrLimit if bytes exceeds Go's memory limit (GOMEMLIMIT), or 4 GB where none is set.
func Check(bytes float64, what, remedy string) error {
	limit := float64(debug.SetMemoryLimit(-1))
	if limit == math.MaxInt64 {
		limit = defaultLimit
	}
	if bytes <= limit {
		return nil
	}
	return fault.Errorf(ErrLimit, "%s needs about %.3g GB, over the memory limit of %.3g GB: %s, "+
		"or raise the limit with GOMEMLIMIT", what, bytes/1e9, limit/1e9, remedy)
}
