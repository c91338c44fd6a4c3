package sim

import "slices"

// plantForOpening sends everyone a transaction whose effect depends on the height
// at which it runs: the guess if its batch opens on time, and the next kind for
// each block that it is late. A contract that reads the height can do that.
func (r *run) plantForOpening(c *race) {
	everyone := r.where(func(Validator) bool { return true })
	for account := range r.plantCopies() {
		r.lay(c, account, c.guess, everyone)
	}
}

// open gives the round in which this round's batch runs. Nothing overtakes a
// batch that is left shut.
//
// This models the chain's queue, whose own code needs the SDK.
func (r *run) open(groups [][]int32) int {
	onTime := r.round + r.spec.LagRounds
	r.opensAt = max(r.opensAt, onTime)
	if !r.attack.opens || r.spec.LagRounds == 0 {
		return r.opensAt
	}
	var batch []*record
	for _, tx := range slices.Concat(groups...) {
		batch = append(batch, r.records[tx])
	}
	if i := slices.IndexFunc(batch, func(rec *record) bool { return rec.role == planted && slices.Contains(batch, rec.race.victim) }); i >= 0 {
		r.opensAt += r.blocksShut(batch[i].race, r.opensAt-onTime)
	}
	for _, rec := range batch {
		if rec.role == planted {
			rec.kind = (rec.kind + r.opensAt - onTime) % r.Attacker.Choices
		}
	}
	return r.opensAt
}

// blocksShut is how long the faulty leave a batch shut, which is already so many
// blocks late: until their plant suits its victim, if every proposer until then
// is theirs. So they read it only in a turn of their own.
func (r *run) blocksShut(c *race, late int) int {
	for shut := 0; ; shut++ {
		if (c.guess+late+shut)%r.Attacker.Choices == c.kind {
			return shut
		}
		if !r.Validators[r.leaderOf(r.opensAt+shut)].Faulty {
			return 0
		}
	}
}
