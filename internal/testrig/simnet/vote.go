package simnet

import (
	"errors"
	"fmt"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmttypes "github.com/cometbft/cometbft/types"
)

// maxExtensionBytes is what is left of a consensus message beside the rest of a vote.
const maxExtensionBytes = 1<<20 - 512

// Vote is a precommit for a block. It does not change once it is made.
type Vote struct {
	Node      *Node
	Position  int
	Height    int64
	Round     int32
	BlockHash []byte
	Time      time.Time
	Extension []byte
	// Signature covers the extension. It is nil while extensions are not enabled.
	Signature []byte

	address []byte
}

// Extend precommits a proposal in the present round.
func (n *Node) Extend(p *Proposal) *Vote {
	n.net.t.Helper()
	if _, self := n.seat(); self == nil || !n.Ready() {
		n.net.t.Fatalf("%s cannot vote on height %d: it is no validator, or is stopped, cut off or behind", n, p.Height)
	}
	v := n.precommit(p, p.Hash())
	if !n.net.state.ConsensusParams.ABCI.VoteExtensionsEnabled(p.Height) {
		return v
	}
	res, err := n.App.ExtendVote(nil, &abci.RequestExtendVote{ //nolint:staticcheck // BaseApp ignores the context
		Hash: v.BlockHash, Height: p.Height, Time: p.Time, Txs: p.Txs, ProposedLastCommit: p.LastCommit, Misbehavior: p.misbehavior,
		NextValidatorsHash: p.header.NextValidatorsHash, ProposerAddress: p.header.ProposerAddress,
	})
	n.must(err, "ExtendVote")
	if v = v.sign(res.VoteExtension); !n.Verify(v) {
		n.must(errors.New("it rejects its own"), "vote extension")
	}
	return v
}

func (n *Node) precommit(p *Proposal, hash []byte) *Vote {
	position, self := n.seat()
	v := &Vote{Node: n, Position: position, Height: p.Height, Round: n.net.round, BlockHash: hash, Time: n.Now(), address: self.Address}
	if earliest := p.Time.Add(time.Millisecond); v.Time.Before(earliest) {
		v.Time = earliest
	}
	return v
}

// With is the same vote with another extension, properly signed. While extensions
// are not enabled, a vote can have none.
func (v *Vote) With(extension []byte) *Vote {
	if v.Signature == nil {
		return v
	}
	return v.sign(extension)
}

func (v Vote) sign(extension []byte) *Vote {
	if len(extension) > maxExtensionBytes {
		v.Node.must(fmt.Errorf("%d bytes do not fit a vote", len(extension)), "vote extension")
	}
	message := cmttypes.VoteExtensionSignBytes(ChainID, &cmtproto.Vote{Extension: extension, Height: v.Height, Round: v.Round})
	signature, err := v.Node.keyFor(v.address).Sign(message)
	v.Node.must(err, "sign")
	v.Extension, v.Signature = extension, signature
	return &v
}

// Verify runs VerifyVoteExtension, and reports whether the node keeps the vote.
func (n *Node) Verify(v *Vote) bool {
	n.net.t.Helper()
	if v.Signature == nil {
		return true
	}
	res, err := n.App.VerifyVoteExtension(&abci.RequestVerifyVoteExtension{
		Hash: v.BlockHash, ValidatorAddress: v.address, Height: v.Height, VoteExtension: v.Extension,
	})
	n.must(err, "VerifyVoteExtension")
	return res.IsAccepted()
}

func (net *Network) mustBeQuorum(votes []*Vote, set *cmttypes.ValidatorSet) {
	net.t.Helper()
	var power int64
	for _, v := range votes {
		if v != nil {
			power += set.Validators[v.Position].VotingPower
		}
	}
	if 3*power <= 2*set.TotalVotingPower() {
		net.t.Fatalf("the chain halts after height %d: the commit has %d of %d power", net.Height(), power, set.TotalVotingPower())
	}
}
