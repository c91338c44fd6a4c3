package bench

import (
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
)

// wireBytes is the encoded block and every prevote and precommit on it, once for
// each other validator. Hashes, addresses and vote signatures are blank here, and
// have their real lengths.
func wireBytes(b *simnet.Block) float64 {
	hash, address, signature := make([]byte, 32), make([]byte, 20), make([]byte, 64)
	id := cmtproto.BlockID{Hash: hash, PartSetHeader: cmtproto.PartSetHeader{Total: 1, Hash: hash}}
	encoded := cmtproto.Block{
		Header: cmtproto.Header{
			ChainID: simnet.ChainID, Height: b.Height, Time: b.Time, LastBlockId: id, ProposerAddress: address,
			LastCommitHash: hash, DataHash: hash, ValidatorsHash: hash, NextValidatorsHash: hash,
			ConsensusHash: hash, AppHash: hash, LastResultsHash: hash, EvidenceHash: hash,
		},
		Data:       cmtproto.Data{Txs: b.Txs},
		LastCommit: &cmtproto.Commit{Height: b.Height - 1, BlockID: id},
	}
	size := 0
	for _, v := range b.Votes {
		encoded.LastCommit.Signatures = append(encoded.LastCommit.Signatures, cmtproto.CommitSig{
			BlockIdFlag: cmtproto.BlockIDFlagCommit, ValidatorAddress: address, Timestamp: v.Time, Signature: signature,
		})
		vote := cmtproto.Vote{
			Type: cmtproto.PrevoteType, Height: b.Height, BlockID: id, Timestamp: v.Time,
			ValidatorAddress: address, ValidatorIndex: int32(v.Position), Signature: signature,
		}
		size += vote.Size()
		vote.Type, vote.Extension, vote.ExtensionSignature = cmtproto.PrecommitType, v.Extension, v.Signature
		size += vote.Size()
	}
	return float64((size + encoded.Size()) * (len(b.Votes) - 1))
}
