package sealing

import "github.com/fairorder/fairchain/internal/crypto/curve"

// CiphertextBytes is the length of what Seal makes of a plaintext of that length.
func CiphertextBytes(plaintextBytes int) int {
	const proofAndSecret = 3 * curve.ScalarBytes
	return prefixBytes + headerBytes + proofAndSecret + sizeClass(plaintextBytes+1) + tagBytes
}
