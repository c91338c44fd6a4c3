package sim

import (
	"fmt"
	"slices"
	"time"

	"github.com/fairorder/fairchain/lab/internal/protocol"
)

const (
	// patience is how many rounds in a row may stall before a run gives up.
	patience = 20
	// keys is how many pieces of state the traffic writes, for Rashnu.
	keys = 8
)

type role int

const (
	background role = iota
	victim
	answer
	planted
)

// A record is what really happened to one transaction.
type record struct {
	role role
	// race is set on a victim and on the adversary's transactions, and step
	// numbers those.
	race     *race
	step     int
	sent     time.Duration
	arrivals []time.Duration
	// A late choice's plant suits one kind of victim. Those of one account are rivals.
	account, kind int

	// These are set when it runs. Groups and positions count from 1.
	round, group, position int
	ran                    time.Duration
	rejected               bool
}

// A run is one protocol under one attack.
type run struct {
	Scenario
	spec   protocol.Spec
	attack Attack
	timeline
	clocks clocks
	// honest nodes take victims in, and the adversary watches from lookouts.
	honest, lookouts []int

	txs     []protocol.Tx
	records []*record
	pending []int32
	races   []*race

	round int
	// opensAt is the round in which the latest batch runs.
	opensAt  int
	replicas []replica
	order    []int32
	tallies
}

// tallies are what is counted as the rounds go.
type tallies struct {
	groups, largestGroup  int
	stalled, stalledInRow int
	captured              int
	reportBytes           int64
}

// Run simulates a valid scenario.
func Run(s Scenario, spec protocol.Spec, attack Attack) (Result, error) {
	r, err := newRun(s, spec, attack)
	if err != nil {
		return Result{}, err
	}
	if err := r.play(); err != nil {
		return Result{}, err
	}
	return r.measure(), nil
}

func newRun(s Scenario, spec protocol.Spec, attack Attack) (*run, error) {
	var err error
	if s.Params, err = s.Resolve(spec); err != nil {
		return nil, err
	}
	r := &run{Scenario: s, spec: spec, attack: attack, clocks: s.clocks(), honest: s.honest(), lookouts: s.faulty()}
	if len(r.lookouts) == 0 {
		// An adversary with no stake still runs a node beside some validator.
		r.lookouts = []int{len(s.Validators) - 1}
	}
	for i, v := range r.honest {
		if s.Replicas == 0 || i < s.Replicas {
			r.replicas = append(r.replicas, replica{v, spec.New(s.Params)})
		}
	}
	r.scheduleTraffic(0)
	for i := range s.Races() {
		r.scheduleRace(i)
	}
	return r, nil
}

// Resolve gives a protocol's parameters in this scenario.
func (s Scenario) Resolve(spec protocol.Spec) (protocol.Params, error) {
	if s.Params.TotalPower, _ = s.Power(); s.Committee > 0 {
		s.Params.TotalPower = int64(s.Committee)
	}
	return spec.Resolve(s.Params)
}

func (r *run) play() error {
	for r.round = 1; r.stalledInRow < patience; r.round++ {
		r.runUntil(r.closeOf(r.round))
		output, err := r.decide()
		if err != nil {
			return fmt.Errorf("%s under %s, round %d: %w", r.spec.Name, r.attack.Name, r.round, err)
		}
		r.commit(output)
		if len(r.events) == 0 && len(r.pending) == 0 {
			break
		}
	}
	return nil
}

func (r *run) closeOf(round int) time.Duration { return time.Duration(round) * r.Round }

// scheduleTraffic sends the i-th background transaction after a random gap, and so on to the last.
func (r *run) scheduleTraffic(i int) {
	hash := protocol.Mix(r.Seed, forTx, uint64(i))
	r.at(r.now+exponential(scale(time.Second, 1/r.Load), forSend, hash), func() {
		j := journey{hash: hash, origin: int(protocol.Mix(forEntry, hash) % uint64(len(r.Validators))), at: r.now}
		r.send(j, &record{role: background, arrivals: r.arrivals(j)})
		if i+1 < r.Txs {
			r.scheduleTraffic(i + 1)
		}
	})
}

// send adds a transaction that its sender expects to make the journey.
func (r *run) send(j journey, rec *record) int32 {
	tx := protocol.Tx{Hash: j.hash, Key: int(protocol.Mix(forKey, j.hash) % keys), Hostile: rec.role == answer}
	if rec.race != nil {
		tx.Key = int(protocol.Mix(forKey, rec.race.hash) % keys)
	}
	if r.spec.ReadsPredictions {
		j.steady = true
		for v, at := range r.arrivals(j) {
			tx.PredictedMs = append(tx.PredictedMs, r.clocks.stampMs(v, at))
		}
	}
	id := int32(len(r.txs))
	rec.sent = j.at
	r.txs, r.records, r.pending = append(r.txs, tx), append(r.records, rec), append(r.pending, id)
	return id
}

func (r *run) commit(output protocol.Output) {
	if len(output.Groups)+len(output.Rejected) == 0 && slices.ContainsFunc(r.pending, r.isOverdue) {
		r.stalled, r.stalledInRow = r.stalled+1, r.stalledInRow+1
	} else {
		r.stalledInRow = 0
	}
	ran := r.closeOf(r.open(output.Groups))
	for _, group := range output.Groups {
		r.groups, r.largestGroup = r.groups+1, max(r.largestGroup, len(group))
		for _, tx := range group {
			r.order = append(r.order, tx)
			rec := r.records[tx]
			rec.round, rec.group, rec.position, rec.ran = r.round, r.groups, len(r.order), ran
			if rec.role == victim && !rec.race.recognised && !r.attack.ChoosesLate() {
				r.at(rec.ran, func() { r.answer(rec.race, r.lookouts[0]) })
			}
		}
	}
	for _, tx := range output.Rejected {
		r.records[tx].rejected = true
	}
	r.pending = slices.DeleteFunc(r.pending, func(tx int32) bool { return r.records[tx].position > 0 || r.records[tx].rejected })
}

// isOverdue says that every honest validator already had it a round ago.
func (r *run) isOverdue(tx int32) bool {
	return !slices.ContainsFunc(r.honest, func(v int) bool { return r.records[tx].arrivals[v] > r.now-r.Round })
}
