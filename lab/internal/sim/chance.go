package sim

import (
	"math"
	"time"

	"github.com/fairorder/fairchain/lab/internal/protocol"
)

// Each random choice is a hash of the seed, its purpose and its subject. With
// one stream, a protocol that sent one more transaction would shift every later draw.
const (
	forFaulty uint64 = iota
	forGraph
	forSkew
	forJitter
	forTx
	forVictim
	forSend
	forEntry
	forKey
	forLeader
	forSeat
	forReport
	forSeed
	forBeacon
	forKind
	forGuess
)

// uniform turns a hash into a number from 0 up to 1.
func uniform(values ...uint64) float64 {
	return float64(protocol.Mix(values...)>>11) / (1 << 53)
}

func exponential(mean time.Duration, values ...uint64) time.Duration {
	return scale(mean, -math.Log(1-uniform(values...)))
}

func scale(d time.Duration, factor float64) time.Duration { return time.Duration(float64(d) * factor) }

// pick chooses among validators with equal chances.
func pick(among []int, values ...uint64) int {
	return among[protocol.Mix(values...)%uint64(len(among))]
}

// byStake chooses a validator with a chance in proportion to its power.
func (s Scenario) byStake(values ...uint64) int {
	total, _ := s.Power()
	ticket := min(int64(uniform(values...)*float64(total)), total-1)
	v := 0
	for ; ticket >= s.Validators[v].Power; v++ {
		ticket -= s.Validators[v].Power
	}
	return v
}
