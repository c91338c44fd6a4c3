package bench

import (
	"context"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/fairorder/fairchain/internal/client/load"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
	"github.com/fairorder/fairchain/x/sequencer/client/stream"
)

// ownRate is in messages a second, and is also the baseline's foreign rate.
const ownRate = 10

// foreignTraffic is what a reader downloads for each of its messages, beside ten
// times the foreign traffic of the baseline.
func (o ordering) foreignTraffic(r *run) []row {
	var quiet, crowded struct{ following, catchingUp download }
	r.withLocalnet(o, r.mempool, func(n localnet) {
		quiet.following, quiet.catchingUp = n.follow("first", ownRate), n.catchUp("first")
		crowded.following, crowded.catchingUp = n.follow("later", 10*ownRate), n.catchUp("later")
	})
	rows := slices.Concat(crowded.following.against(quiet.following, "/following"), crowded.catchingUp.against(quiet.catchingUp, "/catching-up"))
	rows[0].Note = fmt.Sprintf("for each of %d messages a second, beside %d foreign ones against %[1]d", ownRate, 10*ownRate)
	// A follower also polls, so a machine that falls behind raises its cost.
	rows[1].Note = fmt.Sprintf("in %.0f s against %.0f", crowded.following.seconds, quiet.following.seconds)
	return rows
}

// download is the cost of each message, and the time for them all.
type download struct{ bytes, requests, seconds float64 }

func (d download) against(baseline download, name string) []row {
	bytes := median("bytes", sample{value: d.bytes, baseline: baseline.bytes})
	requests := median("requests", sample{value: d.requests, baseline: baseline.requests})
	bytes.Name, requests.Name = name+"/bytes", name+"/requests"
	return []row{bytes, requests}
}

// read takes all that follow writes, through a meter.
func (n localnet) read(ctx context.Context, namespace string, trust wallet.Trust) (download, error) {
	var m meter
	proxy, err := m.before(n.status.Nodes[0].RPC)
	if err != nil {
		return download{}, err
	}
	defer proxy.Close()
	reader, err := stream.Open(stream.Config{Namespace: namespace, Nodes: []string{proxy.URL}, Trust: trust, Follow: true})
	if err != nil {
		return download{}, err
	}
	defer reader.Close()
	count, began := float64(ownRate*n.r.seconds), time.Now()
	for i := 0.0; i < count && err == nil; i++ {
		_, err = reader.Next(ctx)
	}
	return download{bytes: float64(m.bytes.Load()) / count, requests: float64(m.requests.Load()) / count, seconds: time.Since(began).Seconds()}, err
}

func (n localnet) catchUp(namespace string) download {
	d, err := n.read(n.r.ctx, namespace, n.trust())
	n.r.must(err)
	return d
}

// follow reads a namespace while it and a foreign one are being written.
func (n localnet) follow(namespace string, foreignRate float64) (d download) {
	r, trust := n.r, n.trust()
	ctx, cancel := context.WithTimeout(r.ctx, time.Duration(r.seconds)*time.Second+5*time.Minute)
	defer cancel()
	group, ctx := errgroup.WithContext(ctx)
	own, foreign := submissions(namespace, smallMessageBytes, ownRate), submissions("foreign", smallMessageBytes, foreignRate)
	own.Count, foreign.Count = ownRate*r.seconds, int(foreignRate)*r.seconds
	own.Started = func() {
		group.Go(func() (err error) {
			d, err = n.read(ctx, namespace, trust)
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
	return d
}

// meter counts the requests to a node, and the bytes of its answers.
type meter struct{ bytes, requests atomic.Int64 }

func (m *meter) Write(answer []byte) (int, error) {
	m.bytes.Add(int64(len(answer)))
	return len(answer), nil
}

// before starts a proxy on loopback.
func (m *meter) before(node string) (*httptest.Server, error) {
	target, err := url.Parse(node)
	if err != nil {
		return nil, err
	}
	proxy := httputil.NewSingleHostReverseProxy(target)
	proxy.ErrorLog = log.New(io.Discard, "", 0) // the reader tries again, or reports it
	proxy.ModifyResponse = func(res *http.Response) error {
		m.requests.Add(1)
		res.Body = struct {
			io.Reader
			io.Closer
		}{io.TeeReader(res.Body, m), res.Body}
		return nil
	}
	return httptest.NewServer(proxy), nil
}
