package measure

import (
	"errors"

	"github.com/carlemanlab/carlemanlab/carleman/internal/fault"
)

// The kinds of failure, for errors.Is. The message of each failure names its own cause and remedy.
var (
	// ErrInvalid marks data that are malformed, or that no method could use.
	ErrInvalid = errors.New("carleman: the data are not valid")
	// ErrUnsupported marks valid data that the method at hand does not take.
	ErrUnsupported = errors.New("carleman: this method does not take such data")
	// ErrGeometry marks values from two different experiments that were used together.
	ErrGeometry = errors.New("carleman: the geometries differ")
)

func invalid(format string, args ...any) error {
	return fault.Errorf(ErrInvalid, "carleman: "+format, args...)
}

func unsupported(format string, args ...any) error {
	return fault.Errorf(ErrUnsupported, "carleman: "+format, args...)
}

// asInvalid marks another package's error, which may be nil.
func asInvalid(err error) error {
	if err == nil {
		return nil
	}
	return fault.Errorf(ErrInvalid, "%w", err)
}
