package sim

import (
	"cmp"
	"slices"
	"time"

	"github.com/fairorder/fairchain/lab/internal/protocol"
)

const (
	// offerRounds is how long plants stay apart. The chain's proposers then offer
	// them to everyone, so the adversary plants afresh for each victim.
	offerRounds = 2
	// idle is the kind of a plant that does nothing but keep its rivals from a node.
	idle = -1
)

// plantChoices lays a plant for each kind of victim, each with too few honest
// holders to be due. An account's plants share a sequence, and every honest node
// holds one of them, which is what stops gossip from spreading the others. What
// does not fit in one account goes in the next.
func (r *run) plantChoices(c *race) {
	shares, rest := r.splitHonest()
	count := r.Attacker.Choices * r.plantCopies()
	for first := 0; first < count; first += len(shares) {
		for i, holders := range shares {
			kind := idle
			if first+i < count {
				kind = (first + i) % r.Attacker.Choices
			}
			r.lay(c, first, kind, holders)
		}
		if len(rest) > 0 {
			r.lay(c, first, idle, rest)
		}
	}
}

// plantCopies is how often each kind is planted. More than one helps only in a shuffle.
func (r *run) plantCopies() int {
	if r.spec.Family != protocol.Random {
		return 1
	}
	return min(r.Attacker.Copies, maxPlanted/r.Attacker.Choices)
}

// lay gives a plant to its holders now, and to everyone else when it is offered.
func (r *run) lay(c *race, account, kind int, holders []int) {
	step := len(c.planted)
	at := r.now + time.Duration(step)*instant
	rec := &record{role: planted, race: c, step: step, account: account, kind: kind}
	rec.arrivals = slices.Repeat([]time.Duration{at + offerRounds*r.Round}, len(r.Validators))
	for i, v := range holders {
		// Every second holder gets them backwards, so the faulty decide between two plants too.
		if rec.arrivals[v] = at; i%2 == 1 {
			rec.arrivals[v] = r.now + time.Duration(2*maxPlanted-step)*instant
		}
	}
	r.send(journey{hash: protocol.Mix(c.hash, uint64(planted), uint64(step)), origin: r.lookouts[0], at: at}, rec)
	c.planted = append(c.planted, rec)
}

// splitHonest finds the most shares of the honest validators that the faulty can
// each tip, and otherwise one.
func (r *run) splitHonest() (shares [][]int, rest []int) {
	total, faulty := r.Power()
	// A median needs half of the power, and a vote needs more: at half it is a
	// tie, which the plant would have to win against all earlier traffic too.
	enough := (total + 1) / 2
	if r.spec.Family == protocol.Voting {
		enough = total/2 + 1
	}
	for count := r.Attacker.Choices; ; count-- {
		if shares, rest, least := r.deal(count, enough); count == 1 || least+faulty >= enough {
			return shares, rest
		}
	}
}

// deal gives each honest validator, from the largest down, to the lightest share
// if that then stays under the limit. It returns the lightest's power.
func (r *run) deal(count int, limit int64) (shares [][]int, rest []int, least int64) {
	shares, powers := make([][]int, count), make([]int64, count)
	byPower := func(a, b int) int { return cmp.Compare(r.Validators[b].Power, r.Validators[a].Power) }
	for _, v := range slices.SortedStableFunc(slices.Values(r.honest), byPower) {
		lightest := slices.Index(powers, slices.Min(powers))
		if power := powers[lightest] + r.Validators[v].Power; power < limit {
			shares[lightest], powers[lightest] = append(shares[lightest], v), power
		} else {
			rest = append(rest, v)
		}
	}
	return shares, rest, slices.Min(powers)
}

// backs says that the faulty now report this plant, as of when it was laid. They
// wait until one of them has the victim, unless they could not read it anyway.
func (r *run) backs(rec *record) bool {
	c := rec.race
	if !c.recognised {
		return rec.kind == c.guess
	}
	return rec.kind == c.kind && c.victim != nil &&
		slices.ContainsFunc(r.lookouts, func(v int) bool { return c.victim.arrivals[v] <= r.now })
}

// choseWell says that the first plant to take effect suits the victim, and is
// ahead of it. Only the first of an account takes effect.
func (c *race) choseWell() bool {
	ahead := slices.DeleteFunc(slices.Clone(c.planted), func(rec *record) bool { return !rec.runsBefore(c.victim) })
	slices.SortFunc(ahead, func(a, b *record) int { return cmp.Compare(a.position, b.position) })
	spent := map[int]bool{}
	for _, rec := range ahead {
		if !spent[rec.account] && rec.kind != idle {
			return rec.kind == c.kind
		}
		spent[rec.account] = true
	}
	return false
}
