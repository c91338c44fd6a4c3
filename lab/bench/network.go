package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/fairorder/fairchain/internal/client/launch"
	"github.com/fairorder/fairchain/internal/client/load"
	"github.com/fairorder/fairchain/internal/server"
)

const (
	// networkRate is a load that two cores carry for 16 validators, in transactions a second.
	networkRate = 20
	// warmUpBlocks pass under load before the first reading.
	warmUpBlocks  = 3
	blockPatience = 2 * time.Minute
)

// stretch is what some consecutive blocks cost a whole network.
type stretch struct {
	before, after reading
	stored
}

// network gives what one validator receives and stores, beside a stock chain's:
// under median, and with a third of the validators padding their extensions.
func network(r *run) []row {
	stock := r.stretch(ordering{rule: "none"}, "flood", 0)
	honest := r.stretch(ordering{rule: "median"}, r.mempool, 0)
	padded := r.stretch(ordering{rule: "median"}, r.mempool, (r.processes-1)/3)
	return append(honest.rows("/median/", stock), padded.rows("/padded/", stock)...)
}

func (r *run) stretch(o ordering, mempool string, padders int) (s stretch) {
	config, metrics := r.meteredConfig()
	flags := []string{"--config", config, "--latency", "world"}
	for i := r.processes - padders; i < r.processes; i++ {
		flags = append(flags, "--byzantine", fmt.Sprintf("node%d=pad", i))
	}
	var nodes []launch.Node
	r.withLocalnet(o, mempool, func(n localnet) {
		nodes = n.status.Nodes
		n.underLoad(func() {
			s.before = n.readAfter(warmUpBlocks, metrics)
			select {
			case <-time.After(time.Duration(r.seconds) * time.Second):
			case <-r.ctx.Done():
			}
			s.after = n.readAfter(1, metrics)
		})
	}, flags...)
	s.stored = r.readStores(nodes, s.before.height+1, s.after.height)
	return s
}

// meteredConfig writes a config of equal validators that serve their metrics.
// They keep a real node's pauses, which decide how much gossip repeats itself.
func (r *run) meteredConfig() (path string, metrics []string) {
	base, err := launch.FreeBasePort()
	r.must(err)
	usual := server.CometConfig()
	p2p, consensus := usual.P2P, usual.Consensus
	settings := fmt.Sprintf("p2p: {flush_throttle_timeout: %s, send_rate: %d, recv_rate: %d}, "+
		"consensus: {peer_gossip_sleep_duration: %s, timeout_commit: %s, timeout_propose: %s, timeout_prevote: %s, timeout_precommit: %s}",
		p2p.FlushThrottleTimeout, p2p.SendRate, p2p.RecvRate,
		consensus.PeerGossipSleepDuration, consensus.TimeoutCommit, consensus.TimeoutPropose, consensus.TimeoutPrevote, consensus.TimeoutPrecommit)
	var accounts, validators strings.Builder
	for i := range r.processes {
		// No localnet uses the fifth of a node's ten ports.
		metrics = append(metrics, fmt.Sprint("127.0.0.1:", base+10*i+4))
		fmt.Fprintf(&accounts, "  - {name: a%d, coins: [1000000000000ufair]}\n", i)
		fmt.Fprintf(&validators, "  - {name: a%d, bonded: 100000000ufair, config: {%s, instrumentation: {prometheus: true, prometheus_listen_addr: %q}}}\n", i, settings, metrics[i])
	}
	path = filepath.Join(r.TempDir(), "config.yml")
	r.must(os.WriteFile(path, []byte("accounts:\n"+accounts.String()+"validators:\n"+validators.String()), 0o600))
	return path, metrics
}

// underLoad calls measure while transfers arrive, and requires that all of them ran.
func (n localnet) underLoad(measure func()) {
	stop, sending := make(chan struct{}), make(chan struct{})
	started, payer := sync.OnceFunc(func() { close(sending) }), n.account(0)
	ended := make(chan error, 1)
	go func() {
		defer started()
		report, err := load.Run(n.r.ctx, n.client, payer, n.status.Denom, load.Options{Rate: networkRate, Stop: stop, Started: started, Drain: blockPatience})
		if err == nil {
			err = report.Err()
		}
		ended <- err
	}()
	<-sending
	func() {
		defer close(stop)
		if len(ended) == 0 {
			measure()
		}
	}()
	n.r.must(<-ended)
}
