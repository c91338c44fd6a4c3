package abci

import (
	"fmt"
	"slices"

	cmtabci "github.com/cometbft/cometbft/abci/types"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/node/panics"
)

// withFirstEntry puts the application's own first entry ahead of txs, if it has
// one. It expects one in every block whose last commit could hold extensions.
func (n *Node) withFirstEntry(ctx sdk.Context, plan *block.Plan, commit cmtabci.CommitInfo, txs [][]byte) ([][]byte, error) {
	ext, enabledAt := n.config.AppExtension, ctx.ConsensusParams().Abci.GetVoteExtensionsEnableHeight()
	if ext == nil || ext.FirstEntry == nil || enabledAt == 0 || ctx.BlockHeight() <= enabledAt {
		return txs, nil
	}
	info, extensions := cmtabci.ExtendedCommitInfo{Round: commit.Round}, n.verifiedAppExtensions(ctx, plan)
	for position, vote := range commit.Votes {
		info.Votes = append(info.Votes, cmtabci.ExtendedVoteInfo{Validator: vote.Validator, BlockIdFlag: vote.BlockIdFlag, VoteExtension: extensions[position]})
	}
	entry, err := ext.FirstEntry(info)
	if err != nil {
		return nil, fmt.Errorf("fairorder: AppExtension.FirstEntry: %w", err)
	}
	return slices.Concat([][]byte{entry}, txs), nil
}

// verifiedAppExtensions does what the application's own ProcessProposal did, so
// that its PreBlocker is given nothing that it would stop on. They are by position.
func (n *Node) verifiedAppExtensions(ctx sdk.Context, plan *block.Plan) map[int][]byte {
	if plan == nil {
		return nil
	}
	extensions, power := map[int][]byte{}, int64(0)
	for _, vote := range plan.Evidence.Votes {
		if vote.Extension != nil && len(vote.Extension.App) > 0 && n.verifyAgain(ctx, vote) == nil {
			extensions[vote.Position], power = vote.Extension.App, power+vote.Validator.Power
		}
	}
	if 3*power <= 2*plan.TotalPower() {
		return nil
	}
	return extensions
}

func (n *Node) verifyAgain(ctx sdk.Context, vote block.Vote) (err error) {
	defer panics.Recover(n.logger, &err)
	ctx, _ = ctx.WithGasMeter(storetypes.NewInfiniteGasMeter()).CacheContext()
	req := cmtabci.RequestVerifyVoteExtension{Height: ctx.BlockHeight() - 1, ValidatorAddress: vote.Validator.Address}
	return n.verifyApp(ctx, req, vote.Extension.App)
}
