package simulation

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
)

// links is the network between the nodes.
type links struct {
	// muted transactions are not gossiped, as if a client had reached CheckTx directly.
	muted map[[32]byte]bool
	// parked is the gossip that waits for a partition to heal.
	parked []func()
	// returns gives the height at which a stopped or cut-off node comes back.
	returns map[*simnet.Node]int64
}

func name(tx []byte) string {
	hash := sha256.Sum256(tx)
	return fmt.Sprintf("%X", hash[:4])
}

// gossip sends a transaction to each peer once. Delays vary, so a sender's
// transactions overtake one another.
func (s *sim) gossip(from *simnet.Node, tx []byte) {
	receive := func(to *simnet.Node) { s.answered(to, tx, to.Receive(tx)) }
	if s.checker.Gossiped(from, tx) {
		if s.inDrought() {
			return
		}
		receive = func(to *simnet.Node) { s.receiveShares(from, to, tx) }
	}
	if s.links.muted[sha256.Sum256(tx)] {
		return
	}
	for _, to := range s.net.Nodes {
		if to == from {
			continue
		}
		var deliver func()
		deliver = func() {
			if from.Cut != to.Cut || to.App == nil {
				s.links.parked = append(s.links.parked, deliver)
			} else {
				receive(to)
			}
		}
		s.net.After(s.delay(s.world.latency), deliver)
	}
}

// receiveShares has a faulty node send a spoiled copy first, or in their place.
func (s *sim) receiveShares(from, to *simnet.Node, shares []byte) {
	if s.misbehaves(from) {
		spoiled := slices.Clone(shares)
		spoiled[s.between(0, len(spoiled)-1)] ^= 0x20
		s.log("%s answers spoiled shares with %v", to, to.Receive(spoiled))
		if s.chance(50) {
			return
		}
	}
	s.log("%s answers %s's shares with %v", to, from, to.Receive(shares))
}

func (s *sim) answered(n *simnet.Node, tx []byte, err error) bool {
	switch {
	case err == nil:
		s.log("%s takes %s", n, name(tx))
		s.checker.Accepted(n, tx)
	case errors.Is(err, simnet.ErrSeen):
	case errors.Is(err, simnet.ErrPoolFull):
		s.checker.Reached["flood pool full"]++
	default:
		s.log("%s refuses %s: %v", n, name(tx), err)
	}
	return err == nil
}

func (s *sim) submit(n *simnet.Node, tx []byte) bool { return s.answered(n, tx, n.Submit(tx)) }

// whisper gives a transaction to some nodes, which tell nobody.
func (s *sim) whisper(tx []byte, to ...*simnet.Node) {
	if s.links.muted == nil {
		s.links.muted = map[[32]byte]bool{}
	}
	s.links.muted[sha256.Sum256(tx)] = true
	for _, n := range to {
		s.submit(n, tx)
	}
}

// disturb cuts off, stops and brings back nodes, and sets their clocks.
func (s *sim) disturb() {
	for _, n := range s.net.Nodes {
		if at, away := s.links.returns[n]; away && at <= s.net.Height() {
			s.bringBack(n)
		}
	}
	switch n := pick(s.dice, s.net.Nodes...); {
	case !n.Ready():
	case s.chance(s.world.partitions):
		s.note("partition", n)
		n.Cut = true
		s.sendAway(n, s.between(1, 6))
	case s.chance(s.world.restarts):
		s.note("restart", n)
		n.Stop()
		s.sendAway(n, s.between(0, 3))
	case s.chance(s.world.skews):
		s.checker.Ticked(n)
		n.Skew = s.delay(time.Second) - 500*time.Millisecond
		// Over a third of the power with such clocks would set the block's time.
		if s.isFaulty(n) {
			n.Skew = pick(s.dice, time.Hour, -time.Hour, 0)
		}
		s.note("clock set", fmt.Sprint(n, " ", n.Skew))
	}
}

func (s *sim) sendAway(n *simnet.Node, blocks int) {
	if s.links.returns == nil {
		s.links.returns = map[*simnet.Node]int64{}
	}
	if s.links.returns[n] = s.net.Height() + int64(blocks); blocks == 0 || !slices.ContainsFunc(s.net.Nodes, (*simnet.Node).Ready) {
		s.bringBack(n)
	}
}

func (s *sim) bringBack(n *simnet.Node) {
	s.log("%s is back", n)
	delete(s.links.returns, n)
	if n.Cut = false; n.App == nil {
		s.checker.Restarted(n)
		n.Restart()
	}
	n.Sync()
	for _, deliver := range s.links.parked {
		s.net.After(s.delay(s.world.latency), deliver)
	}
	s.links.parked = nil
}

// heal brings back every node. Once the faults have ended it also sets the clocks right.
func (s *sim) heal() {
	for _, n := range s.net.Nodes {
		if !n.Ready() {
			s.bringBack(n)
		}
		if !s.stormy {
			s.checker.Ticked(n)
			n.Skew = 0
		}
	}
}

func (s *sim) isFaulty(n *simnet.Node) bool { return slices.Contains(s.world.faulty, n.Index) }

func (s *sim) misbehaves(n *simnet.Node) bool { return s.stormy && s.isFaulty(n) }
