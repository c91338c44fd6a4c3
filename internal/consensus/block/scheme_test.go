package block_test

import (
	"testing"

	"github.com/cockroachdb/datadriven"
	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func TestScheme2WaitsForTheUpgrade(t *testing.T) {
	c := newChain(t, t.TempDir(), &args{t: t, list: []datadriven.CmdArg{{Key: "blind"}, {Key: "version", Vals: []string{"1"}}}})
	key, sender := c.liveKey(), sdk.AccAddress("a sender of 20 bytes")
	public, err := keys.DecodeKey(key)
	require.NoError(t, err)
	admit := func(scheme sealing.Scheme) error {
		ciphertext, err := scheme.Seal(c.random, sealing.Target{ChainID: chainID, KeyID: key.Id, Key: public.Sealing, Signer: sender}, nil)
		require.NoError(t, err)
		_, err = c.store.Admit(c.ctx, &types.MsgSeal{Sender: sender.String(), Ciphertext: ciphertext})
		return err
	}
	require.NoError(t, admit(sealing.Scheme1))
	require.ErrorIs(t, admit(sealing.Scheme2), types.ErrCarrier)
	require.NoError(t, c.store.Migrate(c.ctx))
	require.NoError(t, admit(sealing.Scheme1))
	require.NoError(t, admit(sealing.Scheme2))
}
