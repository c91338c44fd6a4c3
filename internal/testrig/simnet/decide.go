package simnet

import (
	"bytes"
	"errors"
	"fmt"

	abci "github.com/cometbft/cometbft/abci/types"
	cmtstate "github.com/cometbft/cometbft/state"
	cmttypes "github.com/cometbft/cometbft/types"
)

// Decide makes a proposal the next block, and runs it on every node that is
// ready. The votes may come in any order, and are not verified here.
func (net *Network) Decide(p *Proposal, votes []*Vote) *Block {
	net.t.Helper()
	p.mustFit()
	net.mustBeQuorum(votes, net.state.Validators)
	b := &Block{Proposal: p, Votes: make([]*Vote, net.state.Validators.Size()), voters: net.state.Validators}
	for _, v := range votes {
		b.Votes[v.Position] = v
	}
	var ready []*Node
	for _, n := range net.Nodes {
		if n.Ready() {
			ready = append(ready, n)
		}
	}
	net.Blocks = append(net.Blocks, b)
	for _, n := range ready {
		n.Finalize()
	}
	net.must(net.updateState(b), "the block's updates")
	net.votes, net.round = b.Votes, 0
	for _, n := range ready {
		n.Commit()
	}
	return b
}

// Finalize runs the next block that the node lacks. Restarting the node before
// Commit makes it replay that block.
func (n *Node) Finalize() {
	n.net.t.Helper()
	b := n.net.BlockAt(n.height + 1)
	res, err := n.App.FinalizeBlock(&abci.RequestFinalizeBlock{
		Txs: b.Txs, DecidedLastCommit: b.LastCommit, Misbehavior: b.misbehavior, Hash: b.Hash(), Height: b.Height, Time: b.Time,
		NextValidatorsHash: b.header.NextValidatorsHash, ProposerAddress: b.header.ProposerAddress,
	})
	n.must(err, "FinalizeBlock")
	if b.Result == nil {
		b.Result = res
	}
	n.must(agree(b, res), fmt.Sprintf("block %d", b.Height))
}

func agree(b *Block, res *abci.ResponseFinalizeBlock) error {
	switch {
	case len(res.TxResults) != len(b.Txs):
		return fmt.Errorf("%d results for %d entries", len(res.TxResults), len(b.Txs))
	case !bytes.Equal(res.AppHash, b.Result.AppHash):
		return fmt.Errorf("its app hash is %X, and another node's is %X", res.AppHash, b.Result.AppHash)
	case !bytes.Equal(cmtstate.TxResultsHash(res.TxResults), cmtstate.TxResultsHash(b.Result.TxResults)):
		return errors.New("its results differ from another node's")
	}
	return nil
}

// Commit stores the block that Finalize ran, and updates the mempool.
func (n *Node) Commit() {
	n.net.t.Helper()
	_, err := n.App.Commit()
	n.must(err, "Commit")
	n.height++
	n.updatePool(n.net.BlockAt(n.height))
}

// updateState applies consensus parameters from the next height, and validator
// updates from the one after.
func (net *Network) updateState(b *Block) error {
	s := &net.state
	updates, err := cmttypes.PB2TM.ValidatorUpdates(b.Result.ValidatorUpdates)
	if err != nil {
		return err
	}
	later := s.NextValidators.Copy()
	if err := later.UpdateWithChangeSet(updates); err != nil {
		return err
	}
	later.IncrementProposerPriority(1)
	if update := b.Result.ConsensusParamUpdates; update != nil {
		params := s.ConsensusParams.Update(update)
		if err := errors.Join(params.ValidateBasic(), s.ConsensusParams.ValidateUpdate(update, b.Height)); err != nil {
			return err
		}
		s.ConsensusParams = params
	}
	s.LastValidators, s.Validators, s.NextValidators = s.Validators, s.NextValidators, later
	s.LastBlockHeight, s.LastBlockTime, s.LastBlockID = b.Height, b.Time, cmttypes.BlockID{Hash: b.Hash()}
	s.AppHash, s.LastResultsHash = b.Result.AppHash, cmtstate.TxResultsHash(b.Result.TxResults)
	return nil
}
