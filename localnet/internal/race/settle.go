package race

import (
	"context"
	"fmt"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
	swaptypes "github.com/fairorder/fairchain/x/swap/types"
)

// settle has the attacker sell what it bought, counts everyone's coins, and closes the pools.
func (m *market) settle(ctx context.Context) error {
	if err := m.client.Nodes[0].AwaitExecuted(ctx, m.result.LastHeight, time.Minute); err != nil {
		return err
	}
	if err := m.unwind(ctx); err != nil {
		return fmt.Errorf("close the attacker's positions: %w", err)
	}
	if err := m.count(ctx); err != nil {
		return err
	}
	var msgs []sdk.Msg
	for _, shares := range m.shares {
		msgs = append(msgs, &swaptypes.MsgWithdraw{Sender: m.payer.Address.String(), Shares: shares})
	}
	tx, err := m.signUnordered(m.payer, msgs...)
	if err != nil {
		return err
	}
	return m.client.Run(ctx, tx)
}

// unwind meets no rival: nobody else trades in a race's pool.
func (m *market) unwind(ctx context.Context) error {
	var txs [][]byte
	for _, t := range m.tables {
		for _, seat := range t.seats {
			held, err := m.balances(ctx, seat.Address.String())
			if err != nil {
				return err
			}
			for side, denom := range m.denoms {
				// Less than this is the profit of a sandwich that is closed already.
				bought := held.AmountOf(denom).Sub(m.funds.AmountOf(denom))
				if bought.Int64() < trade/10 {
					continue
				}
				tx, err := m.signUnordered(seat, m.swap(t, seat, sdk.NewCoin(denom, bought), sdk.NewInt64Coin(m.denoms[1-side], 1)))
				if err != nil {
					return err
				}
				txs = append(txs, tx)
			}
		}
	}
	if len(txs) == 0 {
		return nil
	}
	return m.client.Run(ctx, txs...)
}

// count measures each victim against the control, which made the same trade alone.
func (m *market) count(ctx context.Context) error {
	control, err := m.gained(ctx, m.tables[m.Races].victim)
	if err != nil {
		return err
	}
	for i, t := range m.tables[:m.Races] {
		race := &m.result.Details[i]
		race.Trade = &Trade{Sold: m.denoms[t.choice], Failed: !race.Victim.succeeded}
		victim, err := m.gained(ctx, t.victim)
		if err != nil {
			return err
		}
		if !race.Trade.Failed {
			race.Trade.TraderLoss = control - victim
		}
		if race.Trade.AttackerGain, err = m.gained(ctx, t.seats...); err != nil {
			return err
		}
	}
	m.result.sumUp(Market{Denoms: m.denoms, Reserve: reserve, Trade: trade, SlippagePercent: slippagePercent, CostAlone: -control})
	return nil
}

// gained is how much more the players hold than they started with, of both coins together.
func (m *market) gained(ctx context.Context, players ...*rpc.Account) (sum int64, err error) {
	for _, player := range players {
		held, err := m.balances(ctx, player.Address.String())
		if err != nil {
			return 0, err
		}
		for _, denom := range m.denoms {
			sum += held.AmountOf(denom).Sub(m.funds.AmountOf(denom)).Int64()
		}
	}
	return sum, nil
}

func (m *market) balances(ctx context.Context, address string) (sdk.Coins, error) {
	request := &banktypes.QueryAllBalancesRequest{Address: address, Pagination: &query.PageRequest{Limit: 20_000}}
	res, err := banktypes.NewQueryClient(m.client).AllBalances(ctx, request)
	return res.GetBalances(), err
}
