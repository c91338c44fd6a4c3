// Package load sends bank transfers to a chain at a set rate, and accounts for
// every one of them from the committed blocks.
//
// It signs ahead of the clock and reads results only afterwards, so that it
// takes little from nodes that share its processor.
package load

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"runtime"
	"sync"
	"time"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"golang.org/x/sync/errgroup"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/seal"
)

// maxCalls bounds the broadcasts under way, and so the open connections.
const maxCalls = 64

type run struct {
	Options
	client  *rpc.Client
	sealer  *rpc.Sealer // nil for plain transactions
	deposit seal.Deposit
	denom   string
	senders []*sender
	tracker *tracker
	calls   chan struct{}
	start   time.Time
}

// Run funds new senders from payer, sends to the client's nodes in turn, and
// waits for what they accepted. Lost transactions are in the report, and are no
// error.
func Run(ctx context.Context, client *rpc.Client, payer *rpc.Account, denom string, options Options) (Report, error) {
	if err := options.Validate(); err != nil {
		return Report{}, err
	}
	r := &run{Options: options.withDefaults(), client: client, denom: denom, tracker: newTracker(), calls: make(chan struct{}, cmp.Or(options.Connections, maxCalls))}
	if err := r.prepare(ctx, payer); err != nil {
		return Report{}, err
	}
	height, err := client.Height(ctx)
	if err != nil {
		return Report{}, err
	}
	following, stopFollowing := context.WithCancel(ctx)
	var background sync.WaitGroup
	background.Go(func() { _ = client.Follow(following, height+1, r.tracker.visit) })
	background.Go(func() { r.showProgress(following) })

	sendTime, err := r.send(ctx)
	if err == nil {
		err = r.tracker.drain(ctx, r.Drain)
	}
	if r.Drained != nil {
		r.Drained()
	}
	stopFollowing()
	background.Wait()
	if err != nil {
		return Report{}, err
	}
	return r.report(ctx, sendTime)
}

func (r *run) prepare(ctx context.Context, payer *rpc.Account) (err error) {
	if r.Sealed {
		if r.sealer, err = r.client.Sealer(ctx); err != nil {
			return err
		}
	}
	label := rand.Text()
	accounts := make([]*rpc.Account, r.Senders)
	if r.Connections > 0 {
		accounts = accounts[:min(r.Senders, usualSenders)]
	}
	for i := range accounts {
		accounts[i] = rpc.Derive(fmt.Sprintf("load/%s/%d", label, i))
	}
	for i := range r.Senders {
		r.senders = append(r.senders, &sender{run: r, index: i, account: accounts[i%len(accounts)], payee: accounts[(i+1)%len(accounts)].Address})
	}
	r.Progress("Funding %d senders", len(accounts))
	if err := r.client.Fund(ctx, payer, r.budget((r.Senders+len(accounts)-1)/len(accounts)), accounts...); err != nil {
		return err
	}
	if r.Light {
		if err := r.openDeposit(ctx, payer, rpc.Derive("load/"+label)); err != nil {
			return err
		}
		height, err := r.client.Height(ctx)
		if err != nil {
			return err
		}
		r.tracker.height.Store(height)
	}
	r.Progress("Signing %d transactions", r.presigned())
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, s := range r.senders {
		group.Go(func() error { return s.presign(ctx) })
	}
	return group.Wait()
}

// budget is what so many senders can spend.
func (r *run) budget(senders int) sdk.Coins {
	fee := r.client.Fee(r.Gas)
	if r.Sealed && !r.Light {
		fee = fee.Add(r.client.Fee(r.Gas + rpc.MaxCarrierGas)...)
	}
	return fee.Add(sdk.NewInt64Coin(r.denom, 1)).MulInt(math.NewInt(int64(senders * (r.Count/r.Senders + 1))))
}

func (r *run) send(ctx context.Context) (time.Duration, error) {
	open, closeWindow := context.WithCancel(ctx)
	defer closeWindow()
	if r.Started != nil {
		r.Started()
	}
	r.start = time.Now()
	if window := r.Duration; window > 0 {
		if r.Rate > 0 {
			window += time.Second // the count ends a paced run, unless it falls behind
		}
		defer time.AfterFunc(window, closeWindow).Stop()
	}
	go func() {
		select {
		case <-r.Stop:
			closeWindow()
		case <-open.Done():
		}
	}()
	group, ctx := errgroup.WithContext(ctx)
	for _, s := range r.senders {
		group.Go(func() error { return s.sendAll(ctx, open) })
	}
	err := group.Wait()
	return time.Since(r.start), err
}

func (r *run) showProgress(ctx context.Context) {
	for pause(ctx, 5*time.Second) {
		accepted, ran := r.tracker.counts()
		r.Progress("%d accepted, %d run", accepted, ran)
	}
}

// pause reports whether ctx outlasted d.
func pause(ctx context.Context, d time.Duration) bool {
	if d > 0 {
		select {
		case <-time.After(d):
		case <-ctx.Done():
		}
	}
	return ctx.Err() == nil
}
