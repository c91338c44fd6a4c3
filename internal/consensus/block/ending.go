package block

import (
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// Ending says why a block ends where it does.
type Ending string

// The endings. A checker never sees the transaction that did not fit, so Full
// and Early are told apart by whether the block is half used.
const (
	Complete   Ending = "complete"
	Full       Ending = "full"
	Missing    Ending = "missing"
	Early      Ending = "early"
	NoEvidence Ending = "no-evidence"
	Fallback   Ending = "fallback"
)

// Quorum reports whether the evidence has reports from over two thirds of the power.
func (p *Plan) Quorum() bool { return 3*p.Evidence.ReportPower > 2*p.TotalPower() }

// FreshQuorum is Quorum without the pooled reports.
func (p *Plan) FreshQuorum() bool { return 3*p.Evidence.FreshPower > 2*p.TotalPower() }

// Ending classifies the block.
func (p *Plan) Ending() Ending {
	switch {
	case p.Envelope.Fallback:
		return Fallback
	case p.Params.Rule() == ordering.None:
		return Complete
	case !p.Quorum():
		return NoEvidence
	case len(p.Envelope.Wanted) > 0:
		return Missing
	case len(p.Left) == 0 && !p.refused:
		return Complete
	case p.refused || p.queueFull || p.gasLeft < p.Limits.Gas/2 || p.Envelope.Size()+bytesOf(p.Run()) > p.Limits.RoomBytes/2:
		return Full
	}
	return Early
}

// Clogged reports whether the block ended short of the order with more room
// spent on transactions passed over than on those that it took.
func (p *Plan) Clogged() bool {
	passed := 0
	for _, body := range p.passed {
		passed += len(body)
	}
	return len(p.Left) > 0 && passed > bytesOf(p.Opened)+bytesOf(p.Batch)
}

// Room reports whether the block could have taken more. An early end does not
// count, or a faulty proposer could hand out strikes at will.
func (p *Plan) Room() bool {
	ending := p.Ending()
	return ending == Complete || ending == Missing || p.Clogged()
}

func bytesOf(items []*Item) (n int) {
	for _, item := range items {
		n += len(item.Body)
	}
	return n
}
