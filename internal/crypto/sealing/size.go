package sealing

// CiphertextBytes is the length of what Seal makes of a plaintext of that length.
func CiphertextBytes(plaintextBytes int) int { return overhead + sizeClass(plaintextBytes+1) }
