package gateway

import (
	"bytes"
	"context"
	"crypto/ed25519"

	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/internal/client/spendkey"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// maxDepositPages keeps a node from listing for ever.
const maxDepositPages = 100

// FindDeposit returns an owner's open deposit with that spending key, or nil.
// That is the nodes' word: a false one makes carriers fail, and shows nothing.
func FindDeposit(ctx context.Context, nodes *rpc.Client, owner string, key ed25519.PrivateKey) (*types.Deposit, error) {
	request := &types.QueryDepositsRequest{Owner: owner}
	for range maxDepositPages {
		res, err := types.NewQueryClient(nodes).Deposits(ctx, request)
		if err != nil {
			return nil, err
		}
		for _, deposit := range res.Deposits {
			if !deposit.Closing && bytes.Equal(deposit.SpendingKey, spendkey.Public(key)) {
				return &deposit, nil
			}
		}
		if len(res.Pagination.GetNextKey()) == 0 {
			break
		}
		request.Pagination = &query.PageRequest{Key: res.Pagination.NextKey}
	}
	return nil, nil
}
