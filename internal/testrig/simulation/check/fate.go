package check

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
)

const (
	codeWrongSequence = 32
	// waitBlocks is how long a node keeps a transaction whose earlier sequence is missing.
	waitBlocks = 200
)

func (b *block) result(t *tx) *abci.ExecTxResult {
	return b.Result.TxResults[slices.IndexFunc(b.Txs, func(body []byte) bool { return bytes.Equal(body, t.body) })]
}

// checkResults is G8.
func (c *Checker) checkResults(b *block) {
	if !b.Result.TxResults[0].IsOK() {
		c.fail("G8", "the envelope fails: %s", b.Result.TxResults[0].Log)
	}
	var gas uint64
	for i, t := range c.readAll(b.Txs[1:]) {
		result := b.Result.TxResults[i+1]
		switch gas += t.gas; {
		case t.succeeded || b.result(t) != result:
			c.fail("G8", "%v appears again", t)
		case t.junk:
			c.fail("G8", "entry %d is no transaction", i+1)
		case gas > c.state.maxGas:
			c.fail("G1", "the block asks for over %d gas", c.state.maxGas)
		case t.traits&Honest == 0 || result.Codespace != "sdk" || result.Code != codeWrongSequence:
		case !c.followsForgery(t):
			c.fail("G8", "%v is honest, and fails on its sequence: %s", t, result.Log)
		default:
			c.Reached["let in early by a forgery"]++
			c.owed = append(c.owed, t)
		}
	}
}

// followsForgery is the stated limit of G8: a forgery of an earlier sequence has
// had a place. The transaction must then run again by itself.
func (c *Checker) followsForgery(t *tx) bool {
	for _, other := range c.txs {
		if other.traits&Forged != 0 && (other.left || other.queuedCopy) && slices.ContainsFunc(t.slots, func(s slot) bool {
			return s.signer == other.slots[0].signer && s.number > other.slots[0].number
		}) {
			return true
		}
	}
	return false
}

func (c *Checker) recordResults(b *block) {
	for i, t := range c.readAll(b.Txs) {
		result := b.Result.TxResults[i]
		t.appeared, t.left, t.succeeded = true, true, t.succeeded || result.IsOK()
		// The ante handler's events are kept even if a message then fails.
		if !t.junk && t.slots[0].nonce && len(result.Events) > 0 {
			c.nonces[t.slots[0]] = true
		}
		if t.succeeded && !t.junk {
			c.Reached["succeeded"]++
		}
	}
}

// mayDrop reports whether a transaction can no longer run, in a block or the one after.
func (c *Checker) mayDrop(t *tx, b *simnet.Block) bool {
	return t.junk || c.spent(t) || t.gas > c.state.maxGas || len(t.body) > c.state.safeBytes ||
		t.timeoutHeight > 0 && t.timeoutHeight <= uint64(c.state.height) || !t.timeout.IsZero() && !t.timeout.After(b.Time) ||
		t.seal != nil && !c.CanSeal() || t.light && t.traits&(Broke|Forged) != 0
}

// expiring reports whether a transaction may time out before it has passed through
// a report and the queue, so that a node need not report or keep it.
func (c *Checker) expiring(t *tx, n *node) bool {
	blocks, wait := uint64(1), time.Second
	if c.state.key != 0 || c.state.queue.Next > c.state.queue.Head || len(c.state.queue.Open)+len(c.state.queue.Held) > 0 {
		blocks, wait = 3, 21*time.Second
	}
	return t.timeoutHeight > 0 && t.timeoutHeight <= uint64(c.state.height)+blocks ||
		!t.timeout.IsZero() && (t.timeout.Before(n.Now().Add(wait)) || t.timeout.Before(c.net.Last().Time.Add(wait)))
}

// checkDrops requires a true reason for each of a block's drops.
func (c *Checker) checkDrops(b *block) {
	for _, drop := range b.drops {
		t, carrier := c.txs[fromHex(drop.TxHash)], c.txs[fromHex(drop.CarrierHash)]
		if c.Reached["dropped by a block"]++; t == nil {
			continue // unread; see unseal
		}
		// It has come by more than one way, and one of them goes on.
		copied := slices.Contains(b.opened, t) || c.copies(t) > 0 && carrier == nil && b.passes(t) || c.copies(t) > 1
		unpaid := carrier != nil && (t.seal != nil || t.gas > carrier.seal.GasLimit)
		stranded := c.copies(t) > 0 && c.held(t, nil) && slices.ContainsFunc(c.open, func(e entry) bool { return e.tx == t })
		oldKey := t.light && strings.Contains(drop.Reason, "key")
		if drop.Reason == "" || !oldKey && !copied && !unpaid && !stranded && !c.mayDrop(t, b.Block) {
			c.fail("G4", "%v is dropped because %q, and could have run", t, drop.Reason)
		}
		if carrier == nil && !copied {
			t.left, t.dropped = true, true
		}
	}
}

