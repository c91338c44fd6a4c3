package faucet

import (
	"context"
	"errors"
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

// From returns a Send that pays from an account, through the nodes at urls. Its
// transactions are unordered, so they need not wait for one another.
func From(account *rpc.Account, urls []string) Send {
	return func(ctx context.Context, to sdk.AccAddress, coins sdk.Coins) error {
		payer := *account
		client, err := rpc.Dial(ctx, urls...)
		if err == nil {
			defer client.Close()
			err = client.Lookup(ctx, &payer)
		}
		if err != nil {
			return fmt.Errorf("%w: %w", ErrNotSent, err)
		}
		tx, err := client.Sign(&payer, rpc.Draft{Msgs: []sdk.Msg{banktypes.NewMsgSend(payer.Address, to, coins)}, Unordered: true})
		if err != nil {
			return fmt.Errorf("%w: %w", ErrNotSent, err)
		}
		if err = client.Run(ctx, tx); errors.As(err, new(rpc.Failure)) {
			return fmt.Errorf("%w: %w", ErrNotSent, err)
		}
		return err
	}
}
