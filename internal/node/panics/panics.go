// Package panics keeps a bug in a handler from halting the chain.
package panics

import (
	"fmt"
	"runtime/debug"

	"cosmossdk.io/log/v2"
)

// Recover turns a panic into an error, when deferred. Nothing is known to panic,
// but BaseApp's own answers to one would halt the chain: it stops the node, or
// proposes a block with no envelope.
func Recover(logger log.Logger, err *error) {
	if cause := recover(); cause != nil {
		logger.Error("recovered from a panic", "panic", cause, "stack", string(debug.Stack()))
		*err = fmt.Errorf("panic: %v", cause)
	}
}
