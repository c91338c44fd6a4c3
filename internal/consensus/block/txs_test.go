package block_test

import (
	"cmp"
	"strings"
	"time"

	"github.com/cosmos/gogoproto/proto"
	"github.com/stretchr/testify/require"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/threshold"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const defaultGas = 100_000

type transaction struct {
	name string
	body []byte
	hash txinfo.Hash
	// fails is set if its ante handler does.
	fails bool
}

// tx returns a transaction, which is a plain transfer unless txs described it.
func (c *chain) tx(name string) *transaction {
	if c.byName[name] == nil {
		c.describeTx(name, &args{t: c.t})
	}
	return c.byName[name]
}

func (c *chain) hashes(names []string) (hashes []txinfo.Hash) {
	for _, name := range names {
		hashes = append(hashes, c.tx(name).hash)
	}
	return hashes
}

func (c *chain) describeTx(name string, a *args) {
	require.NotContains(c.t, c.byName, name, "describe a transaction before its first use")
	tx := &transaction{name: name, body: []byte(name), fails: a.flag("fails", false)}
	if !a.flag("garbage", false) {
		tx.body = c.signTx(name, a)
	}
	tx.hash = txinfo.Sum(tx.body)
	c.byName[name], c.byHash[tx.hash] = tx, tx
}

func (c *chain) signTx(name string, a *args) []byte {
	slot, _, _ := strings.Cut(name, ":")
	signer, sequence, _ := strings.Cut(slot, "/")
	key := secp256k1.GenPrivKeyFromSecret([]byte(signer))
	from := sdk.AccAddress(key.PubKey().Address())

	var msg sdk.Msg = banktypes.NewMsgSend(from, from, sdk.NewCoins(sdk.NewInt64Coin("ufair", 1)))
	body := &txtypes.TxBody{
		Memo:          name + strings.Repeat(" ", int(a.number("memo-bytes", 0))),
		TimeoutHeight: uint64(a.number("timeout-height", 0)),
		Unordered:     a.flag("unordered", false),
	}
	if inner := a.text("seals", ""); inner != "" {
		msg, body.Unordered = c.seal(from, c.tx(inner), a), true
	}
	if body.Unordered {
		nonce := genesisTime.Add(time.Hour + time.Duration(len(c.byName)))
		body.TimeoutTimestamp = &nonce
	}
	body.Messages = []*codectypes.Any{c.pack(msg)}
	auth := &txtypes.AuthInfo{
		Fee: &txtypes.Fee{GasLimit: uint64(a.number("gas", defaultGas))},
		SignerInfos: []*txtypes.SignerInfo{{
			PublicKey: c.pack(key.PubKey()),
			ModeInfo:  &txtypes.ModeInfo{Sum: &txtypes.ModeInfo_Single_{Single: &txtypes.ModeInfo_Single{Mode: signing.SignMode_SIGN_MODE_DIRECT}}},
			Sequence:  uint64(parseNumber(c.t, cmp.Or(sequence, "0"))),
		}},
	}
	doc := &txtypes.SignDoc{BodyBytes: c.marshal(body), AuthInfoBytes: c.marshal(auth), ChainId: chainID}
	signature, err := key.Sign(c.marshal(doc))
	require.NoError(c.t, err)
	return c.marshal(&txtypes.TxRaw{BodyBytes: doc.BodyBytes, AuthInfoBytes: doc.AuthInfoBytes, Signatures: [][]byte{signature}})
}

func (c *chain) seal(from sdk.AccAddress, inner *transaction, a *args) *types.MsgSeal {
	// With no key the ciphertext does not matter: the block drops its carrier.
	msg := &types.MsgSeal{Sender: from.String(), GasLimit: uint64(a.number("declares", int64(c.reader.Read(inner.body).Gas)))}
	if key := c.liveKey(); key.Id != 0 {
		var err error
		msg.Ciphertext, err = threshold.Seal(c.random, threshold.Target{ChainID: chainID, KeyID: key.Id, SealingKey: key.SealingKey, Signer: from}, inner.body)
		require.NoError(c.t, err)
	}
	if a.flag("garbled", false) {
		msg.Ciphertext[len(msg.Ciphertext)-1] ^= 1
	}
	return msg
}

func (c *chain) pack(msg proto.Message) *codectypes.Any {
	packed, err := codectypes.NewAnyWithValue(msg)
	require.NoError(c.t, err)
	return packed
}

func (c *chain) marshal(msg proto.Message) []byte {
	encoded, err := proto.Marshal(msg)
	require.NoError(c.t, err)
	return encoded
}
