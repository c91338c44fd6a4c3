package audit

import (
	"cmp"
	"slices"

	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Report sums up the blocks that passed. It is the JSON of `verify`.
type Report struct {
	Verdict Verdict  `json:"verdict"`
	Failure *Failure `json:"failure,omitempty"`
	ChainID string   `json:"chain_id"`
	Trust   Anchor   `json:"trust"`
	From    int64    `json:"from"`
	// Pruned is set if the run began at From because the node can prove nothing earlier.
	Pruned bool `json:"pruned"`
	// To is the last height that passed, or zero, and LastHash its header's hash.
	To       int64  `json:"to"`
	LastHash string `json:"last_hash"`

	// Blocks and Transactions leave out the unchecked blocks, and envelopes.
	Blocks       int64 `json:"blocks"`
	Transactions int   `json:"transactions"`
	Reports      int   `json:"reports"`
	Beacons      int   `json:"beacons"`
	Unsealed     int   `json:"unsealed"`
	Dropped      int   `json:"dropped"`
	// Skipped counts the transactions whose class let them skip evidence, and Stalled the blocks made in a stall.
	Skipped int `json:"skipped_evidence"`
	Stalled int `json:"stalled_blocks"`

	Unchecked []Unchecked `json:"unchecked"`
	Periods   []Period    `json:"periods"`
	Proposers []Proposer  `json:"proposers"`
}

// Anchor is the header from which the others were verified.
type Anchor struct {
	Height int64  `json:"height"`
	Hash   string `json:"hash"`
	// Given is false if the header is only the node's word.
	Given bool `json:"given"`
}

// Unchecked is one of a chain's first blocks. It is the block that the validators
// signed, but the state before it has no proofs, so its order is not checked.
type Unchecked struct {
	Height       int64 `json:"height"`
	Transactions int   `json:"transactions"`
}

// Period is a run of blocks under the same ordering.
type Period struct {
	From        int64  `json:"from"`
	To          int64  `json:"to"`
	ArrivalRule string `json:"arrival_rule"`
	Shuffle     bool   `json:"shuffle"`
	Blind       bool   `json:"blind"`
}

// Proposer counts how one validator's blocks ended. All of these are valid.
type Proposer struct {
	Address string `json:"address"`
	Blocks  int    `json:"blocks"`
	// Empty blocks ran and queued nothing, for whatever reason.
	Empty      int `json:"empty"`
	Early      int `json:"early"`
	Missing    int `json:"missing"`
	NoEvidence int `json:"no_evidence"`
	Fallback   int `json:"fallback"`
}

func newReport() *Report {
	return &Report{Unchecked: []Unchecked{}, Periods: []Period{}, Proposers: []Proposer{}}
}

// outcome is what the report keeps of a block that passed.
type outcome struct {
	header    *cmttypes.Header
	unchecked bool
	params    types.Params
	ending    block.Ending

	ran, taken, reports, beacons, unsealed, dropped, skipped int

	stalled bool
}

func unprovable(header *cmttypes.Header, entries [][]byte) outcome {
	return outcome{header: header, unchecked: true, ran: countTransactions(entries)}
}

func countTransactions(entries [][]byte) int {
	if len(entries) > 0 {
		if _, err := types.DecodeEnvelope(entries[0]); err == nil {
			return len(entries) - 1
		}
	}
	return len(entries)
}

func (o *outcome) describe(p *block.Plan) {
	o.ending, o.ran, o.taken, o.reports = p.Ending(), len(p.Run()), len(p.Taken()), int(p.Summary().Reports)
	o.beacons, o.unsealed, o.dropped = len(p.Beacons), len(p.Unsealed), len(p.Dropped)
	o.skipped, o.stalled = len(p.Skipped), p.Stalled
}

func (r *Report) add(o outcome) {
	r.To, r.LastHash = o.header.Height, o.header.Hash().String()
	if o.unchecked {
		r.Unchecked = append(r.Unchecked, Unchecked{r.To, o.ran})
		return
	}
	r.Blocks++
	r.Transactions += o.ran
	r.Reports += o.reports
	r.Beacons += o.beacons
	r.Unsealed += o.unsealed
	r.Dropped += o.dropped
	r.Skipped += o.skipped
	if o.stalled {
		r.Stalled++
	}
	r.extend(Period{r.To, r.To, o.params.ArrivalRule, o.params.Shuffle, o.params.Blind})
	r.proposer(o.header.ProposerAddress.String()).count(o)
}

func (r *Report) extend(next Period) {
	if n := len(r.Periods); n > 0 {
		if last := &r.Periods[n-1]; last.ArrivalRule == next.ArrivalRule && last.Shuffle == next.Shuffle && last.Blind == next.Blind {
			last.To = next.To
			return
		}
	}
	r.Periods = append(r.Periods, next)
}

func (r *Report) proposer(address string) *Proposer {
	i, found := slices.BinarySearchFunc(r.Proposers, address, func(p Proposer, address string) int { return cmp.Compare(p.Address, address) })
	if !found {
		r.Proposers = slices.Insert(r.Proposers, i, Proposer{Address: address})
	}
	return &r.Proposers[i]
}

func (p *Proposer) count(o outcome) {
	p.Blocks++
	if o.ran+o.taken == 0 {
		p.Empty++
	}
	switch o.ending {
	case block.Early:
		p.Early++
	case block.Missing:
		p.Missing++
	case block.NoEvidence:
		p.NoEvidence++
	case block.Fallback:
		p.Fallback++
	}
}