func (b *block) passes(t *tx) bool {
	return slices.ContainsFunc(b.envelope.Passed, func(body []byte) bool { return bytes.Equal(body, t.body) })
}

// copies counts a transaction's entries in the queue.
func (c *Checker) copies(t *tx) (n int) {
	for _, b := range append(slices.Clip(c.shut), batch{entries: c.open}) {
		for _, e := range b.entries {
			if e.tx == t {
				n++
			}
		}
	}
	return n
}

// Unsettled describes each transaction that a validator accepted, with ordering
// on, and that has neither run nor been dropped. Call it after every block: it
// also checks each drop from a node's own log, while the reason is fresh.
func (c *Checker) Unsettled() (pending []string) {
	for _, n := range c.nodes {
		if n.App == nil || n.Height() != c.net.Height() {
			continue
		}
		n.accepted = slices.DeleteFunc(n.accepted, func(t *tx) bool { return c.settled(n, t) })
		for _, t := range n.accepted {
			// A node that does not vote has no way to get its own ordered.
			if n.Power() > 0 {
				pending = append(pending, fmt.Sprintf("%v is %s on %s", t, n.Status(t.body).State, n))
			}
		}
	}
	if len(c.shut)+len(c.open) > 0 {
		pending = append(pending, fmt.Sprintf("the queue has %d shut batches and %d open entries", len(c.shut), len(c.open)))
	}
	return pending
}

func (c *Checker) settled(n *node, t *tx) bool {
	switch status := n.Status(t.body); status.State {
	case "stamped", "deferred", "waiting":
		return false
	case "set aside":
		c.Reached["set aside"]++
		return false
	case "queued", "ran":
		if !t.left {
			c.fail("G8", "%s says that %v has %s, and no block took it", n, t, status.State)
		}
		if status.State == "ran" && slices.Contains(c.owed, t) && !c.mayDrop(t, c.net.Last()) {
			c.fail("G8", "%s lets go of %v, which has only failed ahead of its turn", n, t)
		}
		return status.State == "ran" || t.light
	case "dropped":
		c.Reached["dropped by a node"]++
		// A node that has been away gives the reasons of a while ago.
		stale := status.Height < c.net.Height() && (t.seal != nil || t.traits&Honest == 0)
		unpayable := t.traits&Broke != 0 || t.seal != nil && strings.Contains(status.Reason, "key")
		orphaned := c.held(t, nil) && c.net.Height() > waitBlocks
		if status.Reason == "" || !t.dropped && !stale && !unpayable && !orphaned && !c.expiring(t, n) && !c.mayDrop(t, c.net.Last()) {
			c.fail("G8", "%s drops %v because %q, and it could have run", n, t, status.Reason)
		}
	default:
		c.fail("G8", "%s has forgotten %v", n, t)
	}
	return true
}

// Gaps lists an account's sequences that no validator has, and that later ones wait for.
func (c *Checker) Gaps(a *simnet.Account) (gaps []uint64) {
	signer, had, end := string(a.Address), c.queuedSlots(), uint64(0)
	for _, n := range c.nodes {
		for _, t := range n.accepted {
			for _, s := range t.slots {
				if s.signer == signer && !s.nonce && n.Power() > 0 {
					had[s], end = true, max(end, s.number)
				}
			}
		}
	}
	for number := c.Sequence(a); number < end; number++ {
		if !had[slot{signer: signer, number: number}] {
			gaps = append(gaps, number)
		}
	}
	return gaps
}

// Abandoned tells that an account is about to sign a sequence for the second time.
func (c *Checker) Abandoned(a *simnet.Account, sequence uint64) {
	for _, t := range c.txs {
		if slices.Contains(t.slots, slot{signer: string(a.Address), number: sequence}) {
			t.traits &^= Honest
		}
	}
}
