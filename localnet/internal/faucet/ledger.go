package faucet

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
)

const maxGifts = 100_000

// ledger holds what was given within the window, oldest first.
type ledger struct {
	limit  sdk.Coins
	window time.Duration // zero for ever

	mu    sync.Mutex
	gifts []*gift
}

type gift struct {
	to    string
	coins sdk.Coins
	at    time.Time
}

func newLedger(limit sdk.Coins, window time.Duration) *ledger {
	return &ledger{limit: limit, window: window}
}

// reserve counts a gift before it is sent, so that requests which run together
// cannot pass the limit together.
func (l *ledger) reserve(to string, coins sdk.Coins, now time.Time) (undo func(), err error) {
	if l.limit.IsZero() {
		return func() {}, nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	for len(l.gifts) > 0 && l.window > 0 && now.Sub(l.gifts[0].at) >= l.window {
		l.gifts = l.gifts[1:]
	}
	if len(l.gifts) >= maxGifts {
		return nil, errors.New("the faucet cannot keep count of more requests: try later, or restart the localnet")
	}
	for _, most := range l.limit {
		left := most.Amount
		for _, g := range l.gifts {
			if g.to == to {
				left = left.Sub(g.coins.AmountOf(most.Denom))
			}
		}
		if coins.AmountOf(most.Denom).GT(left) {
			return nil, fmt.Errorf("%s may have %s%s more, of a limit of %s%s", to, left, most.Denom, most, l.period())
		}
	}
	added := &gift{to, coins, now}
	l.gifts = append(l.gifts, added)
	return func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.gifts = slices.DeleteFunc(l.gifts, func(g *gift) bool { return g == added })
	}, nil
}

func (l *ledger) period() string {
	if l.window == 0 {
		return ""
	}
	return " in " + l.window.String()
}
