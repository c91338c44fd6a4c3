package proven

import (
	"context"
	"slices"

	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
)

// Account returns an account as a verified header has it, or nil if there is
// none. It names the address to the node.
func Account(ctx context.Context, n *Node, cdc codec.Codec, header *cmttypes.Header, address []byte) (sdk.AccountI, error) {
	return Read(ctx, []*Node{n}, header, func(state *Snapshot) (account sdk.AccountI, err error) {
		stored, err := state.Get(ctx, authtypes.StoreKey, slices.Concat(authtypes.AddressStoreKeyPrefix.Bytes(), address))
		if stored == nil {
			return nil, err
		}
		err = cdc.UnmarshalInterface(stored, &account)
		return account, err
	})
}
