package rpc

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"sync"
	"time"

	"cosmossdk.io/math"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"
)

// DefaultGas is enough for a transaction with one ordinary message.
const DefaultGas = 200_000

// lifetime is how long an unordered transaction stays valid. The chain allows
// ten minutes from its last block, which may be a while ago.
const lifetime = 8 * time.Minute

// Hash names a transaction.
type Hash [sha256.Size]byte

// HashOf gives the hash under which the chain knows tx.
func HashOf(tx []byte) Hash { return sha256.Sum256(tx) }

func (h Hash) String() string { return fmt.Sprintf("%X", h[:]) }

// MarshalText writes the hash as the chain's commands take it.
func (h Hash) MarshalText() ([]byte, error) { return []byte(h.String()), nil }

// Draft is a transaction to be signed.
type Draft struct {
	Msgs []sdk.Msg
	Memo string
	Gas  uint64 // DefaultGas if zero
	// An unordered transaction has a deadline in place of a sequence.
	Unordered bool
	Sequence  uint64
	// TimeoutHeight, unless zero, is the last at which it can run.
	TimeoutHeight uint64
}

// Signer signs for one chain.
type Signer struct {
	ChainID  string
	GasPrice sdk.DecCoin // no fee if unset
}

// Fee is what gas costs.
func (s Signer) Fee(gas uint64) sdk.Coins {
	if s.GasPrice.Denom == "" {
		return nil
	}
	amount := s.GasPrice.Amount.MulInt(math.NewIntFromUint64(gas)).Ceil().TruncateInt()
	return sdk.NewCoins(sdk.NewCoin(s.GasPrice.Denom, amount))
}

// Sign returns the bytes of a transaction in direct mode. It writes the
// protobuf itself, since the SDK's builder costs several times the signature
// and a load generator shares its processor with the nodes.
func (s Signer) Sign(a *Account, d Draft) ([]byte, error) {
	body, err := encodeBody(d)
	if err != nil {
		return nil, err
	}
	authInfo, err := s.encodeAuthInfo(a, d)
	if err != nil {
		return nil, err
	}
	doc, err := (&txtypes.SignDoc{BodyBytes: body, AuthInfoBytes: authInfo, ChainId: s.ChainID, AccountNumber: a.Number}).Marshal()
	if err != nil {
		return nil, err
	}
	signature, err := a.key.Sign(doc)
	if err != nil {
		return nil, err
	}
	return (&txtypes.TxRaw{BodyBytes: body, AuthInfoBytes: authInfo, Signatures: [][]byte{signature}}).Marshal()
}

func encodeBody(d Draft) ([]byte, error) {
	msgs, err := txtypes.SetMsgs(d.Msgs)
	if err != nil {
		return nil, err
	}
	body := txtypes.TxBody{Messages: msgs, Memo: d.Memo, Unordered: d.Unordered, TimeoutHeight: d.TimeoutHeight}
	if d.Unordered {
		body.TimeoutTimestamp = new(nextDeadline())
	}
	return body.Marshal()
}

func (s Signer) encodeAuthInfo(a *Account, d Draft) ([]byte, error) {
	public, err := codectypes.NewAnyWithValue(a.public)
	if err != nil {
		return nil, err
	}
	gas := cmp.Or(d.Gas, DefaultGas)
	direct := &txtypes.ModeInfo{Sum: &txtypes.ModeInfo_Single_{Single: &txtypes.ModeInfo_Single{Mode: signing.SignMode_SIGN_MODE_DIRECT}}}
	return (&txtypes.AuthInfo{
		SignerInfos: []*txtypes.SignerInfo{{PublicKey: public, ModeInfo: direct, Sequence: d.Sequence}},
		Fee:         &txtypes.Fee{Amount: s.Fee(gas), GasLimit: gas},
	}).Marshal()
}

var deadlines struct {
	sync.Mutex
	lastNs int64
}

// nextDeadline never repeats, because the chain takes a deadline as a nonce
// and some clocks tick only once a microsecond.
func nextDeadline() time.Time {
	deadlines.Lock()
	defer deadlines.Unlock()
	deadlines.lastNs = max(deadlines.lastNs+1, time.Now().Add(lifetime).UnixNano())
	return time.Unix(0, deadlines.lastNs).UTC()
}
