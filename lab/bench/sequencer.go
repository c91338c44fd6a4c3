package bench

import (
	"errors"
	"fmt"
	"io"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/internal/client/load"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
	"github.com/fairorder/fairchain/x/sequencer/client/stream"
	sequencer "github.com/fairorder/fairchain/x/sequencer/types"
)

const (
	smallMessageBytes = 256
	largeMessageBytes = 8 << 10
)

// submissions is a load of messages to one namespace.
func submissions(namespace string, size int, rate float64) load.Options {
	like := sequencer.MsgSubmit{Namespaces: []string{namespace}, Data: make([]byte, size)}
	return load.Options{Rate: rate, Gas: like.GasLimit(), Message: func(sender sdk.AccAddress) sdk.Msg {
		return &sequencer.MsgSubmit{Sender: sender.String(), Namespaces: like.Namespaces, Data: like.Data}
	}}
}

func (n localnet) trust() wallet.Trust {
	trust, err := wallet.TrustNode(n.r.ctx, n.status.Nodes[0].RPC)
	n.r.must(err)
	trust.MaxAge = 5 * time.Minute // blocks are slow under a saturating load
	return trust
}

// sequencerThroughput sets saturating loads of small and of large messages beside
// one of bank sends under the same rule.
func (o ordering) sequencerThroughput(r *run) []row {
	var messages, bytes, reading []sample
	for range r.runs {
		plain, _ := r.saturated(o, r.mempool)
		r.withLocalnet(o, r.mempool, func(n localnet) {
			small, cpuMs := submissions("small", smallMessageBytes, 0), 0.0
			small.Started, small.Drained = func() { cpuMs = -n.cpuMs() }, func() { cpuMs += n.cpuMs() }
			report := n.load(small)
			written := report.Throughput
			r.progress("    %.0f messages/s, %.2f ms of processor time each", written, cpuMs/float64(report.Ran))
			messages = append(messages, sample{value: written, baseline: plain})
			reading = append(reading, sample{value: n.readRate("small"), baseline: written})
		})
		r.withLocalnet(o, r.mempool, func(n localnet) {
			written := n.load(submissions("large", largeMessageBytes, 0)).Throughput
			bytes = append(bytes, sample{value: written * largeMessageBytes, baseline: plain * n.sendBytes()})
		})
	}
	rows := []row{median("messages/s", messages...), median("bytes/s", bytes...), median("messages/s", reading...)}
	rows[0].Name, rows[0].Note = "/messages", fmt.Sprintf("of %d bytes, against bank sends", smallMessageBytes)
	rows[1].Name, rows[1].Note = "/bytes", fmt.Sprintf("of data in messages of %d, against the whole of bank sends", largeMessageBytes)
	rows[2].Name, rows[2].Note = "/reading", "one reader catching up, against the rate of writing"
	return rows
}

func (n localnet) readRate(namespace string) float64 {
	reader, err := stream.Open(stream.Config{Namespace: namespace, Nodes: n.status.HonestRPCs(), Trust: n.trust()})
	n.r.must(err)
	defer reader.Close()
	began := time.Now()
	for count := 0.0; ; count++ {
		_, err := reader.Next(n.r.ctx)
		if errors.Is(err, io.EOF) {
			return count / time.Since(began).Seconds()
		}
		n.r.must(err)
	}
}

// sendBytes is the size of a bank send such as the load's.
func (n localnet) sendBytes() float64 {
	a := n.account(0)
	pay := banktypes.NewMsgSend(a.Address, a.Address, sdk.NewCoins(sdk.NewInt64Coin(n.status.Denom, 1)))
	tx, err := n.client.Sign(a, rpc.Draft{Msgs: []sdk.Msg{pay}, Unordered: true})
	n.r.must(err)
	return float64(len(tx))
}
