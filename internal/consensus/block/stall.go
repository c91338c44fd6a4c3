package block

import (
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// No evidence can prove a stall: reports that are absent, late or empty look like
// a proposer's omission or an idle chain. So each proposer gives its word, which
// stands until its next block, and it takes over a third of the power to count.

// nextStall records this proposer's word. A fallback says nothing either way.
func (p *Plan) nextStall() (next types.Stall) {
	for _, vote := range p.LastCommit.Votes {
		address := vote.Validator.Address
		claims := contains(p.stall.ClaimedBy, address)
		if string(address) == string(p.Proposer) && !p.Envelope.Fallback {
			claims = p.Envelope.Stalled
		}
		if claims {
			next.ClaimedBy = append(next.ClaimedBy, address)
		}
	}
	return next
}

// StillStalled reports whether the block's own evidence shows that a stall goes on,
// though nothing may be waiting just now.
func (p *Plan) StillStalled() bool {
	return p.Stalled && (!p.Quorum() || p.Order.HasHorizon && p.Order.HorizonMs < p.Time.UnixMilli()-maxCutoffLagMs)
}
