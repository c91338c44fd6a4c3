// Package types holds the messages, queries and state of x/swap.
package types

import (
	"google.golang.org/grpc/codes"

	errorsmod "cosmossdk.io/errors"
	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/x/swap/internal/curve"
)

// ModuleName also names the store, and the account that holds the reserves.
const ModuleName = "swap"

// Codespace is not the module's name: another chain's binary links this package for its
// localnet command, and may have a swap of its own.
const Codespace = "fairswap"

// The module's errors. Clients may match on their codes.
var (
	ErrRefused  = errorsmod.RegisterWithGRPCCode(Codespace, 2, codes.InvalidArgument, "refused")
	ErrNoPool   = errorsmod.RegisterWithGRPCCode(Codespace, 3, codes.NotFound, "no such pool")
	ErrSlippage = errorsmod.Register(Codespace, 4, "the price is beyond the limit")
)

// Swap gives what a swap of in would get, and the pool after it. It is the
// chain's own arithmetic, and leaves p as it is.
func (p Pool) Swap(in sdk.Coin) (after Pool, out sdk.Coin, err error) {
	if len(p.Reserves) != 2 || !p.Reserves.IsValid() || !in.IsValid() {
		return p, out, ErrRefused.Wrap("a swap takes a valid coin and a pool of two")
	}
	side := 0
	if in.Denom != p.Reserves[0].Denom {
		side = 1
	}
	if in.Denom != p.Reserves[side].Denom {
		return p, out, ErrRefused.Wrapf("pool %d trades %s and %s, not %s", p.Id, p.Reserves[0].Denom, p.Reserves[1].Denom, in.Denom)
	}
	before := curve.Pool{Reserves: curve.Pair{p.Reserves[0].Amount.BigInt(), p.Reserves[1].Amount.BigInt()}}
	_, amount, err := before.Swap(side, in.Amount.BigInt())
	if err != nil {
		return p, out, ErrRefused.Wrapf("%s: %v", in, err)
	}
	out = sdk.NewCoin(p.Reserves[1-side].Denom, math.NewIntFromBigInt(amount))
	p.Reserves = p.Reserves.Add(in).Sub(out)
	return p, out, nil
}
