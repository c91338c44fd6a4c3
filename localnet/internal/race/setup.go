package race

import (
	"context"
	"crypto/rand"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/contest"
)

// table is one race. It has accounts of its own, so no race waits for another.
type table struct {
	victim *rpc.Account
	prizes []*rpc.Account
	choice string   // the prize that the victim claims
	sent   rpc.Hash // its claim, or that claim's carrier
}

func (r *run) amount() sdk.Coins { return sdk.NewCoins(sdk.NewInt64Coin(r.home.Denom, 1000)) }

func (r *run) setUp(ctx context.Context) error {
	label := rand.Text()
	var victims, prizes []*rpc.Account
	for i := range r.Races {
		t := &table{victim: rpc.Derive(fmt.Sprintf("race/%s/%d", label, i))}
		for j := range r.Prizes {
			t.prizes = append(t.prizes, rpc.Derive(fmt.Sprintf("race/%s/%d/%d", label, i, j)))
		}
		r.tables, victims, prizes = append(r.tables, t), append(victims, t.victim), append(prizes, t.prizes...)
	}
	r.attacker = contest.AttackerAccount(r.attackerName)
	if err := r.fund(ctx, victims, prizes); err != nil {
		return err
	}
	offers, err := r.offers()
	if err != nil {
		return err
	}
	if r.attackerNode == nil {
		r.outsider = contest.NewAttacker(r.client, r.attacker, make([]time.Duration, len(r.client.Nodes)))
		for _, offer := range offers {
			r.outsider.Learn(offer)
		}
	}
	return r.client.Run(ctx, offers...)
}

// fund leaves each prize, after its one fee, with exactly one claim's worth.
func (r *run) fund(ctx context.Context, victims, prizes []*rpc.Account) error {
	payer, err := r.home.Payer(ctx, r.client, r.From)
	if err != nil {
		return err
	}
	fee, token := r.client.Fee(rpc.DefaultGas), sdk.NewInt64Coin(r.home.Denom, 1)
	carrierFee := r.client.Fee(rpc.DefaultGas + rpc.MaxCarrierGas)
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return r.client.Fund(ctx, payer, r.amount().Add(fee...), prizes...) })
	group.Go(func() error { return r.client.Fund(ctx, payer, fee.Add(carrierFee...).Add(token), victims...) })
	group.Go(func() error {
		return r.client.Fund(ctx, payer, fee.Add(token).MulInt(math.NewInt(int64(r.Races))), r.attacker)
	})
	return group.Wait()
}

func (r *run) offers() (txs [][]byte, err error) {
	for _, t := range r.tables {
		for _, prize := range t.prizes {
			draft, err := contest.Offer(prize.Address, t.victim.Address, r.attacker.Address, r.amount(), r.FirstHop)
			if err != nil {
				return nil, err
			}
			tx, err := r.client.Sign(prize, draft)
			if err != nil {
				return nil, err
			}
			txs = append(txs, tx)
		}
	}
	return txs, nil
}
