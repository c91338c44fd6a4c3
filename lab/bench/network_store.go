package bench

import (
	cmtcfg "github.com/cometbft/cometbft/config"
	"github.com/cometbft/cometbft/store"
	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/fairorder/fairchain/internal/client/launch"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// stored is what the block stores say of a stretch, in sums over its blocks.
type stored struct {
	validators, blocks, txs, extraRounds int
	// blockBytes is the blocks alone. storeBytes is all that one node keeps of them, before compression.
	blockBytes, storeBytes int
	// modelBytes is what wireBytes makes of the same blocks and votes.
	modelBytes float64
}

// readStores needs the nodes to have stopped.
func (r *run) readStores(nodes []launch.Node, first, last int64) stored {
	var stores []*store.BlockStore
	for _, node := range nodes {
		db, err := cmtcfg.DefaultDBProvider(&cmtcfg.DBContext{ID: "blockstore", Config: cmtcfg.DefaultConfig().SetRoot(node.Home)})
		r.must(err)
		defer db.Close()
		stores = append(stores, store.NewBlockStore(db))
	}
	s, own := stored{validators: len(nodes)}, stores[0]
	votes := make([]*simnet.Vote, len(nodes))
	for i := range votes {
		votes[i] = &simnet.Vote{Position: i}
	}
	for height := first - warmUpBlocks; height < first; height++ {
		updateVotes(votes, stores, height)
	}
	for height := first; height <= last; height++ {
		block, seen := own.LoadBlock(height), own.LoadSeenCommit(height)
		if block == nil || seen == nil {
			r.Fatalf("the block store of %s lacks block %d", nodes[0].Name, height)
			break
		}
		s.blocks, s.txs, s.extraRounds = s.blocks+1, s.txs+len(block.Txs), s.extraRounds+int(seen.Round)
		if len(block.Txs) > 0 {
			if _, err := types.DecodeEnvelope(block.Txs[0]); err == nil {
				s.txs--
			}
		}
		s.blockBytes += block.Size()
		s.storeBytes += block.Size() + own.LoadBlockMeta(height).ToProto().Size() + block.LastCommit.ToProto().Size() + seen.ToProto().Size()
		if extended := own.LoadBlockExtendedCommit(height); extended != nil {
			s.storeBytes += extended.ToProto().Size()
		}
		updateVotes(votes, stores, height)
		s.modelBytes += wireBytes(&simnet.Block{Proposal: &simnet.Proposal{Height: height, Time: block.Time, Txs: block.Txs.ToSliceOfBytes()}, Votes: votes})
	}
	return s
}

// updateVotes gathers the precommits on a block. A node stores only those that it had
// when it committed, so all stores are asked. The model has every validator vote, so
// one whose precommit no store has keeps its last.
func updateVotes(votes []*simnet.Vote, stores []*store.BlockStore, height int64) {
	for _, blocks := range stores {
		commit := blocks.LoadBlockExtendedCommit(height)
		if commit == nil {
			continue
		}
		for i, v := range commit.ExtendedSignatures {
			if v.BlockIDFlag == cmttypes.BlockIDFlagCommit {
				votes[i] = &simnet.Vote{Position: i, Time: v.Timestamp, Extension: v.Extension, Signature: v.ExtensionSignature}
			}
		}
	}
}
