package rpc

import (
	"github.com/cometbft/cometbft/crypto/encoding"
	cmtcrypto "github.com/cometbft/cometbft/proto/tendermint/crypto"

	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Evidence is what one block's envelope says about arrivals.
type Evidence struct {
	Reports []Report
	// Queued holds the plain transactions that joined the queue.
	Queued [][]byte
}

// Report is one validator's report. Only under median does it have times.
type Report struct {
	// Validator is a consensus address, in hex.
	Validator string
	// Height is that of the block which carried the report.
	Height   int64
	CutoffMs int64
	Stamps   map[Hash]int64
}

// EvidenceReader reads the reports in consecutive blocks of a stretch with the
// same parameters. It trusts the node: `verify` is what checks signatures.
type EvidenceReader struct {
	Params types.Params
	// codec reads the reports on the last block. It is nil until a roster is known.
	codec *voteext.Codec
}

// Read takes the next block. It skips whatever counts as no report.
func (r *EvidenceReader) Read(block Block) (evidence Evidence) {
	if len(block.Txs) == 0 {
		return evidence
	}
	envelope, err := types.DecodeEnvelope(block.Txs[0])
	if err != nil || envelope.Fallback {
		return evidence
	}
	evidence.Queued = envelope.Queued
	for _, signed := range envelope.Evidence {
		if report, ok := r.report(signed); ok {
			report.Height = block.Height
			evidence.Reports = append(evidence.Reports, report)
		}
	}
	r.codec = ReportCodec(r.Params, envelope.Roster)
	return evidence
}

func (r *EvidenceReader) report(signed types.SignedExtension) (Report, bool) {
	var packed cmtcrypto.PublicKey
	ext, err := voteext.Decode(signed.Extension)
	if err != nil || r.codec == nil || packed.Unmarshal(signed.PublicKey) != nil {
		return Report{}, false
	}
	key, err := encoding.PubKeyFromProto(packed)
	if err != nil {
		return Report{}, false
	}
	decoded, err := r.codec.Decode(ext.Report)
	report := Report{Validator: key.Address().String(), CutoffMs: decoded.CutoffMs, Stamps: map[Hash]int64{}}
	for _, a := range decoded.Arrivals {
		report.Stamps[a.Tx] = a.TimeMs
	}
	return report, err == nil
}

// ReportCodec gives the codec of the reports on a block with that roster.
func ReportCodec(params types.Params, roster []byte) *voteext.Codec {
	terms := types.Terms{ArrivalRule: params.ArrivalRule, Roster: roster, MaxReportBytes: params.MaxReportBytes, MaxReportTxs: params.MaxReportTxs}
	if params.Rule() != ordering.Median {
		terms.MaxReportTxs = params.MaxVotingTxs
	}
	return voteext.NewCodec(terms)
}
