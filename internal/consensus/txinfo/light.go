package txinfo

import (
	"crypto/sha256"
	"encoding/binary"
	"math/big"
	"strconv"
	"strings"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	// secretPrefixBytes covers a ciphertext's version, key and first point, which its secret fixes.
	secretPrefixBytes = 1 + 8 + 48
	idBytes           = 16
)

// Undecodable describes a body as no transaction at all.
func Undecodable(hash Hash, body []byte) Tx { return Tx{&Info{Hash: hash, Flaw: ErrUndecodable}, body} }

// describeLight gives a light carrier its deposit for a signer, under a name
// that no key hashes to, and its ciphertext for a nonce.
func describeLight(hash Hash, c *types.LightCarrier) *Info {
	sum := sha256.Sum256(c.Ciphertext[:min(len(c.Ciphertext), secretPrefixBytes)])
	return &Info{
		Hash: hash, Gas: c.Gas(), TimeoutHeight: uint64(c.ExpiryHeight), Carrier: true,
		Slots: []Slot{{Signer: depositSigner + strconv.FormatUint(c.DepositId, 10), Number: binary.BigEndian.Uint64(sum[:]), Unordered: true}},
		Light: &Light{Deposit: c.DepositId, Fee: new(big.Int).SetBytes(c.Fee), InnerGas: c.GasLimit, ID: sum[:idBytes]},
	}
}

const depositSigner = "the deposit, which is no account, numbered "

// Deposit reports whether the slot is a light carrier's.
func (s Slot) Deposit() bool { return strings.HasPrefix(s.Signer, depositSigner) }
