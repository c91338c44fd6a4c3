package seal

import (
	"bytes"
	"testing"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Prepare and Send run against a real node, in cmd/fairchaind/testdata/seal.txtar.

var (
	key    = types.Key{Id: 3, SealingKey: curve.Encode1(curve.Gen1)}
	sender = sdk.AccAddress("the carrier's signer")
)

func signedTx(t testing.TB, change func(*txtypes.Tx)) []byte {
	tx := &txtypes.Tx{
		Body:       &txtypes.TxBody{Messages: []*codectypes.Any{{TypeUrl: "/any.Msg"}}, Memo: "a secret"},
		AuthInfo:   &txtypes.AuthInfo{Fee: &txtypes.Fee{GasLimit: 70_000}},
		Signatures: [][]byte{{1}},
	}
	change(tx)
	raw, err := tx.Marshal()
	require.NoError(t, err)
	return raw
}

func TestMessageDeclaresTheGasAndIsAdmitted(t *testing.T) {
	msg, err := Message(nil, "chain", key, sender, signedTx(t, func(*txtypes.Tx) {}))
	require.NoError(t, err)
	require.Equal(t, uint64(70_000), msg.GasLimit)
	require.Equal(t, sender.String(), msg.Sender)
	require.False(t, bytes.Contains(msg.Ciphertext, []byte("a secret")))
	ciphertext, err := sealing.Parse(msg.Ciphertext)
	require.NoError(t, err)
	require.NoError(t, sealing.Admit(sealing.Target{ChainID: "chain", KeyID: 3, Key: curve.Gen1, Signer: sender}, ciphertext))
}

func TestMessageRefusesWhatCouldNeverRun(t *testing.T) {
	for want, change := range map[string]func(*txtypes.Tx){
		"not a transaction":   func(tx *txtypes.Tx) { tx.Body = nil },
		"not signed":          func(tx *txtypes.Tx) { tx.Signatures = nil },
		"already a carrier":   func(tx *txtypes.Tx) { tx.Body.Messages[0].TypeUrl = "/fairchain.fairorder.v1.MsgSeal" },
		"gas limit of 0":      func(tx *txtypes.Tx) { tx.AuthInfo = nil },
		"gas limit of 922337": func(tx *txtypes.Tx) { tx.AuthInfo.Fee.GasLimit = 1 << 63 },
	} {
		_, err := Message(nil, "chain", key, sender, signedTx(t, change))
		require.ErrorContains(t, err, want)
	}
}
