package race

import (
	"context"
	"crypto/rand"
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/contest"
)

// table is one race. It has accounts of its own, so no race waits for another.
type table struct {
	hand
	label  string
	victim *rpc.Account
	// seats are the attacker's accounts.
	seats  []*rpc.Account
	prizes []string
	pool   uint64
	// control is set if nobody attacks the victim.
	control bool
	sent    rpc.Hash // the victim's claim, or that claim's carrier
}

// game is what the prizes are.
type game interface {
	// setOut funds the players, and gives each table its prizes.
	setOut(ctx context.Context) error
	victimClaim(t *table) (sdk.Msg, error)
	// attackerClaim may also give what takes its profit after the victim.
	attackerClaim(t *table, prize int) (claim, unwind sdk.Msg, err error)
	// settle completes the run's result, once it has been judged.
	settle(ctx context.Context) error
}

func (r *run) setUp(ctx context.Context) error {
	for _, h := range r.deal() {
		r.addTable(h)
	}
	if r.game = (chests{r}); r.Market {
		r.game = &market{run: r}
	}
	return r.game.setOut(ctx)
}

func (r *run) addTable(h hand) *table {
	t := &table{hand: h, label: "race/" + rand.Text()}
	t.victim = rpc.Derive(t.label)
	for seat := range r.seatFor(r.Prizes-1) + 1 {
		t.seats = append(t.seats, rpc.Derive(fmt.Sprintf("%s/seat/%d", t.label, seat)))
	}
	r.tables = append(r.tables, t)
	return t
}

// seatFor says which of the attacker's accounts claims a prize.
func (r *run) seatFor(prize int) int {
	if r.Attack != contest.LateChoice {
		return 0
	}
	return prize / r.claimsPerSeat()
}

func (r *run) players() (accounts []*rpc.Account) {
	for _, t := range r.tables {
		accounts = append(append(accounts, t.victim), t.seats...)
	}
	return accounts
}

// fees covers what any one player sends.
func (r *run) fees() sdk.Coins {
	gas := uint64(rpc.DefaultGas)
	if r.params.Blind {
		gas += rpc.DefaultGas + rpc.MaxCarrierGas
	}
	if r.Attack.Opens() {
		gas *= 2 * uint64(r.Prizes)
	}
	return r.client.Fee(gas)
}
