package check

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// entry is a queued transaction. One that was sealed has a carrier.
type entry struct {
	*tx
	carrier *tx
	skipped bool
}

func (e entry) carrierHash() hash {
	if e.carrier == nil {
		return hash{}
	}
	return e.carrier.hash
}

type batch struct {
	height  int64
	shuffle bool
	entries []entry
}

// queuedSlots are those of the queued transactions that can be read.
func (c *Checker) queuedSlots() ahead {
	placed := ahead{}
	for _, e := range c.open {
		if !e.skipped {
			placed.add(e.tx)
		}
	}
	for _, b := range c.shut {
		for _, e := range b.entries {
			if e.carrier == nil && !e.skipped {
				placed.add(e.tx)
			}
		}
	}
	return placed
}

// checkOpenings requires batches to open oldest first, each in the order that
// its beacon gives, and every entry to run, wait or be dropped with an event.
func (c *Checker) checkOpenings(b *block, after state) {
	for range b.envelope.Unlocks {
		c.open, c.shut = append(c.open, c.unlock(b, c.shut[0])...), c.shut[1:]
	}
	var line []ranked
	for i, e := range c.open {
		line = append(line, ranked{e.tx, i})
	}
	c.walk("G5", b, line, b.opened, ahead{}, func(_, _ *tx) {})

	var waiting []entry
	ran, stored := slices.Clone(b.opened), slices.Concat(after.queue.Held, after.queue.Open)
	for _, e := range c.open {
		carrier := e.carrierHash()
		kept := slices.IndexFunc(stored, func(s types.Entry) bool {
			return bytes.Equal(s.Body, e.body) && (e.carrier == nil && len(s.CarrierHash) == 0 || bytes.Equal(s.CarrierHash, carrier[:]))
		})
		switch run := slices.Index(ran, e.tx); {
		case kept >= 0:
			waiting, stored = append(waiting, e), slices.Delete(stored, kept, kept+1)
		case b.dropOf(e.hash, carrier) != nil:
		case run >= 0:
			ran = slices.Delete(ran, run, run+1)
		default:
			c.fail("G8", "%v has left the queue, and has neither run nor been dropped", e.tx)
		}
	}
	if c.open = waiting; len(after.queue.Open) > 0 {
		c.Reached["batches opened in parts"]++
	}
}

func (b *block) dropOf(tx, carrier hash) *types.EventDropped {
	for _, drop := range b.drops {
		if fromHex(drop.TxHash) == tx && fromHex(drop.CarrierHash) == carrier {
			return drop
		}
	}
	return nil
}

func (c *Checker) unlock(b *block, head batch) (line []entry) {
	var skipped []entry
	for _, e := range head.entries {
		if e.skipped {
			skipped = append(skipped, e)
		} else if e.carrier == nil || c.unseal(b, head, e) {
			line = append(line, e)
		}
	}
	for _, beacon := range simnet.Events[*types.EventBeacon](b.Block) {
		if int64(beacon.Round) == head.height && head.shuffle {
			c.Reached["batches shuffled"]++
			return append(shuffle(line, sha256.Sum256(must(hex.DecodeString(beacon.Signature)))), skipped...)
		}
	}
	if head.shuffle {
		c.checkKeyLost(b, head)
	}
	return append(line, skipped...)
}

// unseal reports whether a sealed entry takes part in its batch.
func (c *Checker) unseal(b *block, head batch, e entry) bool {
	if drop := b.dropOf(hash{}, e.carrier.hash); drop != nil {
		if !strings.Contains(drop.Reason, "lost") {
			c.fail("G6", "%v was sealed well, and is dropped because %s", e.tx, drop.Reason)
		}
		c.checkKeyLost(b, head)
		return false
	}
	c.Reached["unsealed"]++
	if e.seal == nil && e.gas <= e.carrier.seal.GasLimit {
		return true
	}
	if b.dropOf(e.hash, e.carrier.hash) == nil {
		c.fail("G6", "%v is more than its carrier paid for, and is not dropped", e.tx)
	}
	return false
}

// checkKeyLost allows a batch to open without its key only if it was sealed no
// later than a batch stayed shut for the whole timeout.
func (c *Checker) checkKeyLost(b *block, head batch) {
	if c.Reached["batches opened without their key"]++; c.overdueAt < head.height {
		c.fail("G5", "the batch of height %d opens without its key at height %d, and no batch has timed out since", head.height, b.Height)
	}
}

// checkQueueing requires a batch to join the queue whenever there is one to wait
// for, or a key to lock it.
func (c *Checker) checkQueueing(b *block, after state) {
	if len(c.shut) > 0 && b.Height-c.shut[0].height >= int64(c.state.params.RevealTimeout) {
		c.overdueAt = b.Height
	}
	locked := c.state.key != 0 && (c.state.params.Shuffle || c.state.params.Blind)
	if len(b.batch) > 0 && !b.queued && (locked || len(c.shut)+len(c.open) > 0) {
		c.fail("G5", "%v runs without passing through the queue", b.batch[0])
	}
	sealed := batch{height: b.Height, shuffle: locked && c.state.params.Shuffle && len(b.batch) > 0}
	for _, t := range b.batch {
		switch {
		case !b.queued:
		case t.seal == nil:
			sealed.entries = append(sealed.entries, entry{tx: t})
		case t.light && (c.spent(t) || t.traits&Forged != 0):
			c.fail("G8", "%v is a replay or a forgery, and joins the queue", t)
		case t.light || b.result(t).IsOK():
			c.nonces[t.slots[0]] = true
			sealed.entries, t.inner.queuedCopy = append(sealed.entries, entry{tx: t.inner, carrier: t}), true
			c.secrets = slices.DeleteFunc(c.secrets, func(s *tx) bool { return s == t.inner })
		}
	}
	for _, t := range b.skipped {
		if b.queued {
			sealed.entries = append(sealed.entries, entry{tx: t, skipped: true})
		}
	}
	if len(sealed.entries) > 0 {
		c.shut = append(c.shut, sealed)
	}
	if stored := after.queue.Next - after.queue.Head; stored != uint64(len(c.shut)) {
		c.fail("G8", "state has %d shut batches, and the blocks give %d", stored, len(c.shut))
	}
	if len(c.shut) == maxBatches {
		c.Reached["queue full"]++
	}
}

const maxBatches = 16

// checkShares requires shares to be for batches that are final.
func (c *Checker) checkShares(n *node, ext *types.Extension) {
	for _, shares := range ext.Shares {
		if shares.Batch >= c.state.queue.Next {
			c.fail("G5 and G6", "%s releases shares for batch %d, which is not final", n, shares.Batch)
		}
	}
}

// checkSecrets requires that no sealed transaction shows before its place is final.
func (c *Checker) checkSecrets(public ...[]byte) {
	for _, t := range c.secrets {
		signature := t.body[len(t.body)-32:]
		if slices.ContainsFunc(public, func(text []byte) bool { return bytes.Contains(text, signature) }) {
			c.fail("G6", "%v can be read before its place is final", t)
		}
	}
}
