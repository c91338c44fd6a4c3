package localnet_test

import (
	"strings"
	"time"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
)

const (
	maxTxBytes  = 20_000
	walletFunds = 5_000_000
	usualFee    = 2000
)

// wallet has the same key, account number and funds on every chain.
type wallet struct {
	key     *secp256k1.PrivKey
	address sdk.AccAddress
	number  uint64
	funds   int64
	chainID string
}

func newWallet(label string, funds int64) *wallet {
	key := secp256k1.GenPrivKeyFromSecret([]byte(label))
	return &wallet{key: key, address: sdk.AccAddress(key.PubKey().Address()), funds: funds}
}

// transfer is a transaction before it is signed, for an edit to spoil.
type transfer struct {
	txtypes.TxBody
	txtypes.Fee
	wallet
	send     banktypes.MsgSend
	sequence uint64
	// mangle has the last word on the bytes.
	mangle func(*txtypes.TxRaw) []byte
}

type edit = func(*transfer)

func ufair(amount int64) sdk.Coins { return sdk.NewCoins(sdk.NewInt64Coin("ufair", amount)) }

func surely[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// pay signs a transfer of one coin to the wallet itself, as the edits leave it.
func (w *wallet) pay(sequence uint64, edits ...edit) []byte {
	d := transfer{wallet: *w, sequence: sequence, Fee: txtypes.Fee{Amount: ufair(usualFee), GasLimit: 200_000}}
	d.send = banktypes.MsgSend{FromAddress: w.address.String(), ToAddress: w.address.String(), Amount: ufair(1)}
	for _, edit := range edits {
		edit(&d)
	}
	if d.Messages == nil {
		d.Messages = []*codectypes.Any{surely(codectypes.NewAnyWithValue(&d.send))}
	}
	direct := &txtypes.ModeInfo{Sum: &txtypes.ModeInfo_Single_{Single: &txtypes.ModeInfo_Single{Mode: signing.SignMode_SIGN_MODE_DIRECT}}}
	signer := &txtypes.SignerInfo{PublicKey: surely(codectypes.NewAnyWithValue(d.key.PubKey())), ModeInfo: direct, Sequence: d.sequence}
	auth := txtypes.AuthInfo{SignerInfos: []*txtypes.SignerInfo{signer}, Fee: &d.Fee}
	raw := &txtypes.TxRaw{BodyBytes: surely(d.TxBody.Marshal()), AuthInfoBytes: surely(auth.Marshal())}
	doc := txtypes.SignDoc{BodyBytes: raw.BodyBytes, AuthInfoBytes: raw.AuthInfoBytes, ChainId: d.chainID, AccountNumber: d.number}
	raw.Signatures = [][]byte{surely(d.key.Sign(surely(doc.Marshal())))}
	if d.mangle != nil {
		return d.mangle(raw)
	}
	return surely(raw.Marshal())
}

func memo(text string) edit { return func(d *transfer) { d.Memo = text } }

func giving(to *wallet, amount int64) edit {
	return func(d *transfer) { d.send.ToAddress, d.send.Amount = to.address.String(), ufair(amount) }
}

func unorderedUntil(deadline time.Time) edit {
	return func(d *transfer) { d.Unordered, d.TimeoutTimestamp, d.sequence = true, &deadline, 0 }
}

// parityEpoch gives every chain the same deadlines.
var parityEpoch time.Time

type flaw struct {
	name string
	edit edit
}

// admittedFlaws pass CheckTx, and fail in a block.
var admittedFlaws = []flaw{
	{"more than the balance", func(d *transfer) { d.send.Amount = ufair(2 * walletFunds) }},
	{"a bad recipient", func(d *transfer) { d.send.ToAddress = "nobody" }},
	{"gas for the ante handler alone", func(d *transfer) {
		d.GasLimit = 130_000
		for range 30 {
			d.Messages = append(d.Messages, surely(codectypes.NewAnyWithValue(&d.send)))
		}
	}},
}

// refusedFlaws fail CheckTx.
var refusedFlaws = []flaw{
	{"a low fee", func(d *transfer) { d.Amount = ufair(1) }},
	{"no fee", func(d *transfer) { d.Amount = nil }},
	{"a fee beyond the balance", func(d *transfer) { d.Amount = ufair(2 * walletFunds) }},
	{"a fee in another coin", func(d *transfer) { d.Amount = sdk.NewCoins(sdk.NewInt64Coin("other", usualFee)) }},
	{"a granter with no grant", func(d *transfer) { d.Granter = newWallet("granter", 0).address.String() }},
	{"too little gas", func(d *transfer) { d.GasLimit = 5000 }},
	{"no gas", func(d *transfer) { d.GasLimit = 0 }},
	{"more gas than a block", func(d *transfer) { d.GasLimit = 2_000_000_000 }},
	{"gas beyond 63 bits", func(d *transfer) { d.GasLimit = 1 << 63 }},
	{"another chain's id", func(d *transfer) { d.chainID = "other-1" }},
	{"another account number", func(d *transfer) { d.number++ }},
	{"another key", func(d *transfer) { d.key = newWallet("thief", 0).key }},
	{"no account", func(d *transfer) {
		stranger := newWallet("stranger", 0)
		d.key, d.send.FromAddress = stranger.key, stranger.address.String()
	}},
	{"a bad sender", func(d *transfer) { d.send.FromAddress = "nobody" }},
	{"a long memo", memo(strings.Repeat("m", 300))},
	{"too many bytes", memo(strings.Repeat("m", maxTxBytes))},
	{"a past timeout height", func(d *transfer) { d.TimeoutHeight = 1 }},
	{"a past deadline", func(d *transfer) { d.TimeoutTimestamp = new(parityEpoch.Add(-time.Hour)) }},
	{"unordered, with no deadline", func(d *transfer) { d.Unordered, d.sequence = true, 0 }},
	{"unordered, with a past deadline", func(d *transfer) { unorderedUntil(parityEpoch.Add(-time.Hour))(d) }},
	{"unordered, with a far deadline", func(d *transfer) { unorderedUntil(parityEpoch.Add(time.Hour))(d) }},
	{"unordered, with a sequence", func(d *transfer) { unorderedUntil(parityEpoch.Add(8 * time.Minute))(d); d.sequence = 7 }},
	{"no messages", func(d *transfer) { d.Messages = []*codectypes.Any{} }},
	{"an unknown message", func(d *transfer) { d.Messages = []*codectypes.Any{{TypeUrl: "/no.such.Msg"}} }},
	{"no signature", func(d *transfer) {
		d.mangle = func(raw *txtypes.TxRaw) []byte { raw.Signatures = nil; return surely(raw.Marshal()) }
	}},
	{"a signature too many", func(d *transfer) {
		d.mangle = func(raw *txtypes.TxRaw) []byte {
			raw.Signatures = append(raw.Signatures, raw.Signatures[0])
			return surely(raw.Marshal())
		}
	}},
	{"cut short", func(d *transfer) { d.mangle = func(raw *txtypes.TxRaw) []byte { return surely(raw.Marshal())[:50] } }},
	{"no bytes", func(d *transfer) { d.mangle = func(*txtypes.TxRaw) []byte { return []byte{} } }},
}
