package simulation

import (
	"cmp"
	"slices"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// droughtBlocks outlasts every reveal_timeout but the longest.
const droughtBlocks = 19

// lie is an extension that a faulty validator is rewriting.
type lie struct {
	*sim
	ext    types.Extension
	report voteext.Report
	// raw, if set, is sent in its place.
	raw    []byte
	honest []byte
	others []*simnet.Vote
}

type voteFault = move[func(*lie)]

var voteFaults = []voteFault{
	{"reverse", func(l *lie) { l.reorder(func(a []voteext.Arrival) []voteext.Arrival { slices.Reverse(a); return a }) }},
	{"scramble", func(l *lie) { l.reorder(func(a []voteext.Arrival) []voteext.Arrival { return shuffled(l.dice, a) }) }},
	{"backdate", (*lie).backdate},
	{"move cutoff", func(l *lie) { l.report.CutoffMs += pick[int64](l.dice, -3_600_000, -700, 700, 3_600_000) }},
	{"invent", (*lie).invent},
	{"censor", func(l *lie) { l.report.Arrivals = some(l.dice, pick(l.dice, 0, 50), l.report.Arrivals) }},
	{"withhold", func(l *lie) { l.ext.Shares, l.ext.Bodies, l.ext.KeyMessage = nil, nil, nil }},
	{"say nothing", func(l *lie) { l.raw = []byte{} }},
	{"spoil shares", (*lie).spoil},
	{"garbage", func(l *lie) { l.raw = l.bytes(pick(l.dice, 1, 100, 60_000)) }},
	{"truncate", func(l *lie) { l.raw = l.honest[:l.IntN(len(l.honest)+1)] }},
	{"flip", func(l *lie) { l.raw = l.flipped(l.honest) }},
	{"bloat", func(l *lie) { l.ext.KeyMessage = make([]byte, pick(l.dice, 3000, 12_000, 64<<10)) }},
	{"copy", func(l *lie) { l.raw = append([]byte{}, pick(l.dice, l.others...).Extension...) }},
	{"repeat", (*lie).repeat},
}

// corrupt returns what a faulty validator signs in place of its vote. If it
// equivocates, there is more than one.
func (s *sim) corrupt(p *simnet.Proposal, v *simnet.Vote, others []*simnet.Vote) (signed []*simnet.Vote) {
	if len(s.world.voteFaults) == 0 {
		return nil
	}
	terms := types.Terms{ArrivalRule: s.checker.Params().ArrivalRule, MaxReportBytes: 64 << 10, MaxReportTxs: 4096}
	if envelope := p.Envelope(); envelope != nil {
		terms.Roster = envelope.Roster
	}
	codec := voteext.NewCodec(terms)
	for range pick(s.dice, 1, 1, 2) {
		l := &lie{sim: s, honest: v.Extension, others: others, ext: types.Extension{Version: types.ExtensionVersion, BlockHash: v.BlockHash}}
		_ = l.ext.Unmarshal(v.Extension) // an honest one, or empty
		l.report, _ = codec.Decode(l.ext.Report)
		fault := pick(s.dice, s.world.voteFaults...)
		s.note("vote: "+fault.name, v.Node)
		if fault.do(l); l.raw == nil {
			if l.ext.Report, _ = codec.Encode(l.report); s.chance(70) {
				l.ext.Report = codec.Compact(l.ext.Report)
			}
			l.raw, _ = l.ext.Marshal()
		}
		signed = append(signed, v.With(l.raw))
	}
	if len(signed) > 1 {
		s.note("vote: equivocate", v.Node)
	}
	return signed
}

// reorder deals the transactions out anew over the same times.
func (l *lie) reorder(by func([]voteext.Arrival) []voteext.Arrival) {
	for i, a := range by(slices.Clone(l.report.Arrivals)) {
		l.report.Arrivals[i].Tx = a.Tx
	}
}

func (l *lie) backdate() {
	for i := range l.report.Arrivals {
		l.report.Arrivals[i].TimeMs += pick[int64](l.dice, -3_600_000, -1000, 0, 1000)
	}
	slices.SortStableFunc(l.report.Arrivals, func(a, b voteext.Arrival) int { return cmp.Compare(a.TimeMs, b.TimeMs) })
}

// invent puts first some transactions that do not exist.
func (l *lie) invent() {
	for range l.between(1, 8) {
		l.report.Arrivals = slices.Insert(l.report.Arrivals, 0, voteext.Arrival{Tx: [32]byte(l.bytes(32)), TimeMs: l.report.CutoffMs - 60_000})
	}
}

func (l *lie) spoil() {
	l.ext.KeyMessage = l.flipped(l.ext.KeyMessage)
	for i, batch := range l.ext.Shares {
		if l.chance(50) {
			l.ext.Shares[i].Shares = l.flipped(batch.Shares)
		} else {
			l.ext.Shares[i].Batch++
		}
	}
	for i, body := range l.ext.Bodies {
		l.ext.Bodies[i] = l.flipped(body)
	}
}

// repeat sends an extension from the height before.
func (l *lie) repeat() {
	if old := pick(l.dice, l.net.LastVotes()...); old != nil {
		l.raw = append([]byte{}, old.Extension...)
	}
}

func (d dice) flipped(original []byte) []byte {
	out := append([]byte{}, original...)
	if len(out) > 0 {
		out[d.IntN(len(out))] ^= 1 << d.IntN(8)
	}
	return out
}

// inDrought is a fault beyond the bound of a third. It may cost the key, and nothing else.
func (s *sim) inDrought() bool {
	since := s.net.Height() - s.world.drought
	return s.stormy && s.world.drought > 0 && since >= 0 && since < droughtBlocks
}

func (s *sim) withoutShares(v *simnet.Vote) *simnet.Vote {
	var ext types.Extension
	_ = ext.Unmarshal(v.Extension) // an honest one, or empty
	ext.Shares = nil
	encoded, _ := ext.Marshal()
	return v.With(encoded)
}
