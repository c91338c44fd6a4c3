package sim

import (
	"math"
	"slices"
	"time"
)

// never is the arrival time of what has not been sent. It leaves room to add to.
const never = time.Duration(math.MaxInt64 / 4)

// A journey is how one transaction enters the network.
type journey struct {
	hash   uint64
	origin int
	at     time.Duration
	// hostile has the adversary's speed, and enters a peer graph at every faulty node.
	hostile bool
	// relayHold is how long faulty nodes take to pass it on.
	relayHold time.Duration
	// steady leaves out the jitter, as a sender's prediction must.
	steady bool
}

// arrivals gives when the transaction first reaches each validator.
func (s *Scenario) arrivals(j journey) []time.Duration {
	at := slices.Repeat([]time.Duration{never}, len(s.Validators))
	at[j.origin] = j.at
	for v, validator := range s.Validators {
		if v != j.origin && (s.Peers == nil || j.hostile && validator.Faulty) {
			at[v] = j.at + s.hop(j, j.origin, v)
		}
	}
	if s.Peers != nil {
		s.flood(j, at)
	}
	return at
}

// flood is Dijkstra's algorithm.
func (s *Scenario) flood(j journey, at []time.Duration) {
	relayed := make([]bool, len(at))
	for range at {
		from := slices.Index(relayed, false)
		for v := from; v < len(at); v++ {
			if !relayed[v] && at[v] < at[from] {
				from = v
			}
		}
		relayed[from] = true
		for _, to := range s.Peers[from] {
			if relayed[to] {
				continue
			}
			delay := s.hop(j, from, to)
			if s.Validators[from].Faulty {
				delay += j.relayHold
			}
			at[to] = min(at[to], at[from]+delay)
		}
	}
}

func (s *Scenario) hop(j journey, from, to int) time.Duration {
	delay := s.Latency.Between(from, to)
	if j.hostile && (s.Peers == nil || s.Validators[from].Faulty) {
		delay = scale(delay, 1/s.Attacker.Speed)
	}
	if j.steady {
		return delay
	}
	return delay + exponential(s.Jitter, forJitter, j.hash, uint64(from*MaxValidators+to))
}

// clocks holds how far each validator's clock is off.
type clocks []time.Duration

func (s *Scenario) clocks() clocks {
	c := make(clocks, len(s.Validators))
	for v := range c {
		c[v] = scale(s.Skew, 2*uniform(s.Seed, forSkew, uint64(v))-1)
	}
	return c
}

// stampMs reads a validator's clock. The hour keeps every reading positive.
func (c clocks) stampMs(v int, at time.Duration) int64 { return (time.Hour + at + c[v]).Milliseconds() }
