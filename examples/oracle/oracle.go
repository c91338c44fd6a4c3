package oracle

import (
	"bytes"
	"errors"
	"slices"

	cmtabci "github.com/cometbft/cometbft/abci/types"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/abci"
)

// PriceKey is where the oracle's store holds the price.
const PriceKey = "price"

// A price is big-endian, so that its bytes sort as the number does.
const priceBytes = 8

type oracle struct {
	key  *storetypes.KVStoreKey
	feed func() uint64
}

func (o oracle) extendVote(sdk.Context, *cmtabci.RequestExtendVote) (*cmtabci.ResponseExtendVote, error) {
	return &cmtabci.ResponseExtendVote{VoteExtension: sdk.Uint64ToBigEndian(o.feed())}, nil
}

func (oracle) verifyVoteExtension(_ sdk.Context, req *cmtabci.RequestVerifyVoteExtension) (*cmtabci.ResponseVerifyVoteExtension, error) {
	status := cmtabci.ResponseVerifyVoteExtension_ACCEPT
	if len(req.VoteExtension) != priceBytes {
		status = cmtabci.ResponseVerifyVoteExtension_REJECT
	}
	return &cmtabci.ResponseVerifyVoteExtension{Status: status}, nil
}

// apply stores the median by voting power. A late vote has skipped
// verifyVoteExtension, so each is checked again.
func (o oracle) apply(ctx sdk.Context, votes []abci.AppVote) error {
	var total int64
	for _, vote := range votes {
		total += vote.Validator.Power
	}
	votes = slices.DeleteFunc(votes, func(v abci.AppVote) bool { return len(v.Extension) != priceBytes })
	slices.SortFunc(votes, func(a, b abci.AppVote) int { return bytes.Compare(a.Extension, b.Extension) })
	var below int64
	for _, vote := range votes {
		if below += vote.Validator.Power; 2*below >= total {
			ctx.KVStore(o.key).Set([]byte(PriceKey), vote.Extension)
			return nil
		}
	}
	return errors.New("most of the votes hold no price")
}
