package simnet

import (
	"cmp"
	"slices"
	"time"
)

// Options change how Network.Block runs. The zero value is an honest block.
type Options struct {
	// Wait passes before the proposal. The default is a second.
	Wait time.Duration
	// Proposer replaces the first ready node whose turn it is.
	Proposer *Node
	// Omit leaves these nodes' votes on the last block out of the commit.
	Omit []*Node
	// Commit edits the votes on the last block, by position, before Prepare.
	Commit func(votes []*Vote)
	// DoubleSigners are proved to have signed twice, and so are jailed for good.
	DoubleSigners []*Node
	// Edit changes the proposal. All must still accept it, unless SkipProcess is set.
	Edit        func(*Proposal)
	SkipProcess bool
	// Absent nodes do not vote, but run the block.
	Absent []*Node
	// Rewrite gives what each validator signs in place of its extension. A
	// rewritten one that fails Verify loses its vote.
	Rewrite func(n *Node, extension []byte) []byte
	// Late nodes' votes come after the commit, and skip Verify.
	Late []*Node
}

// Block runs one height, in which every ready node takes part.
func (net *Network) Block(o Options) *Block {
	net.t.Helper()
	p := net.Propose(o)
	for _, n := range net.Nodes {
		if !o.SkipProcess && n.Ready() && !n.Process(p) {
			net.t.Fatalf("%s rejects %s's proposal for height %d: %v", n, p.Proposer, p.Height, n.Errors())
		}
	}
	var onTime, late []*Vote
	for _, n := range net.Validators() {
		if !n.Ready() || slices.Contains(o.Absent, n) {
			continue
		}
		honest := n.Extend(p)
		v := honest
		if o.Rewrite != nil {
			v = v.With(o.Rewrite(n, slices.Clone(v.Extension)))
		}
		switch {
		case slices.Contains(o.Late, n):
			late = append(late, v)
		case net.verified(v):
			onTime = append(onTime, v)
		case slices.Equal(v.Extension, honest.Extension):
			net.t.Fatalf("%s's honest extension on height %d is rejected", n, p.Height)
		}
	}
	net.mustBeQuorum(onTime, net.state.Validators)
	return net.Decide(p, append(onTime, late...))
}

// Propose is the first part of Block. It uses the options up to Edit.
func (net *Network) Propose(o Options) *Proposal {
	net.t.Helper()
	net.Advance(cmp.Or(o.Wait, time.Second))
	for ; o.Proposer == nil; net.NextRound() {
		if n := net.Proposer(); n.Ready() || net.round > 1000 {
			o.Proposer = n
			break
		}
	}
	commit := net.LastVotes()
	for i, v := range commit {
		if v != nil && slices.Contains(o.Omit, v.Node) {
			commit[i] = nil
		}
	}
	if o.Commit != nil {
		o.Commit(commit)
	}
	p := o.Proposer.Propose(commit, o.DoubleSigners...)
	if o.Edit != nil {
		o.Edit(p)
	}
	return p
}

// Accepted runs ProcessProposal on every ready node. They must all answer alike.
func (net *Network) Accepted(p *Proposal) bool {
	net.t.Helper()
	return net.unanimous("a proposal", func(n *Node) bool { return n.Process(p) })
}

func (net *Network) verified(v *Vote) bool {
	net.t.Helper()
	return net.unanimous("an extension", func(n *Node) bool { return n.Verify(v) })
}

func (net *Network) unanimous(what string, accepts func(*Node) bool) bool {
	net.t.Helper()
	var yes, no []*Node
	for _, n := range net.Nodes {
		switch {
		case !n.Ready():
		case accepts(n):
			yes = append(yes, n)
		default:
			no = append(no, n)
		}
	}
	if len(yes) > 0 && len(no) > 0 {
		net.t.Fatalf("at height %d, %v accept %s and %v reject it", net.Height()+1, yes, what, no)
	}
	return len(no) == 0
}

// Run runs some honest blocks.
func (net *Network) Run(blocks int) {
	net.t.Helper()
	for range blocks {
		net.Block(Options{})
	}
}

// Until runs honest blocks until a condition holds, and fails after the limit.
func (net *Network) Until(limit int, what string, done func() bool) {
	net.t.Helper()
	for ; !done(); limit-- {
		if limit == 0 {
			net.t.Fatalf("at height %d, still waiting for %s; the last block: %v", net.Height(), what, net.Last().Summary())
		}
		net.Block(Options{})
	}
}

// Await runs honest blocks until each transaction has run with success.
func (net *Network) Await(limit int, txs ...[]byte) {
	net.t.Helper()
	for i, tx := range txs {
		from := net.Height()
		net.Until(limit, "a transaction to succeed", func() bool {
			place, ok := net.Find(tx)
			if ok && !place.Result.IsOK() && net.Height()-from == int64(limit) {
				net.t.Fatalf("transaction %d failed at height %d: %s", i, place.Height, place.Result.Log)
			}
			return ok && place.Result.IsOK()
		})
		limit -= int(net.Height() - from)
	}
}
