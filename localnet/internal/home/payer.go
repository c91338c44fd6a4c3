package home

import (
	"context"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

// Payer returns the named account, ready to sign. With no name it picks the one
// that holds the most of the staking coin.
func (h *Home) Payer(ctx context.Context, client *rpc.Client, name string) (*rpc.Account, error) {
	if name == "" {
		most := math.NewInt(-1)
		for _, a := range h.Accounts {
			address, err := sdk.AccAddressFromBech32(a.Address)
			if err != nil || a.Mnemonic == "" {
				continue
			}
			balance, err := client.Balance(ctx, address, h.Denom)
			if err != nil {
				return nil, err
			}
			if balance.Amount.GTE(most) {
				name, most = a.Name, balance.Amount
			}
		}
	}
	payer, err := h.Signer(name)
	if err != nil {
		return nil, err
	}
	return payer, client.Lookup(ctx, payer)
}
