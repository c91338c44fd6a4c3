package race

import (
	"context"
	"fmt"

	"golang.org/x/sync/errgroup"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/contest"
)

// chests is the game whose prizes are accounts that both players may spend. It
// needs only bank and authz, so it runs on a chain with one coin.
type chests struct{ *run }

func (c chests) amount() sdk.Coins { return sdk.NewCoins(sdk.NewInt64Coin(c.home.Denom, 1000)) }

func (c chests) setOut(ctx context.Context) error {
	var prizes []*rpc.Account
	for _, t := range c.tables {
		for i := range c.Prizes {
			prize := rpc.Derive(fmt.Sprintf("%s/prize/%d", t.label, i))
			prizes, t.prizes = append(prizes, prize), append(t.prizes, prize.Address.String())
		}
	}
	if err := c.fund(ctx, prizes); err != nil {
		return err
	}
	offers := make([][]byte, len(prizes))
	for i, prize := range prizes {
		t := c.tables[i/c.Prizes]
		var err error
		if offers[i], err = c.offer(prize, t.victim, t.seats[c.seatFor(i%c.Prizes)]); err != nil {
			return err
		}
	}
	return c.client.Run(ctx, offers...)
}

// fund leaves each prize, after its one fee, with exactly one claim's worth.
func (c chests) fund(ctx context.Context, prizes []*rpc.Account) error {
	payer, err := c.home.Payer(ctx, c.client, c.From)
	if err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		return c.client.Fund(ctx, payer, c.amount().Add(c.client.Fee(rpc.DefaultGas)...), prizes...)
	})
	group.Go(func() error {
		return c.client.Fund(ctx, payer, c.fees().Add(sdk.NewInt64Coin(c.home.Denom, 1)), c.players()...)
	})
	return group.Wait()
}

// offer is the transaction by which a prize lets the players claim it.
func (c chests) offer(prize *rpc.Account, players ...*rpc.Account) ([]byte, error) {
	var draft rpc.Draft
	for _, player := range players {
		grant, err := authz.NewMsgGrant(prize.Address, player.Address, banktypes.NewSendAuthorization(c.amount(), nil), nil)
		if err != nil {
			return nil, err
		}
		draft.Msgs = append(draft.Msgs, grant)
	}
	return c.client.Sign(prize, draft)
}

func (c chests) victimClaim(t *table) (sdk.Msg, error) {
	return contest.Claim{Player: t.victim.Address.String(), Prize: t.prizes[t.choice]}.Spend(c.amount())
}

func (c chests) attackerClaim(t *table, prize int) (claim, unwind sdk.Msg, err error) {
	claim, err = contest.Claim{Player: t.seats[c.seatFor(prize)].Address.String(), Prize: t.prizes[prize]}.Spend(c.amount())
	return claim, nil, err
}

func (chests) settle(context.Context) error { return nil }
