// Package proven reads a chain through nodes that it does not trust. Headers are
// checked by CometBFT's light client, blocks and results against those headers,
// and state by Merkle proofs. A node that lies can make a read fail, and no more.
package proven

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// maxReasonRunes bounds a reason, which may quote a node.
const maxReasonRunes = 400

type forgery struct{ error }

func (f forgery) Unwrap() error { return f.error }

// Forged is the error for an answer that contradicts the verified headers.
func Forged(format string, args ...any) error { return forgery{fmt.Errorf(format, args...)} }

// IsForged tells such an error from a mere lack of an answer.
func IsForged(err error) bool {
	_, ok := errors.AsType[forgery](err)
	return ok
}

// Guarded turns a panic into an error. CometBFT's types assume well-formed
// values, and the SDK's keepers panic when their store fails.
func Guarded(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("its answer is malformed: %v", cause)
		}
	}()
	return work()
}

// Printable keeps a node's words from steering the terminal.
func Printable(text string) string {
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, text))
	if len(runes) > maxReasonRunes {
		return string(runes[:maxReasonRunes]) + "..."
	}
	return string(runes)
}
