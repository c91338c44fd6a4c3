// Package txinfo reads from a transaction's bytes the few facts that ordering
// needs. It never panics, checks no signature, and depends on nothing but the
// bytes, so every node gets the same answer.
package txinfo

import (
	"crypto/sha256"
	"fmt"
	"math/big"
	"time"
)

// Hash is a transaction's hash, as CometBFT computes it.
type Hash = [sha256.Size]byte

// Sum hashes a transaction.
func Sum(body []byte) Hash { return sha256.Sum256(body) }

// Hex spells a hash as CometBFT does.
func Hex(h Hash) string { return fmt.Sprintf("%X", h[:]) }

// Slot is what a transaction uses up for one signer. Two transactions that
// share a slot are rivals: at most one of them can pass the ante handler.
type Slot struct {
	Signer string // the address's bytes
	// Number is the sequence or, for an unordered transaction, its timeout in nanoseconds.
	Number    uint64
	Unordered bool
}

// Info is immutable, and shared between its readers.
type Info struct {
	Hash Hash
	// Flaw says why the transaction can never run. The fields below are set only without one.
	Flaw          error
	Gas           uint64
	Slots         []Slot
	Unordered     bool
	TimeoutHeight uint64
	TimeoutTime   time.Time
	Carrier       bool
	// Kinds are those of its visible messages, each once.
	Kinds []Kind
	// Light is set for a carrier that pays from a deposit.
	Light *Light
}

// Light is what ordering needs of a light carrier.
type Light struct {
	Deposit  uint64
	Fee      *big.Int
	InnerGas uint64
	// ID is the same for every carrier of one ciphertext.
	ID []byte
}

// SDKCarrier reports whether it is a carrier that runs as a transaction of its own.
func (i *Info) SDKCarrier() bool { return i.Carrier && i.Light == nil }

// Tx is a body together with what was read from it.
type Tx struct {
	*Info
	Body []byte
}

// Split cuts hashes that lie end to end. It ignores a trailing part.
func Split(joined []byte) []Hash {
	hashes := make([]Hash, len(joined)/sha256.Size)
	for i := range hashes {
		hashes[i] = Hash(joined[i*sha256.Size:])
	}
	return hashes
}

// Join lays hashes end to end.
func Join(hashes []Hash) []byte {
	var joined []byte
	for _, h := range hashes {
		joined = append(joined, h[:]...)
	}
	return joined
}

// Set indexes hashes.
func Set(hashes []Hash) map[Hash]bool {
	set := make(map[Hash]bool, len(hashes))
	for _, hash := range hashes {
		set[hash] = true
	}
	return set
}
