package simulation

import (
	"slices"
	"time"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// maxRounds is far more than it takes for an honest proposer to have a quiet round.
const maxRounds = 40

// height does what CometBFT may do to decide one block.
func (s *sim) height() {
	s.net.Advance(300*time.Millisecond + s.delay(time.Second))
	var locked *simnet.Proposal
	for range maxRounds {
		if !s.quorum(s.net.Validators()) {
			s.note("no quorum", "healing")
			s.net.Advance(s.delay(3 * time.Second))
			s.heal()
		}
		if p, votes, decided := s.round(locked); decided {
			s.decide(p, votes)
			return
		} else if len(votes) > 0 && s.chance(50) {
			locked = p
		}
		s.net.NextRound()
		s.net.Advance(s.delay(time.Second))
	}
	s.t.Fatalf("G1 is broken: height %d is not decided in %d rounds", s.net.Height()+1, maxRounds)
}

// quorum reports whether those of the nodes that are ready have over two thirds of the power.
func (s *sim) quorum(nodes []*simnet.Node) bool {
	var power int64
	for _, n := range nodes {
		if n.Ready() {
			power += n.Power()
		}
	}
	return 3*power > 2*s.net.TotalPower()
}

// round proposes a block, or one that some validators are locked on, and has it voted on.
func (s *sim) round(p *simnet.Proposal) (_ *simnet.Proposal, votes []*simnet.Vote, decided bool) {
	proposer := s.net.Proposer()
	if !proposer.Ready() {
		return nil, nil, false
	}
	if p != nil {
		s.note("proposed again", p.Proposer)
	} else if p = s.propose(proposer); !s.process(p) {
		return nil, nil, false
	}
	voters, fails := s.drawVoters(), s.stormy && s.chance(s.world.failedRounds)
	if fails {
		voters = some(s.dice, 50, voters)
		s.note("failed round", voters)
	}
	for _, n := range voters {
		s.net.Advance(s.delay(s.world.latency / 4))
		v := n.Extend(p)
		s.checker.Voted(p, v)
		if peer := pick(s.dice, voters...); !peer.Verify(v) {
			s.t.Fatalf("G1 is broken: %s rejects %s's own extension at height %d", peer, n, p.Height)
		}
		votes = append(votes, v)
	}
	return p, votes, !fails
}

// process asks the nodes that CometBFT does not skip. They must agree, and accept an honest proposal.
func (s *sim) process(p *simnet.Proposal) bool {
	var yes, no []*simnet.Node
	for _, n := range shuffled(s.dice, s.net.Nodes) {
		switch {
		case !n.Ready() || len(yes)+len(no) > 0 && s.chance(25):
		case n.Process(p):
			yes = append(yes, n)
		default:
			no = append(no, n)
		}
	}
	if len(no) > 0 && (len(yes) > 0 || !s.misbehaves(p.Proposer)) {
		s.t.Fatalf("G1 is broken: at height %d, %v accept %s's proposal and %v reject it: %v", p.Height, yes, p.Proposer, no, no[0].Errors())
	}
	if len(no) > 0 {
		s.note("proposal rejected", p.Proposer)
	}
	return len(no) == 0
}

// drawVoters gives a quorum, in the order in which they precommit.
func (s *sim) drawVoters() []*simnet.Node {
	voters := slices.DeleteFunc(shuffled(s.dice, s.net.Validators()), func(n *simnet.Node) bool { return !n.Ready() })
	for s.stormy && s.quorum(voters[1:]) && s.chance(s.world.lostVotes/2) {
		voters = voters[1:]
	}
	return voters
}

func (s *sim) decide(p *simnet.Proposal, votes []*simnet.Vote) {
	s.spoken = map[*simnet.Node][]*simnet.Vote{}
	for i, v := range votes {
		if s.inDrought() {
			v = s.withoutShares(v)
			votes[i] = v
		}
		if s.misbehaves(v.Node) {
			s.spoken[v.Node] = s.corrupt(p, v, votes)
		}
	}
	crashed := pick(s.dice, s.net.Nodes...)
	others := slices.ContainsFunc(s.net.Nodes, func(n *simnet.Node) bool { return n != crashed && n.Ready() })
	if !s.stormy || !crashed.Ready() || !others || !s.chance(s.world.restarts/2) {
		crashed = nil
	} else {
		crashed.Cut = true
	}
	b := s.net.Decide(p, votes)
	s.logBlock(b)
	s.checker.Decided(b)
	if crashed != nil {
		s.note("replay", crashed)
		crashed.Finalize()
		crashed.Stop()
		s.bringBack(crashed)
	}
	s.checker.Unsettled()
}

// lastCommit is the votes on the last block as one node has them. It may lack
// some, and have any one of those that a faulty validator signed. A quorum came
// in time and passed Verify; the rest were late, and nobody has looked at them.
func (s *sim) lastCommit(n *simnet.Node) []*simnet.Vote {
	commit := s.net.LastVotes()
	spare := s.sparePower(commit)
	for _, i := range s.Perm(len(commit)) {
		v := commit[i]
		if v == nil {
			continue
		}
		power := s.net.Last().Power(i)
		if versions := s.spoken[v.Node]; len(versions) > 0 {
			if other := pick(s.dice, versions...); n.Verify(other) {
				commit[i] = other
			} else if power <= spare {
				s.note("unverified late vote", v.Node)
				commit[i], spare = other, spare-power
			}
		} else if s.stormy && v.Node != n && power <= spare && s.chance(s.world.lostVotes/2) {
			commit[i], spare = nil, spare-power
		}
	}
	return commit
}

// sparePower is how much a commit can lose and still have over two thirds.
func (s *sim) sparePower(commit []*simnet.Vote) int64 {
	var total, present int64
	for i, v := range commit {
		if total += s.net.Last().Power(i); v != nil {
			present += s.net.Last().Power(i)
		}
	}
	return present - (2*total/3 + 1)
}

func (s *sim) logBlock(b *simnet.Block) {
	if !s.tracing() {
		return
	}
	s.log("decided %d by %s: %v", b.Height, b.Proposer, b.Summary())
	for i, tx := range b.Txs {
		if result := b.Result.TxResults[i]; i > 0 || b.Summary() == nil {
			s.log("  runs %s: code %d %s", name(tx), result.Code, result.Log)
		}
	}
	if e := b.Envelope(); e != nil {
		s.log("  queues %v, passes %v, offers %v, wants %d, lists %d, unlocks %d",
			names(e.Queued), names(e.Passed), names(e.Offered), len(e.Wanted)/32, len(e.Roster)/32, len(e.Unlocks))
	}
	for _, drop := range simnet.Events[*types.EventDropped](b) {
		s.log("  drops %.8s from %.8s: %s", drop.TxHash, drop.CarrierHash, drop.Reason)
	}
}

func names(txs [][]byte) (list []string) {
	for _, tx := range txs {
		list = append(list, name(tx))
	}
	return list
}
