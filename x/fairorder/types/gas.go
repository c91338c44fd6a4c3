package types

import "math"

const (
	// openGas pays for checking a ciphertext, its shares and its opening.
	openGas = 100_000
	// queuedByteGas pays for a byte's stay in state and its second trip in a block.
	queuedByteGas = 20
)

// SealGas is what a MsgSeal consumes, on top of the cost of any transaction.
// It includes the inner gas limit: that room in a later block is spent even if
// the inner transaction turns out to be a forgery that pays nothing.
func SealGas(ciphertextBytes int, innerGasLimit uint64) uint64 {
	own := openGas + queuedByteGas*uint64(ciphertextBytes)
	if innerGasLimit > math.MaxUint64-own {
		return math.MaxUint64
	}
	return own + innerGasLimit
}
