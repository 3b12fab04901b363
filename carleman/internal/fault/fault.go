// Package fault gives an error a kind that errors.Is can test, without changing its message.
package fault

import "fmt"

type kinded struct {
	error
	kind error
}

func (e kinded) Unwrap() []error { return []error{e.kind, e.error} }

// Errorf is fmt.Errorf for an error that also matches the sentinel kind.
func Errorf(kind error, format string, args ...any) error {
	return kinded{error: fmt.Errorf(format, args...), kind: kind}
}
