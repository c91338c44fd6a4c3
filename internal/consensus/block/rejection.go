package block

import (
	"errors"
	"fmt"
)

var errExtensionsLate = errors.New("vote extensions are not enabled yet")

// Rejection is why a block is invalid.
type Rejection struct {
	// Label is one of a few words, for metrics.
	Label string
	cause error
}

func (r *Rejection) Error() string { return r.Label + ": " + r.cause.Error() }

func (r *Rejection) Unwrap() error { return r.cause }

func reject(label, format string, args ...any) error {
	return &Rejection{Label: label, cause: fmt.Errorf(format, args...)}
}
