package bench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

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
	// ownRate is in messages a second, and is also the baseline's foreign rate.
	ownRate = 10
)

// submissions is a load of messages to one namespace.
func submissions(namespace string, size int, rate float64) load.Options {
	like := sequencer.MsgSubmit{Namespaces: []string{namespace}, Data: make([]byte, size)}
	return load.Options{Rate: rate, Gas: like.GasLimit(), Message: func(sender sdk.AccAddress) sdk.Msg {
		return &sequencer.MsgSubmit{Sender: sender.String(), Namespaces: like.Namespaces, Data: like.Data}
	}}
}

// foreignTraffic is what a follower downloads for each of its messages, beside ten
// times the foreign traffic of the baseline.
func (o ordering) foreignTraffic(r *run) (rows []row) {
	r.withLocalnet(o, r.mempool, func(n localnet) {
		var bytes, requests sample
		bytes.baseline, requests.baseline = n.follow("baseline", ownRate)
		bytes.value, requests.value = n.follow("crowded", 10*ownRate)
		rows = []row{median("bytes", bytes), median("requests", requests)}
	})
	for i := range rows {
		rows[i].Name = "/" + rows[i].Unit
		rows[i].Note = fmt.Sprintf("for each of %d messages a second, beside %d foreign ones against %[1]d", ownRate, 10*ownRate)
	}
	return rows
}

// follow reads a namespace while it is being written, and gives the cost of each message.
func (n localnet) follow(namespace string, foreignRate float64) (bytes, requests float64) {
	r, count := n.r, ownRate*n.r.seconds
	var m meter
	proxy := m.before(r, n.status.Nodes[0].RPC)
	defer proxy.Close()
	reader := n.reader(stream.Config{Namespace: namespace, Nodes: []string{proxy.URL}, Follow: true})
	defer reader.Close()

	ctx, cancel := context.WithTimeout(r.ctx, time.Duration(r.seconds)*time.Second+5*time.Minute)
	defer cancel()
	group, ctx := errgroup.WithContext(ctx)
	own, foreign := submissions(namespace, smallMessageBytes, ownRate), submissions("foreign", smallMessageBytes, foreignRate)
	own.Count, foreign.Count = count, int(foreignRate)*r.seconds
	own.Started = func() {
		group.Go(func() (err error) {
			for i := 0; i < count && err == nil; i++ {
				_, err = reader.Next(ctx)
			}
			return err
		})
	}
	for i, options := range []load.Options{own, foreign} {
		payer := n.account(i)
		group.Go(func() error {
			report, err := load.Run(ctx, n.client, payer, n.status.Denom, options)
			if err == nil && report.Ran-report.Failed != options.Count {
				err = fmt.Errorf("only %d of %d messages ran: the machine is too busy", report.Ran-report.Failed, options.Count)
			}
			return err
		})
	}
	r.must(group.Wait())
	return float64(m.bytes.Load()) / float64(count), float64(m.requests.Load()) / float64(count)
}

func (n localnet) reader(cfg stream.Config) *stream.Reader {
	var err error
	cfg.Trust, err = wallet.TrustNode(n.r.ctx, n.status.Nodes[0].RPC)
	n.r.must(err)
	reader, err := stream.Open(cfg)
	n.r.must(err)
	return reader
}

// meter counts the requests to a node, and the bytes of its answers.
type meter struct{ bytes, requests atomic.Int64 }

func (m *meter) Write(answer []byte) (int, error) {
	m.bytes.Add(int64(len(answer)))
	return len(answer), nil
}

// before starts a proxy on loopback.
func (m *meter) before(r *run, node string) *httptest.Server {
	target, err := url.Parse(node)
	r.must(err)
	proxy := httputil.NewSingleHostReverseProxy(target)
	proxy.ModifyResponse = func(res *http.Response) error {
		m.requests.Add(1)
		res.Body = struct {
			io.Reader
			io.Closer
		}{io.TeeReader(res.Body, m), res.Body}
		return nil
	}
	return httptest.NewServer(proxy)
}

// sequencerThroughput sets saturating loads of small and of large messages beside
// one of bank sends under the same rule.
func (o ordering) sequencerThroughput(r *run) []row {
	var messages, bytes, reading []sample
	for range r.runs {
		plain, _ := r.saturated(o, r.mempool)
		r.withLocalnet(o, r.mempool, func(n localnet) {
			written := n.load(submissions("small", smallMessageBytes, 0)).Throughput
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
	reader, began := n.reader(stream.Config{Namespace: namespace, Nodes: n.status.HonestRPCs()}), time.Now()
	defer reader.Close()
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
