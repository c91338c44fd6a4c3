package audit

import (
	"errors"
	"fmt"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/internal/client/rpc"
)

// Verdict is how a run ended.
type Verdict string

// Only Wrong says anything against the chain. The last two are about the node.
const (
	// Passed means that every block in the range passed.
	Passed Verdict = "passed"
	// Wrong means that the validators signed a block that breaks the rules.
	Wrong Verdict = "wrong"
	// Forged means that an answer of the node contradicts the verified headers.
	Forged Verdict = "forged"
	// Unavailable means that the node did not give what a check needs.
	Unavailable Verdict = "unavailable"
)

var errUnreachable = rpc.ErrUnreachable

// Failure is why a run stopped.
type Failure struct {
	Verdict Verdict `json:"-"`
	Height  int64   `json:"height,omitempty"`
	Reason  string  `json:"reason"`
	// Earliest is the lowest height that the node can prove, if Height is below it.
	Earliest int64 `json:"earliest_height,omitempty"`

	cause error
}

func (f *Failure) Error() string {
	switch {
	case f.Height == 0 || errors.Is(f.cause, proven.ErrExpired):
		return "cannot verify: " + f.Reason
	case f.Verdict == Wrong:
		return fmt.Sprintf("block %d is wrong: %s", f.Height, f.Reason)
	case f.Verdict == Forged:
		return fmt.Sprintf("the node's data for block %d is false: %s; ask another node", f.Height, f.Reason)
	}
	return fmt.Sprintf("the node cannot serve block %d: %s", f.Height, f.Reason)
}

func (f *Failure) Unwrap() error { return f.cause }

func fail(verdict Verdict, cause error) *Failure {
	return &Failure{Verdict: verdict, Reason: proven.Printable(cause.Error()), cause: cause}
}

func forged(format string, args ...any) error { return fail(Forged, fmt.Errorf(format, args...)) }

func unavailable(format string, args ...any) error {
	return fail(Unavailable, fmt.Errorf(format, args...))
}

// asFailure blames nobody for an error that has no verdict.
func asFailure(err error) *Failure {
	if failure, ok := errors.AsType[*Failure](err); ok {
		return failure
	}
	if proven.IsForged(err) {
		return fail(Forged, err)
	}
	return fail(Unavailable, err)
}

// at gives an error the height that was being checked, unless it has one.
func at(height int64, err error) error {
	if err == nil {
		return nil
	}
	failure := *asFailure(err)
	if failure.Height == 0 {
		failure.Height = height
	}
	return &failure
}
