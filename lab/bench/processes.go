package bench

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/internal/client/launch"
	"github.com/fairorder/fairchain/internal/client/load"
	"github.com/fairorder/fairchain/internal/client/rpc"
)

// localnet is four validator processes.
type localnet struct {
	r      *run
	client *rpc.Client
	status launch.Status
}

func (r *run) withLocalnet(o ordering, mempool string, use func(localnet), more ...string) {
	r.progress("  real processes, %+v, %s mempool", o, cmp.Or(mempool, "app"))
	binary, err := os.Executable()
	r.must(err)
	flags := []string{"--rule", o.rule, fmt.Sprintf("--shuffle=%t", o.shuffle), fmt.Sprintf("--blind=%t", o.blind)}
	if mempool != "" {
		flags = append(flags, "--mempool", mempool)
	}
	if r.config != "" {
		flags = append(flags, "--config", r.config)
	}
	status, stop, err := launch.Network{Binary: binary, Home: filepath.Join(r.TempDir(), "net")}.Start(r.ctx, append(flags, more...)...)
	r.must(err)
	defer stop()
	client, err := rpc.Dial(r.ctx, status.HonestRPCs()...)
	r.must(err)
	defer client.Close()
	use(localnet{r, client, status})
}

func (n localnet) account(i int) *rpc.Account {
	account, err := rpc.FromMnemonic(n.status.Accounts[i].Mnemonic, "")
	n.r.must(err)
	n.r.must(n.client.Lookup(n.r.ctx, account))
	return account
}

func (n localnet) load(o load.Options) load.Report {
	o.Duration = time.Duration(n.r.seconds) * time.Second
	report := n.tryLoad(o)
	n.r.must(report.Err())
	return report
}

// tryLoad leaves it to the caller to judge what was lost.
func (n localnet) tryLoad(o load.Options) load.Report {
	o.Drain = cmp.Or(o.Drain, time.Minute)
	report, err := load.Run(n.r.ctx, n.client, n.account(0), n.status.Denom, o)
	n.r.must(err)
	return report
}

const pairGap = 50 * time.Millisecond

// resolution sends pairs to different nodes under half of the saturating load,
// and counts those that run in the order of sending.
func (o ordering) resolution(r *run) (result row) {
	if r.throughputs[o] == 0 {
		r.throughputs[o], _ = r.saturated(o, r.mempool)
	}
	rate := r.throughputs[o] / 2
	r.withLocalnet(o, r.mempool, func(n localnet) {
		// Leave out the last second, so that every pair meets the load.
		probes := n.probes(int(time.Duration(r.seconds-1) * time.Second / pairGap))
		from, err := n.client.Height(r.ctx)
		r.must(err)
		sent := make(chan error, len(probes))
		n.load(load.Options{Rate: rate, Started: func() { go n.send(probes, sent) }})
		for range probes {
			r.must(<-sent)
		}
		places, inOrder := n.places(from, probes), 0
		for i := 1; i < len(places); i++ {
			if places[i-1].Compare(places[i]) < 0 {
				inOrder++
			}
		}
		result = median("pairs", sample{float64(inOrder), float64(len(places) - 1)})
		result.Note = fmt.Sprintf("under %.0f tx/s", rate)
	})
	return result
}

// probes are unordered, so that no sequence helps to keep their order.
func (n localnet) probes(count int) (txs [][]byte) {
	sender := n.account(1)
	pay := banktypes.NewMsgSend(sender.Address, sender.Address, sdk.NewCoins(sdk.NewInt64Coin(n.status.Denom, 1)))
	for range count {
		tx, err := n.client.Sign(sender, rpc.Draft{Msgs: []sdk.Msg{pay}, Unordered: true})
		n.r.must(err)
		txs = append(txs, tx)
	}
	return txs
}

// send gives each probe to the next node, a gap after the one before, without
// waiting for that one's answer. Each makes a pair with its successor.
func (n localnet) send(probes [][]byte, sent chan<- error) {
	for i, tx := range probes {
		go func() { sent <- n.client.Send(n.r.ctx, i%len(n.client.Nodes), tx) }()
		time.Sleep(pairGap)
	}
}

func (n localnet) places(from int64, txs [][]byte) []rpc.Place {
	places, missing := make([]rpc.Place, len(txs)), map[rpc.Hash]int{}
	for i, tx := range txs {
		missing[rpc.HashOf(tx)] = i
	}
	ctx, cancel := context.WithTimeout(n.r.ctx, time.Minute)
	defer cancel()
	n.r.must(n.client.Follow(ctx, from, func(b rpc.Block) bool {
		for index, tx := range b.Txs {
			if i, ok := missing[rpc.HashOf(tx)]; ok {
				places[i] = rpc.Place{Height: b.Height, Index: index}
				delete(missing, rpc.HashOf(tx))
			}
		}
		return len(missing) > 0
	}))
	return places
}
