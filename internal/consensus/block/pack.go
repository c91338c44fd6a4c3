package block

import (
	"github.com/fairorder/fairchain/internal/consensus/reportcode"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// PackedEntries is Entries with the evidence packed, if the policy allows that and
// it saves bytes. Every limit counts the evidence whole, so the plan is the same.
func (p *Plan) PackedEntries() ([][]byte, error) {
	entries, err := p.Entries()
	if err != nil || !p.Compact {
		return entries, err
	}
	reports := make([][]byte, len(p.Envelope.Evidence))
	for i := range reports {
		if vote := p.Evidence.Votes[i]; vote.Report != nil {
			reports[i] = vote.Extension.Report
		}
	}
	envelope, stamps := p.wholeEnvelope(), reportcode.Stamps(txinfo.Split(p.Terms.Roster))
	envelope.Packed = &types.PackedReports{BlockHash: p.Terms.BlockHash, Reports: reportcode.Pack(reports, stamps)}
	packed, err := types.EncodeEnvelope(envelope)
	if len(packed) < len(entries[0]) {
		entries[0] = packed
	}
	return entries, err
}

// checkPacked lets a pack be no way to pad a block. Once it has passed, the
// envelope is treated as if it had come whole.
func (s *Env) checkPacked(envelope *types.MsgEnvelope, entry []byte) (whole []byte, err error) {
	if envelope.Packed == nil {
		return entry, nil
	}
	if !s.Compact {
		return nil, reject("envelope", "its evidence is packed, and this chain keeps reports plain")
	}
	envelope.Packed = nil
	if whole, err = types.EncodeEnvelope(envelope); err == nil && len(entry) >= len(whole) {
		return nil, reject("envelope", "it has %d bytes packed, and %d whole", len(entry), len(whole))
	}
	return whole, err
}
