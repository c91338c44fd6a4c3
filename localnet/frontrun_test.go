package localnet_test

import (
	"testing"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

type raceCounts struct {
	Races        int
	Answered     int
	AttackerWins int                   `json:"attacker_wins"`
	VictimWins   int                   `json:"victim_wins"`
	ByArrival    map[string]raceCounts `json:"by_arrival"`
}

func TestMedianWithAFrontRunner(t *testing.T) {
	t.Parallel()
	n := start(t, "--byzantine", "node3=frontrun")

	t.Run("ItWinsNoCoveredRace", func(t *testing.T) {
		var got raceCounts
		n.do(t, &got, "race", "--races", "60", "--interval", "100ms")
		require.Equal(t, 60, got.AttackerWins+got.VictimWins)
		require.Greater(t, got.Answered, 30, "the attacker hardly played")
		require.Positive(t, got.ByArrival["covered"].Races)
		require.Zero(t, got.ByArrival["covered"].AttackerWins)
	})
	t.Run("ItWinsAsTheFirstHop", func(t *testing.T) {
		var got raceCounts
		n.do(t, &got, "race", "--first-hop", "--races", "10", "--prizes", "4")
		require.Greater(t, got.AttackerWins, 5, "%+v", got)
	})
	t.Run("TestCase29_BurstsRunInSequence", func(t *testing.T) {
		// A transaction out of sequence would fail, and load would say so.
		n.load(t, 8000, "--mode", "burst", "--senders", "8", "--rate", "0")
		n.sendSecondFirst(t)
	})
	t.Run("TestCase07_OneValidatorOff", func(t *testing.T) {
		n.do(t, nil, "stop", "node2", "--kill")
		n.load(t, 40, "--mode", "serial", "--senders", "20", "--rate", "20")
		n.do(t, nil, "start", "node2")
	})
	t.Run("TestCase14_EveryEntryDecodes", n.checkDecodable)
	t.Run("NoCoveredPairIsReversed", n.checkG2)
	t.Run("Audit", n.audit)
}

func (n *network) sendSecondFirst(t *testing.T) {
	t.Helper()
	sender := n.account(t, 4)
	var txs [][]byte
	for _, sequence := range []uint64{sender.Sequence + 1, sender.Sequence} {
		send := banktypes.NewMsgSend(sender.Address, sender.Address, sdk.NewCoins(sdk.NewInt64Coin(n.Denom, 1)))
		tx, err := n.client.Sign(sender, rpc.Draft{Msgs: []sdk.Msg{send}, Sequence: sequence})
		require.NoError(t, err)
		txs = append(txs, tx)
	}
	require.NoError(t, n.client.Run(t.Context(), txs...))
}
