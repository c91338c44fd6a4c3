package ordering

import (
	"math/bits"
	"slices"
)

// A tally computes W for any pair on demand, so that no n-by-n table is kept.
//
// It is the voting rules' inner loop, and so compares several ballots at once.
// A word is cut into lanes, each holding one ballot's position for a place
// under a spare top bit. Set the top bits of one word and subtract another: a
// lane keeps its top bit just where the first position is the greater or equal.
// Those bits are gathered into a mask, and tables turn the mask into power.
type tally struct {
	laneBits int
	tops     uint64
	panels   []panel
}

// A panel is up to 64 ballots, whose votes make one mask.
type panel struct {
	// positions has laneBits words for each place. A place that a ballot lacks
	// comes after all that it holds.
	positions []uint64
	// holders has the mask of the ballots that hold each place.
	holders []uint64
	// everyone is the mask of all the ballots, and power theirs.
	everyone uint64
	power    int64
	// powerOf[i][b] is the power of a mask whose i-th byte is b.
	powerOf [8][256]int64
}

func newTally(ballots []Report, places int) tally {
	t := tally{laneBits: bits.Len(uint(places)) + 1}
	lanes := 64 / t.laneBits
	for lane := range lanes {
		t.tops |= 1 << ((lane+1)*t.laneBits - 1)
	}
	for chunk := range slices.Chunk(ballots, lanes*t.laneBits) {
		t.panels = append(t.panels, panel{})
		t.fill(&t.panels[len(t.panels)-1], chunk, places)
	}
	return t
}

// fill puts ballot i in word i%laneBits of lane i/laneBits, from where count's
// shifts bring its vote to bit i of the mask.
func (t *tally) fill(p *panel, ballots []Report, places int) {
	lacking := t.tops - t.tops>>(t.laneBits-1)
	p.positions = slices.Repeat([]uint64{lacking}, places*t.laneBits)
	p.holders = make([]uint64, places)
	last := uint64(1)<<(t.laneBits-1) - 1
	for i, ballot := range ballots {
		word := i % t.laneBits
		for position, a := range ballot.Txs {
			p.positions[int(a)*t.laneBits+word] -= (last - uint64(position)) << (i - word)
			p.holders[a] |= 1 << i
		}
		p.everyone |= 1 << i
		p.power += ballot.Power
		table, bit := &p.powerOf[i/8], 1<<(i%8)
		for lower := range bit {
			table[bit+lower] = table[lower] + ballot.Power
		}
	}
}

// count gives W(a,b) and W(b,a).
func (t *tally) count(a, b int32) (forA, forB int64) {
	for i := range t.panels {
		p := &t.panels[i]
		ofA := p.positions[int(a)*t.laneBits:][:t.laneBits]
		ofB := p.positions[int(b)*t.laneBits:][:len(ofA)]
		var notFirst uint64
		for word, positions := range ofA {
			notFirst = notFirst>>1 | ((positions|t.tops)-ofB[word])&t.tops
		}
		voters, turnout := p.holders[a]|p.holders[b], p.power
		if voters != p.everyone {
			turnout = p.weigh(voters)
		}
		power := p.weigh(voters &^ notFirst)
		forA, forB = forA+power, forB+turnout-power
	}
	return forA, forB
}

func (p *panel) weigh(mask uint64) int64 {
	t := &p.powerOf
	return t[0][byte(mask)] + t[1][byte(mask>>8)] + t[2][byte(mask>>16)] + t[3][byte(mask>>24)] +
		t[4][byte(mask>>32)] + t[5][byte(mask>>40)] + t[6][byte(mask>>48)] + t[7][byte(mask>>56)]
}
