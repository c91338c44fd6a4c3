package bench

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/fairorder/fairchain/internal/client/load"
)

const (
	overloadGoal = "at least 0.8, or the stock chain's"
	// overloadTimes the saturating rate is offered, for overloadSeconds. All of that
	// is sent, which takes longer if nodes keep every connection waiting.
	overloadTimes   = 4
	overloadSeconds = 6
	// The saturating load itself lasts about as long as that takes to run, so that
	// the wait for the last block weighs alike in both.
	saturatingTime = 15 * time.Second
	// overloadConnections is just under what one node's RPC accepts.
	overloadConnections = 800
)

var routes = []string{"sync", "async", "full-node"}

// overloaded is one route's load, and what a like network does when only saturated.
type overloaded struct {
	load.Report
	saturated float64
}

func (o overloaded) share() float64 { return o.Throughput / o.saturated }

// overload gives, for each route, the share of its saturated throughput that a chain keeps.
func (o ordering) overload(r *run, mempool string) (rows []row) {
	stockMempool := cmp.Or(r.baselineMempool, "flood")
	if r.stockOverload == nil {
		r.stockOverload = r.overloadEachRoute(stock, stockMempool, func(load.Report) error { return nil })
	}
	own := r.overloadEachRoute(o, mempool, keptOrRefused)
	for _, route := range routes {
		got, base := own[route], r.stockOverload[route]
		result := median("tx/s", sample{got.Throughput, got.saturated})
		result.Name, result.BaselineMempool = "/"+route, stockMempool
		result.Note = fmt.Sprintf("%d sent at %.0f a second, %d refused, none lost; a stock chain under %s keeps %.2f of %.0f, refuses %d and loses %d",
			got.Sent, got.SendRate, got.Refused, stockMempool, base.share(), base.saturated, base.Refused, base.Lost)
		rows = append(rows, result)
	}
	return rows
}

// keptOrRefused fails unless each transaction ran, or its sender was told that there was no room.
func keptOrRefused(report load.Report) error {
	if err := report.Err(); err != nil {
		return err
	}
	for reason, count := range report.Reasons {
		if !strings.Contains(reason, "mempool is full") {
			return fmt.Errorf("%d transactions were not told that the mempool is full, but %q", count, reason)
		}
	}
	return nil
}

func (r *run) overloadEachRoute(o ordering, mempool string, judge func(load.Report) error) map[string]overloaded {
	options := saturating(mempool)
	options.Duration = saturatingTime
	saturated := r.loadBesideFullNode(o, mempool, "saturated", options)
	r.must(saturated.Err())
	results, rate := map[string]overloaded{}, overloadTimes*saturated.Throughput
	for _, route := range routes {
		report := r.loadBesideFullNode(o, mempool, route, load.Options{
			Rate: rate, Count: int(rate * overloadSeconds), Connections: overloadConnections, Async: route == "async", Drain: 30 * time.Second,
		})
		r.must(judge(report))
		results[route] = overloaded{report, saturated.Throughput}
	}
	return results
}

// loadBesideFullNode starts a new network, since one slows as its state grows. Each
// has the full node, which shares the processor whether or not it is the route.
func (r *run) loadBesideFullNode(o ordering, mempool, route string, options load.Options) (report load.Report) {
	r.withLocalnet(o, mempool, func(n localnet) {
		fullNode, stop := n.startFullNode()
		defer stop()
		n.awaitSync(fullNode)
		if route == "full-node" {
			options.Through = fullNode
		}
		var cpuMs float64
		report = n.tryLoad(n.metered(options, &cpuMs))
		r.progress("    %s: %.0f tx/s, %.2f ms of the validators' time each; %d sent at %.0f a second, %d refused, %d lost; %d blocks",
			route, report.Throughput, cpuMs/float64(report.Ran), report.Sent, report.SendRate, report.Refused, report.Lost, report.LastHeight-report.FirstHeight+1)
	})
	return report
}
