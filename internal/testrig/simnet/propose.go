package simnet

import (
	"fmt"
	"slices"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// duplicateVoteBytes is about what one piece of misbehaviour evidence takes in a block.
const duplicateVoteBytes = 450

// Proposal is a block that may yet be decided. A script may edit its entries.
type Proposal struct {
	Height   int64
	Time     time.Time
	Proposer *Node
	Txs      [][]byte
	// Commit has the votes on the block before, by position. An absent one is nil.
	Commit     []*Vote
	LastCommit abci.CommitInfo
	MaxTxBytes int64

	net         *Network
	header      cmttypes.Header
	misbehavior []abci.Misbehavior
}

// MaxTxBytes is CometBFT's limit on the entries of the next block.
func (net *Network) MaxTxBytes() int64 { return net.maxTxBytes(0) }

func (net *Network) maxTxBytes(evidenceBytes int64) int64 {
	most := net.state.ConsensusParams.Block.MaxBytes
	if most == -1 {
		most = cmttypes.MaxBlockSizeBytes
	}
	return cmttypes.MaxDataBytes(most, evidenceBytes, net.state.Validators.Size())
}

// Proposer is the node whose turn it is, in this round.
func (net *Network) Proposer() *Node {
	set := net.state.Validators
	if net.round > 0 {
		set = set.CopyIncrementProposerPriority(net.round)
	}
	return net.NodeOf(set.GetProposer().Address)
}

// NextRound gives up the round.
func (net *Network) NextRound() { net.round++ }

// LastVotes copies the votes on the last block, by position.
func (net *Network) LastVotes() []*Vote { return slices.Clone(net.votes) }

// Propose runs PrepareProposal, on the votes that the node has for the last
// block. The block also proves that the given validators signed twice there.
func (n *Node) Propose(commit []*Vote, doubleSigners ...*Node) *Proposal {
	net := n.net
	net.t.Helper()
	_, self := n.seat()
	if self == nil || !n.Ready() {
		net.t.Fatalf("%s cannot propose height %d: it is no validator, or is stopped, cut off or behind", n, net.Height()+1)
	}
	p := &Proposal{
		Height: net.Height() + 1, Proposer: n, Commit: commit, net: net,
		MaxTxBytes: net.maxTxBytes(int64(len(doubleSigners)) * duplicateVoteBytes),
	}
	signed, extended := p.readCommit()
	block, err := net.state.MakeBlock(p.Height, nil, signed, nil, self.Address)
	n.must(err, "make a block")
	p.header, p.Time = block.Header, block.Time
	p.accuse(doubleSigners)

	res, err := n.App.PrepareProposal(&abci.RequestPrepareProposal{
		MaxTxBytes: p.MaxTxBytes, Txs: n.reap(p.MaxTxBytes, net.state.ConsensusParams.Block.MaxGas),
		LocalLastCommit: extended, Misbehavior: p.misbehavior, Height: p.Height, Time: p.Time,
		NextValidatorsHash: p.header.NextValidatorsHash, ProposerAddress: self.Address,
	})
	n.must(err, "PrepareProposal")
	p.Txs = res.Txs
	p.mustFit()
	return p
}

func (p *Proposal) readCommit() (*cmttypes.Commit, abci.ExtendedCommitInfo) {
	state := p.net.state
	signed, extended := &cmttypes.Commit{Height: state.LastBlockHeight, BlockID: state.LastBlockID}, abci.ExtendedCommitInfo{}
	if p.Height > state.InitialHeight {
		p.net.mustBeQuorum(p.Commit, state.LastValidators)
	}
	for i, v := range state.LastValidators.Validators {
		sig := cmttypes.NewCommitSigAbsent()
		info := abci.ExtendedVoteInfo{Validator: cmttypes.TM2PB.Validator(v)}
		if vote := p.Commit[i]; vote != nil {
			signed.Round = vote.Round
			sig = cmttypes.CommitSig{BlockIDFlag: cmttypes.BlockIDFlagCommit, ValidatorAddress: v.Address, Timestamp: vote.Time}
			info.VoteExtension, info.ExtensionSignature = vote.Extension, vote.Signature
		}
		info.BlockIdFlag = cmtproto.BlockIDFlag(sig.BlockIDFlag)
		signed.Signatures, extended.Votes = append(signed.Signatures, sig), append(extended.Votes, info)
		p.LastCommit.Votes = append(p.LastCommit.Votes, abci.VoteInfo{Validator: info.Validator, BlockIdFlag: info.BlockIdFlag})
	}
	extended.Round, p.LastCommit.Round = signed.Round, signed.Round
	return signed, extended
}

func (p *Proposal) accuse(doubleSigners []*Node) {
	state := p.net.state
	for _, v := range state.LastValidators.Validators {
		if slices.Contains(doubleSigners, p.net.NodeOf(v.Address)) {
			p.misbehavior = append(p.misbehavior, abci.Misbehavior{
				Type: abci.MisbehaviorType_DUPLICATE_VOTE, Validator: cmttypes.TM2PB.Validator(v),
				Height: state.LastBlockHeight, Time: state.LastBlockTime, TotalVotingPower: state.LastValidators.TotalVotingPower(),
			})
		}
	}
}

func (p *Proposal) mustFit() {
	p.net.t.Helper()
	if size := Size(p.Txs...); size > p.MaxTxBytes {
		p.Proposer.must(fmt.Errorf("it has %d bytes, and MaxTxBytes is %d", size, p.MaxTxBytes), "the proposal")
	}
}

// Hash is that of the block, with its entries as they are now.
func (p *Proposal) Hash() []byte {
	header := p.header
	header.DataHash = cmttypes.ToTxs(p.Txs).Hash()
	return header.Hash()
}

// Envelope decodes the first entry. It is nil if that is no envelope.
func (p *Proposal) Envelope() *types.MsgEnvelope {
	if len(p.Txs) == 0 {
		return nil
	}
	envelope, _ := types.DecodeEnvelope(p.Txs[0])
	return envelope
}

// EditEnvelope rewrites the first entry.
func (p *Proposal) EditEnvelope(edit func(*types.MsgEnvelope)) {
	p.net.t.Helper()
	envelope, err := types.DecodeEnvelope(p.Txs[0])
	p.net.must(err, "the envelope to edit")
	edit(envelope)
	entry, err := types.EncodeEnvelope(envelope)
	p.net.must(err, "the edited envelope")
	p.Txs = append([][]byte{entry}, p.Txs[1:]...)
}

// Clone copies the proposal, so that one copy's entries can be edited.
func (p *Proposal) Clone() *Proposal {
	clone := *p
	clone.Txs = slices.Clone(p.Txs)
	return &clone
}

// Process runs ProcessProposal, and reports whether the node accepts.
func (n *Node) Process(p *Proposal) bool {
	n.net.t.Helper()
	res, err := n.App.ProcessProposal(&abci.RequestProcessProposal{
		Txs: p.Txs, ProposedLastCommit: p.LastCommit, Misbehavior: p.misbehavior, Hash: p.Hash(), Height: p.Height, Time: p.Time,
		NextValidatorsHash: p.header.NextValidatorsHash, ProposerAddress: p.header.ProposerAddress,
	})
	n.must(err, "ProcessProposal")
	return res.IsAccepted()
}
