package bench

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	bls "github.com/consensys/gnark-crypto/ecc/bls12-381"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// warmBlocks fills the pipeline, which is three blocks deep under shuffle with an arrival rule.
const warmBlocks = 4

// steady runs a chain under an even load, and then until it has drained. It
// returns every block from the end of the warm-up.
func (r *run) steady(o ordering) []measured {
	if blocks, ok := r.chains[o]; ok {
		return blocks
	}
	r.progress("  %d validators, %d transactions a block, %+v", len(r.powers), r.txs, o)
	loaded := warmBlocks + r.blocks
	c := r.newChain(o, r.powers, loaded*r.txs, func(p *types.Params) {
		// A block's worth of arrivals must fit a report and a batch.
		room := uint32(2 * r.txs)
		p.MaxReportTxs, p.MaxVotingTxs = min(max(p.MaxReportTxs, room), 32768), min(max(p.MaxVotingTxs, room*3/4), 2048)
		p.MaxReportBytes, p.MaxSealedTxs = min(max(p.MaxReportBytes, 2*room), 64<<10), min(room, 4096)
	})
	random := rand.New(rand.NewPCG(1, 0))
	var blocks []measured
	for range loaded {
		c.load(random, o.blind)
		blocks = append(blocks, c.next())
	}
	for _, m := range blocks[warmBlocks:] {
		if m.ran < 0.7*float64(r.txs) {
			r.Fatalf("a block ran %.0f of %d transactions, so this setting cannot carry that load; lower --txs", m.ran, r.txs)
		}
	}
	if o.blind { // blocks that only open show what opening costs
		blocks = append(blocks, c.next(), c.next())
	}
	r.chains[o] = blocks[warmBlocks:]
	return r.chains[o]
}

// load sends a block's worth over the next second. Each transaction enters at a
// random validator and travels straight to every other, with some jitter.
func (c *chain) load(random *rand.Rand, sealed bool) {
	for range c.r.txs {
		body := c.senders.next()
		if sealed {
			body = c.sealLight(body)
		}
		read := c.block.Reader.Read(body)
		sent, entry := time.Duration(random.Float64()*float64(blockTime)), random.IntN(len(c.Nodes))
		for v := range c.Nodes {
			jitter := time.Duration(random.ExpFloat64() * float64(2*time.Millisecond))
			if c.ruled || v < apps {
				c.coming = append(c.coming, delivery{c.Now().Add(sent + c.r.latency.Between(entry, v) + jitter), v, read})
			}
		}
	}
	slices.SortFunc(c.coming, func(a, b delivery) int { return a.at.Compare(b.at) })
}

type delivery struct {
	at        time.Time
	validator int
	tx        txinfo.Tx
}

// wait lets time pass, and makes the deliveries that fall in it.
func (c *chain) wait(d time.Duration) {
	until := c.Now().Add(d)
	for ; len(c.coming) > 0 && !c.coming[0].at.After(until); c.coming = c.coming[1:] {
		c.Advance(c.coming[0].at.Sub(c.Now()))
		c.deliver(c.coming[0].validator, c.coming[0].tx)
	}
	c.Advance(until.Sub(c.Now()))
}

func (o ordering) verify(r *run) row {
	var samples []sample
	for _, m := range r.steady(o)[:r.blocks] {
		samples = append(samples, sample{m.process, m.execute})
	}
	return median("ms", samples...)
}

// open charges the whole handler to the transactions that a block opens. It takes
// the last block, which seals next to nothing.
func (o ordering) open(r *run, cpu func(measured) float64) row {
	blocks := r.steady(o)
	last := blocks[len(blocks)-1]
	const pairings = 200
	_, _, g1, g2 := bls.Generators()
	pairing := timed(func() {
		for range pairings {
			_, err := bls.Pair([]bls.G1Affine{g1}, []bls.G2Affine{g2})
			r.must(err)
		}
	})
	result := median("ms", sample{cpu(last) / last.unsealed, pairing.cpu / pairings})
	result.Note = fmt.Sprintf("%.0f opened in one block", last.unsealed)
	return result
}
