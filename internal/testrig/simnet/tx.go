package simnet

import (
	"cmp"
	"math/rand/v2"
	"time"

	"google.golang.org/protobuf/encoding/protowire"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// DefaultGas is enough for a few bank sends.
const DefaultGas = 200_000

// Account is a funded account.
type Account struct {
	Address sdk.AccAddress
	Number  uint64
	// Sequence is the one that Sign uses next.
	Sequence uint64

	net    *Network
	key    *secp256k1.PrivKey
	public cryptotypes.PubKey
}

func (net *Network) newAccount(number int) *Account {
	secret := net.secret("account", number)
	key := secp256k1.GenPrivKeyFromSecret(secret[:])
	public := key.PubKey()
	return &Account{Address: sdk.AccAddress(public.Address()), Number: uint64(number), net: net, key: key, public: public}
}

// Tx describes a transaction. The zero value is a small payment with the next sequence.
type Tx struct {
	// Msgs default to a payment by each signer to itself.
	Msgs []sdk.Msg
	// Cosigners sign too, each with its next sequence.
	Cosigners []*Account
	// Sequence replaces the first signer's next one, which then stays as it is.
	Sequence *uint64
	// Unordered gives it a nonce of its own, five minutes ahead, unless Timeout is set.
	Unordered     bool
	Timeout       time.Time
	TimeoutHeight uint64
	Gas           uint64
	Fee           int64
	// Free pays nothing, even under Config.PayFees.
	Free bool
	// Granter pays the fee.
	Granter *Account
	Memo    string
	// Padding adds about so many bytes, and the gas for them to the default.
	Padding int
	// Forged spoils the signature.
	Forged bool
}

// Pay is a bank send.
func (a *Account) Pay(to *Account, amount int64) sdk.Msg {
	return banktypes.NewMsgSend(a.Address, to.Address, Coins(amount))
}

// Next signs a small payment with the next sequence.
func (a *Account) Next() []byte { return a.Sign(Tx{}) }

// Sign returns a transaction's bytes.
func (a *Account) Sign(tx Tx) []byte {
	signers := append([]*Account{a}, tx.Cosigners...)
	auth := txtypes.AuthInfo{Fee: &txtypes.Fee{Amount: Coins(tx.Fee), GasLimit: cmp.Or(tx.Gas, DefaultGas+10*uint64(tx.Padding))}}
	if a.net.config.PayFees && tx.Fee == 0 && !tx.Free {
		auth.Fee.Amount = Coins(int64(auth.Fee.GasLimit/40 + 1))
	}
	if tx.Granter != nil {
		auth.Fee.Granter = tx.Granter.Address.String()
	}
	for i, signer := range signers {
		var sequence uint64
		switch {
		case i == 0 && tx.Sequence != nil:
			sequence = *tx.Sequence
		case !tx.Unordered:
			sequence = signer.Sequence
			signer.Sequence++
		}
		auth.SignerInfos = append(auth.SignerInfos, signer.info(sequence))
	}
	raw := txtypes.TxRaw{BodyBytes: a.net.body(tx, signers), AuthInfoBytes: a.net.bytes(auth.Marshal())}
	for _, signer := range signers {
		doc := txtypes.SignDoc{BodyBytes: raw.BodyBytes, AuthInfoBytes: raw.AuthInfoBytes, ChainId: ChainID, AccountNumber: signer.Number}
		if tx.Forged {
			doc.ChainId = "forged"
		}
		raw.Signatures = append(raw.Signatures, a.net.bytes(signer.key.Sign(a.net.bytes(doc.Marshal()))))
	}
	return a.net.bytes(raw.Marshal())
}

func (a *Account) info(sequence uint64) *txtypes.SignerInfo {
	public, err := codectypes.NewAnyWithValue(a.public)
	a.net.must(err, "public key")
	direct := &txtypes.ModeInfo_Single_{Single: &txtypes.ModeInfo_Single{Mode: signing.SignMode_SIGN_MODE_DIRECT}}
	return &txtypes.SignerInfo{PublicKey: public, ModeInfo: &txtypes.ModeInfo{Sum: direct}, Sequence: sequence}
}

func (net *Network) body(tx Tx, signers []*Account) []byte {
	if tx.Msgs == nil {
		for _, signer := range signers {
			tx.Msgs = append(tx.Msgs, signer.Pay(signer, 1))
		}
	}
	msgs, err := txtypes.SetMsgs(tx.Msgs)
	net.must(err, "messages")
	body := txtypes.TxBody{Messages: msgs, Memo: tx.Memo, Unordered: tx.Unordered, TimeoutHeight: tx.TimeoutHeight}
	if tx.Unordered && tx.Timeout.IsZero() {
		net.nonces++
		tx.Timeout = net.Now().Add(5*time.Minute + time.Duration(net.nonces))
	}
	if !tx.Timeout.IsZero() {
		body.TimeoutTimestamp = &tx.Timeout
	}
	encoded := net.bytes(body.Marshal())
	if tx.Padding > 0 {
		// The SDK ignores a body's unknown fields from 1024 to 2047.
		encoded = protowire.AppendBytes(protowire.AppendTag(encoded, 1025, protowire.BytesType), make([]byte, tx.Padding))
	}
	return encoded
}

// Seal wraps a transaction in a carrier, under the live key. The declared gas is
// what the inner transaction may ask for.
func (a *Account) Seal(inner []byte, declaredGas uint64) []byte {
	a.net.t.Helper()
	return a.Carry(a.Encrypt(inner), declaredGas)
}

// Encrypt seals any bytes under the live key, for this account's carrier.
func (a *Account) Encrypt(plaintext []byte) []byte {
	a.net.t.Helper()
	return a.net.encrypt(sealing.Scheme1, a.Address, plaintext)
}

func (net *Network) encrypt(scheme sealing.Scheme, signer, plaintext []byte) []byte {
	net.t.Helper()
	key := net.Key()
	if key == nil {
		net.t.Fatalf("there is no key to seal to; call AwaitKey first")
		return nil
	}
	net.nonces++
	random := rand.NewChaCha8(net.secret("seal", int(net.nonces)))
	point, err := curve.DecodeKey1(key.SealingKey)
	net.must(err, "the sealing key")
	return net.bytes(scheme.Seal(random, sealing.Target{ChainID: ChainID, KeyID: key.Id, Key: point, Signer: signer}, plaintext))
}

// Carry signs a carrier for any ciphertext.
func (a *Account) Carry(ciphertext []byte, declaredGas uint64) []byte {
	seal := &types.MsgSeal{Sender: a.Address.String(), Ciphertext: ciphertext, GasLimit: declaredGas}
	gas := 80_000 + 10*uint64(len(ciphertext)) + types.SealGas(len(ciphertext), declaredGas)
	return a.Sign(Tx{Msgs: []sdk.Msg{seal}, Unordered: true, Gas: gas})
}

func (net *Network) bytes(encoded []byte, err error) []byte {
	net.must(err, "make a transaction")
	return encoded
}
