package race

import (
	"context"
	"errors"
	"slices"
	"time"

	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// turn is a block that the attacker will propose.
type turn struct {
	height int64
	// ends lies between that block's time and the next one's.
	ends time.Time
}

// awaitTurn returns just after a commit, when what is sent would open on the
// attacker's turn. A first hop can make any victim wait for that.
func (r *run) awaitTurn(ctx context.Context) (next turn, err error) {
	ctx, cancel := context.WithTimeoutCause(ctx, 2*time.Minute, errors.New("none came in two minutes"))
	defer cancel()
	lag, err := r.blocksToOpen()
	if err != nil {
		return next, err
	}
	height, err := r.client.Height(ctx)
	if err != nil {
		return next, err
	}
	var committed time.Time
	waitErr := r.client.Follow(ctx, height+1, func(b rpc.Block) bool {
		var res coretypes.ResultValidators
		committed, next.height = time.Now(), b.Height+int64(lag)
		params := rpc.AtHeight(b.Height)
		params["per_page"] = "100"
		if err = r.client.Nodes[0].Call(ctx, "validators", params, &res); err != nil || len(res.Validators) == 0 {
			return true
		}
		set := cmttypes.ValidatorSet{Validators: res.Validators}
		set.IncrementProposerPriority(lag)
		return set.Proposer.Address.String() != r.home.Nodes[r.attacker].Consensus
	})
	if waitErr != nil {
		return next, errors.Join(waitErr, err)
	}
	// A block's time is that of the commit before it.
	pace, err := r.pace(ctx)
	next.ends = committed.Add(time.Duration(lag)*pace - pace/2)
	return next, err
}

// blocksToOpen counts from a commit to the block that opens what was sent just after it.
func (r *run) blocksToOpen() (int32, error) {
	blocks := int32(2)
	if r.params.Rule() != ordering.None {
		blocks++
	}
	mempool, err := r.home.Mempool(r.attacker)
	// A batch with nothing sealed or shuffled needs no shares.
	if (r.sealer != nil || r.params.Shuffle) && (mempool != "app" || r.policy.NoEarlyOpening) {
		blocks++
	}
	return blocks, err
}

// pace is the median time between the latest blocks.
func (r *run) pace(ctx context.Context) (time.Duration, error) {
	var res coretypes.ResultBlockchainInfo
	if err := r.client.Nodes[0].Call(ctx, "blockchain", rpc.Params{}, &res); err != nil {
		return 0, err
	}
	var gaps []time.Duration
	for i := 1; i < min(len(res.BlockMetas), 8); i++ {
		gaps = append(gaps, res.BlockMetas[i-1].Header.Time.Sub(res.BlockMetas[i].Header.Time))
	}
	if len(gaps) == 0 {
		return 0, errors.New("the node lists too few blocks to time them")
	}
	slices.Sort(gaps)
	return gaps[len(gaps)/2], nil
}
