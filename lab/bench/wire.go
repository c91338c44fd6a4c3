package bench

import (
	"fmt"
	"math"

	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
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

// traffic is the bytes that one validator receives, by what they are for.
type traffic struct {
	// Stock is the transactions, and all that CometBFT would send without us.
	Stock      float64 `json:"stock"`
	Roster     float64 `json:"roster"`
	Extensions float64 `json:"extensions"`
	Evidence   float64 `json:"evidence"`
	// Queue is each queued transaction's first trip, and under blind the proofs of opening and gossiped shares.
	Queue float64 `json:"queue"`
}

// trafficOf leaves Stock and Queue, which follow from the total and the baseline.
func trafficOf(b *simnet.Block) (t traffic) {
	for _, v := range b.Votes {
		t.Extensions += float64(len(v.Extension))
	}
	if e := b.Envelope(); e != nil {
		t.Roster = float64(len(e.Roster))
		t.Evidence = float64(len(b.Txs[0]) - (&types.MsgEnvelope{Roster: e.Roster, Queued: e.Queued, Unlocks: e.Unlocks}).Size())
	}
	return t
}

// wire compares the bytes for each transaction that runs.
func (o ordering) wire(r *run) row {
	perBlock := func(of ordering, part func(measured) float64) float64 {
		var bytes, ran float64
		for _, m := range r.steady(of)[:r.blocks] {
			bytes, ran = bytes+part(m), ran+m.ran
		}
		return math.Round(bytes / ran * float64(r.txs))
	}
	all := func(m measured) float64 { return m.wireBytes }
	result, others := median("bytes", sample{perBlock(o, all), perBlock(stock, all)}), float64(len(r.powers)-1)
	t := traffic{
		Roster:     perBlock(o, func(m measured) float64 { return m.traffic.Roster }),
		Extensions: perBlock(o, func(m measured) float64 { return m.traffic.Extensions }),
		Evidence:   perBlock(o, func(m measured) float64 { return m.traffic.Evidence }),
	}
	if t.Stock = math.Round(result.Value/others) - t.Roster - t.Extensions - t.Evidence; o.blind || o.shuffle {
		plain := math.Round(result.Baseline / others)
		t.Stock, t.Queue = plain, t.Stock-plain
	}
	result.Parts = &t
	result.Note = fmt.Sprintf("KB for each validator: %.0f stock, %.0f roster, %.0f extensions, %.0f evidence, %.0f queue",
		t.Stock/1000, t.Roster/1000, t.Extensions/1000, t.Evidence/1000, t.Queue/1000)
	return result
}
