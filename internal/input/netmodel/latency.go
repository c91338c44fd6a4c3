// Package netmodel describes a validator set's stake and the delays between
// its members, and generates both so that localnet, the lab and the benchmarks
// run with no data files. The generated values are a model, not measurements.
package netmodel

import "time"

// Latency holds the one-way delays between regions.
type Latency struct {
	Regions []string
	// OneWay[i][j] is the delay from region i to region j. The diagonal is the
	// delay between two machines in one region.
	OneWay [][]time.Duration
}

// Region places the validators in the regions in turn.
func (l Latency) Region(validator int) int {
	return validator % len(l.Regions)
}

// Between gives the one-way delay from one validator to another.
func (l Latency) Between(from, to int) time.Duration {
	if from == to {
		return 0
	}
	return l.OneWay[l.Region(from)][l.Region(to)]
}

// Uniform is a network in which every validator is the same delay from every other.
func Uniform(delay time.Duration) Latency {
	return Latency{Regions: []string{"everywhere"}, OneWay: [][]time.Duration{{delay}}}
}
