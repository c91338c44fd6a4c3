package check

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

type hash [sha256.Size]byte

func hashes(joined []byte) (list []hash) {
	for part := range slices.Chunk(joined, sha256.Size) {
		list = append(list, hash(part))
	}
	return list
}

func fromHex(text string) (h hash) {
	decoded, _ := hex.DecodeString(text) // an event without a hash gives the zero one
	copy(h[:], decoded)
	return h
}

// slot is a signer's sequence, or its nonce.
type slot struct {
	signer string
	number uint64
	nonce  bool
}

// Trait is what only a transaction's maker knows of it.
type Trait int

// The traits.
const (
	// Honest ones come from a sender that signs each sequence once, in order, and can pay.
	Honest Trait = 1 << iota
	// Forged ones have a bad signature.
	Forged
	// Broke ones come from an account that may not have their fee.
	Broke
	// Cheap ones pay less than the honest nodes ask.
	Cheap
	// Secret ones have been shown to nobody but under seal.
	Secret
)

type tx struct {
	hash hash
	body []byte
	// junk has no signer, and none of the fields below.
	junk          bool
	slots         []slot
	urls          []string
	gas           uint64
	timeoutHeight uint64
	timeout       time.Time
	seal          *types.MsgSeal
	// light is set for a carrier that pays from a deposit.
	light bool
	fee   int64

	traits Trait
	inner  *tx // of a carrier

	appeared, succeeded bool
	// left is set once a block has run, queued or dropped it.
	left, dropped bool
	offered       bool
	// queuedCopy is set once a sealed copy has joined the queue, where it may be dropped.
	queuedCopy bool
}

func (t *tx) String() string {
	text := fmt.Sprintf("%X", t.hash[:4])
	for _, s := range t.slots {
		if !s.nonce {
			text += fmt.Sprintf("(%X/%d)", s.signer[:2], s.number)
		}
	}
	return text
}

// Made tells of a transaction's traits.
func (c *Checker) Made(body []byte, traits Trait) {
	t := c.read(body)
	if t.traits = traits; traits&Secret != 0 {
		c.secrets = append(c.secrets, t)
	}
}

// Sealed tells what a carrier holds.
func (c *Checker) Sealed(carrier, inner []byte) { c.read(carrier).inner = c.read(inner) }

// Succeeded reports whether a transaction has run with success.
func (c *Checker) Succeeded(body []byte) bool { return c.read(body).succeeded }

func (c *Checker) readAll(bodies [][]byte) []*tx {
	list := make([]*tx, len(bodies))
	for i, body := range bodies {
		list[i] = c.read(body)
	}
	return list
}

func (c *Checker) read(body []byte) *tx {
	h := hash(sha256.Sum256(body))
	if c.txs[h] == nil {
		c.txs[h] = &tx{hash: h, body: body}
		c.txs[h].junk = !c.txs[h].parse()
	}
	return c.txs[h]
}

// parse reads the transactions that simnet signs, in which each signer's key is given.
func (t *tx) parse() (ok bool) {
	if encoded, light := bytes.CutPrefix(t.body, []byte("\x00flc\x01")); light {
		return t.parseLight(encoded)
	}
	var whole txtypes.Tx
	if whole.Unmarshal(t.body) != nil || whole.Body == nil || whole.AuthInfo == nil || whole.AuthInfo.Fee == nil || len(whole.Body.Messages) == 0 {
		return false
	}
	t.gas, t.timeoutHeight = whole.AuthInfo.Fee.GasLimit, whole.Body.TimeoutHeight
	t.fee = whole.AuthInfo.Fee.Amount.AmountOf("ufair").Int64()
	if at := whole.Body.TimeoutTimestamp; at != nil {
		t.timeout = *at
	}
	for _, msg := range whole.Body.Messages {
		t.urls = append(t.urls, msg.TypeUrl)
	}
	for _, info := range whole.AuthInfo.SignerInfos {
		var key secp256k1.PubKey
		if info.PublicKey == nil || key.Unmarshal(info.PublicKey.Value) != nil {
			return false
		}
		s := slot{signer: string(key.Address()), number: info.Sequence}
		if whole.Body.Unordered {
			s.number, s.nonce = uint64(t.timeout.UnixNano()), true
		}
		t.slots = append(t.slots, s)
	}
	if first := whole.Body.Messages[0]; strings.HasSuffix(first.TypeUrl, ".MsgSeal") {
		t.seal = new(types.MsgSeal)
		return t.seal.Unmarshal(first.Value) == nil
	}
	return len(t.slots) > 0
}

func (t *tx) parseLight(encoded []byte) bool {
	var c types.LightCarrier
	if c.Unmarshal(encoded) != nil || len(c.Ciphertext) < 57 {
		return false
	}
	t.light, t.seal = true, &types.MsgSeal{Ciphertext: c.Ciphertext, GasLimit: c.GasLimit}
	t.gas, t.timeoutHeight = 100_000+20*uint64(len(c.Ciphertext))+c.GasLimit, uint64(c.ExpiryHeight)
	t.fee, t.slots = new(big.Int).SetBytes(c.Fee).Int64(), []slot{{signer: string(c.Ciphertext[:57]), nonce: true}}
	return true
}

// ahead is the slots of the transactions that have a place and have not run yet.
type ahead map[slot]bool

func (a ahead) add(t *tx) {
	for _, s := range t.slots {
		a[s] = true
	}
}

// held reports whether one of a transaction's signers has an earlier sequence
// that has neither run nor a place.
func (c *Checker) held(t *tx, placed ahead) bool {
	return slices.ContainsFunc(t.slots, func(s slot) bool {
		for n := c.state.sequences[s.signer]; !s.nonce && n < s.number; n++ {
			if !placed[slot{signer: s.signer, number: n}] {
				return true
			}
		}
		return false
	})
}

func (c *Checker) spent(t *tx) bool {
	return slices.ContainsFunc(t.slots, func(s slot) bool {
		return c.nonces[s] || !s.nonce && s.number < c.state.sequences[s.signer]
	})
}

// Genuine reports whether a transaction's signers made it.
func (c *Checker) Genuine(body []byte) bool {
	return !c.read(body).junk && c.read(body).traits&Forged == 0
}
