package localnet_test

import (
	"errors"
	"fmt"
	"syscall"
	"testing"

	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/launch"
	"github.com/fairorder/fairchain/internal/client/load"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// One validator's vote is a quorum here. It votes in the transaction that
// proposes, so however busy the machine is it cannot miss the short period.
const quickGovernance = "app_state: {gov: {params: {quorum: 0.2, voting_period: 2s, expedited_voting_period: 1s}}}"

func TestGovernanceTourUnderLoad(t *testing.T) {
	t.Parallel()
	n := start(t, "--config", configOf(t, []int{100, 100, 100, 100}, "", quickGovernance), "--rule", "none", "--byzantine", "node3=lie")

	t.Run("EveryRuleAndBack", func(t *testing.T) {
		finish := n.keepLoad(t, load.Options{Mode: load.Serial, Rate: 20}, n.client.Nodes...)
		for _, rule := range []string{"median", "themis", "ranked-pairs", "none"} {
			n.govern(t, func(p *types.Params) { p.ArrivalRule = rule })
		}
		require.Greater(t, finish().Ran, 50)
	})
	t.Run("EveryFeatureOn_ValidatorKilledWhileTheKeyIsMade", func(t *testing.T) {
		finish := n.keepLoad(t, load.Options{Mode: load.Serial, Rate: 10}, n.client.Nodes[0], n.client.Nodes[2])
		n.govern(t, func(p *types.Params) { p.ArrivalRule, p.Shuffle, p.Blind = "median", true, true })
		n.killDuringKeyMaking(t, n.Nodes[1])
		n.load(t, 40, "--sealed", "--rate", "20")
		finish()
	})
	t.Run("Audit", n.audit)
}

// govern passes a change of parameters, and returns once it applies.
func (n *network) govern(t *testing.T, change func(*types.Params)) {
	t.Helper()
	want, err := n.client.Params(t.Context())
	require.NoError(t, err)
	change(&want)
	earlier, err := govv1.NewQueryClient(n.client).Proposals(t.Context(), &govv1.QueryProposalsRequest{})
	require.NoError(t, err)

	voter := n.account(t, 0)
	update := &types.MsgUpdateParams{Authority: authtypes.NewModuleAddress("gov").String(), Params: want}
	deposit := sdk.NewCoins(sdk.NewInt64Coin(n.Denom, 1_000_000))
	propose, err := govv1.NewMsgSubmitProposal([]sdk.Msg{update}, deposit, voter.Address.String(), "", "Ordering", "Ordering", false)
	require.NoError(t, err)
	vote := govv1.NewMsgVote(voter.Address, uint64(len(earlier.Proposals)+1), govv1.OptionYes, "")
	tx, err := n.client.Sign(voter, rpc.Draft{Msgs: []sdk.Msg{propose, vote}, Gas: 600_000, Sequence: voter.Sequence})
	require.NoError(t, err)
	require.NoError(t, n.client.Run(t.Context(), tx))

	until(t, func() error {
		got, err := n.client.Params(t.Context())
		if err == nil && got != want {
			err = fmt.Errorf("the parameters are %v, not %v", got, want)
		}
		return err
	})
}

func (n *network) key(t *testing.T) *types.QueryKeyResponse {
	t.Helper()
	key, err := types.NewQueryClient(n.client).Key(t.Context(), &types.QueryKeyRequest{})
	require.NoError(t, err)
	return key
}

func (n *network) killDuringKeyMaking(t *testing.T, node launch.Node) {
	t.Helper()
	until(t, func() error {
		if n.key(t).Attempt.GetPhase() < types.KeyPhase_KEY_PHASE_DEAL {
			return errors.New("nobody deals")
		}
		return nil
	})
	// On a busy machine a command takes longer to start than the key to finish.
	require.Positive(t, node.PID)
	require.NoError(t, syscall.Kill(node.PID, syscall.SIGSTOP))
	unfinished := n.key(t).Key == nil
	n.do(t, nil, "stop", node.Name, "--kill")
	n.do(t, nil, "start", node.Name)
	require.True(t, unfinished, "the key was finished before the validator died")
	n.awaitShareholders(t, len(n.Nodes))
}

// awaitShareholders waits for a live key whose shares that many validators hold.
func (n *network) awaitShareholders(t *testing.T, count int) {
	t.Helper()
	until(t, func() error {
		key, holders := n.key(t), 0
		for _, member := range key.Members {
			if member.Confirmed && member.Shares > 0 {
				holders++
			}
		}
		if key.Key == nil || holders != count {
			return fmt.Errorf("%d validators hold shares, not %d; missing: %v", holders, count, key.Missing)
		}
		return nil
	})
}
