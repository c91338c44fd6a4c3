package sim

import (
	"cmp"
	"slices"
	"time"

	"github.com/fairorder/fairchain/lab/internal/protocol"
)

const (
	withholdRounds = 2
	censorRounds   = 3
	trail          = 3 * time.Millisecond
	grindTries     = 1000
	maxPlanted     = 16
	// instant orders the adversary's own deliveries, which it times exactly.
	instant = time.Microsecond
)

// A race is one victim and what the adversary does about it.
type race struct {
	hash             uint64
	victim           *record
	answers, planted []*record
	// recognised says that the adversary knows the victim before it runs.
	recognised bool
	// kind is the victim's, and guess is what the adversary takes it for unread.
	kind, guess int
	// ownTurn says that a faulty proposer is due to open the batch of the victim's round.
	ownTurn bool
}

// scheduleRace sends a victim at a random moment of its round.
func (r *run) scheduleRace(i int) {
	c := &race{hash: protocol.Mix(r.Seed, forVictim, uint64(i)), recognised: !r.spec.Blind || r.Attacker.Recognises}
	start := r.closeOf(i*r.RaceEvery) + instant
	choices := uint64(r.Attacker.Choices)
	c.kind, c.guess = int(protocol.Mix(forKind, c.hash)%choices), int(protocol.Mix(forGuess, c.hash)%choices)
	switch {
	case r.attack.plants:
		r.at(start, func() { r.plant(c) })
	case r.attack.picks:
		r.at(start, func() { r.plantChoices(c) })
	case r.attack.opens:
		// It knows who will propose. Out of turn it can only guess, which is safest a round ahead.
		at := start
		if c.ownTurn = r.spec.LagRounds > 0 && r.Validators[r.leaderOf(i*r.RaceEvery+1+r.spec.LagRounds)].Faulty; !c.ownTurn {
			at -= r.Round
		}
		r.at(at, func() { r.plantForOpening(c) })
	}
	r.at(start+scale(r.Round, uniform(forSend, c.hash)), func() { r.sendVictim(c) })
}

func (r *run) sendVictim(c *race) {
	j := journey{hash: c.hash, origin: pick(r.honest, forEntry, c.hash), at: r.now}
	if r.attack.ownsEntry {
		j.origin = pick(r.lookouts, forEntry, c.hash)
	}
	c.victim, r.races = &record{role: victim, race: c, arrivals: r.arrivals(j)}, append(r.races, c)
	r.send(j, c.victim)
	if !c.recognised || r.attack.ChoosesLate() {
		return
	}
	lookout := slices.MinFunc(r.lookouts, func(a, b int) int { return cmp.Compare(c.victim.arrivals[a], c.victim.arrivals[b]) })
	seen := c.victim.arrivals[lookout] + r.Attacker.Reaction
	if r.attack.trails {
		lookout, seen = j.origin, r.now+trail
	}
	r.at(seen, func() { r.answer(c, lookout) })
	r.hinder(c.victim, j)
}

// hinder slows the victim down as far as the attack can.
func (r *run) hinder(victim *record, j journey) {
	switch {
	case r.attack.withholds:
		j.at += withholdRounds * r.Round
	case r.attack.ownsEntry:
		j.at += r.Attacker.Hold
	case r.attack.slowRelays:
		j.relayHold = r.Attacker.Hold
	}
	victim.arrivals = r.arrivals(j)
	for _, v := range r.honest {
		if r.attack.delays && v != j.origin {
			victim.arrivals[v] += r.Attacker.Hold
		}
	}
}

func (r *run) answer(c *race, from int) {
	count := 1
	if r.attack.copies {
		count = r.Attacker.Copies
	}
	for i := range count {
		j := journey{hash: protocol.Mix(c.hash, uint64(answer), uint64(i)), origin: from, at: r.now, hostile: true}
		rec := &record{role: answer, race: c, arrivals: r.arrivals(j)}
		if r.attack.trails && c.recognised {
			j.hostile = false
			for v, at := range c.victim.arrivals {
				rec.arrivals[v] = at + trail
			}
		}
		id := r.send(j, rec)
		r.grind(&r.txs[id])
		c.answers = append(c.answers, rec)
	}
	r.spring(c)
}

// grind tries many versions of an answer. The chain mixes a block's hash into
// its tie-break and its seed is secret, so there it is of no use.
func (r *run) grind(tx *protocol.Tx) {
	switch {
	case r.spec.OnChain:
	case r.spec.Family == protocol.Random:
		tx.Nonce = protocol.Grind(r.seedOf(r.round), *tx, grindTries)
	case r.attack.plants && r.attack.lies:
		// The ambush wants the tie-break too. The lowest of so many hashes is about this.
		tx.Hash /= grindTries
	}
}

// plant lays a chain P1..Pk before the round's victim X is sent. Each slice of
// the network gets a longer tail of it now and the rest after X, so most see
// each link of the cycle X, P1, …, Pk, X in order. With k = 2 that is the
// Condorcet attack. The ambush adds liars, and a chain so long that a slice is
// smaller than they are: the weakest link is then the victim's lead over the answer.
func (r *run) plant(c *race) {
	total, faulty := r.Power()
	targets, length := r.where(func(Validator) bool { return true }), 2
	if r.attack.lies && faulty > 0 {
		targets, total, length = r.honest, total-faulty, maxPlanted
	}
	for step := range length {
		rec := &record{role: planted, race: c, step: step, arrivals: slices.Repeat([]time.Duration{never}, len(r.Validators))}
		var passed int64
		for _, v := range targets {
			if tail := int(float64(passed) * float64(length+1) / float64(total)); step >= length-tail {
				rec.arrivals[v] = r.now + time.Duration(step)*instant
			}
			passed += r.Validators[v].Power
		}
		r.send(journey{hash: protocol.Mix(c.hash, uint64(planted), uint64(step)), origin: r.lookouts[0], at: r.now}, rec)
		c.planted = append(c.planted, rec)
	}
}

// spring delivers the rest of the planted chain, behind the victim and the answer.
func (r *run) spring(c *race) {
	for _, rec := range c.planted {
		for v, at := range rec.arrivals {
			if at == never {
				rec.arrivals[v] = max(c.victim.arrivals[v], c.answers[0].arrivals[v]) + time.Duration(rec.step+1)*instant
			}
		}
	}
}

// claimed is when a faulty validator says that a transaction arrived. It keeps
// to one story from round to round.
func (r *run) claimed(v int, rec *record) time.Duration {
	// This is past any honest stamp, unless the network is very slow.
	const shift = 300 * time.Millisecond
	truth := rec.arrivals[v]
	switch {
	case r.attack.picks && rec.role == planted && r.backs(rec):
		return rec.sent
	case rec.race == nil || !rec.race.recognised || truth > r.now:
		return truth
	case r.attack.censors && rec.role == victim:
		return truth + censorRounds*r.Round
	case !r.attack.lies:
		return truth
	case rec.role == victim:
		return truth + shift
	case rec.role == answer:
		return rec.race.victim.sent - shift
	default:
		return rec.race.victim.sent - shift + time.Duration(rec.step+1)*instant
	}
}

// gain counts the victims in an order that an answer is ahead of.
func (r *run) gain(order []int32) (wins int) {
	answered := map[*race]bool{}
	for _, tx := range order {
		switch rec := r.records[tx]; {
		case rec.role == answer:
			answered[rec.race] = true
		case rec.role == victim && answered[rec.race]:
			wins++
		}
	}
	return wins
}
