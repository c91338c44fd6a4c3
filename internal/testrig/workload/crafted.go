package workload

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// A Craft makes evidence in which no report is longer than entries. All but the
// first two dictate every report, which takes control of what honest validators receive.
type Craft struct {
	Name     string
	Evidence func(powers []int64, entries int, seed uint64) ordering.Evidence
}

// Crafts lists the costly shapes. A benchmark of the worst case takes the slowest.
func Crafts() []Craft {
	return []Craft{
		{"junk", craft(junk)},
		{"liars", craft(liars)},
		{"cycle", craft(cycle)},
		{"random", craft(shuffled)},
		{"layers", craft(layers)},
		{"halves", craft(halves)},
		{"scattered", craft(scattered)},
	}
}

// A seat is one validator's part in a craft.
type seat struct {
	index, entries int
	// from and to bound its share of the power, within 0 to 1.
	from, to float64
	random   *rand.Rand
}

func craft(list func(seat) []int32) func([]int64, int, uint64) ordering.Evidence {
	return func(powers []int64, entries int, seed uint64) ordering.Evidence {
		var evidence ordering.Evidence
		for _, power := range powers {
			evidence.TotalPower += power
		}
		s := seat{entries: entries, random: rand.New(rand.NewPCG(seed, 0))}
		for i, power := range powers {
			s.index, s.from, s.to = i, s.to, s.to+float64(power)/float64(evidence.TotalPower)
			// Times all over the range, and cutoffs that differ, cost median most.
			report := ordering.Report{Power: power, Txs: list(s), CutoffMs: math.MaxInt64 - int64(i)}
			for _, tx := range report.Txs {
				report.TimesMs = append(report.TimesMs, int64(s.random.Uint64()))
				evidence.TxCount = max(evidence.TxCount, int(tx)+1)
			}
			evidence.Reports = append(evidence.Reports, report)
		}
		renumber(evidence, s.random.Perm(evidence.TxCount))
		return evidence
	}
}

func renumber(evidence ordering.Evidence, numbers []int) {
	for _, report := range evidence.Reports {
		for i, tx := range report.Txs {
			report.Txs[i] = int32(numbers[tx])
		}
	}
}

func (s seat) shuffle(txs []int32) []int32 {
	s.random.Shuffle(len(txs), func(i, j int) { txs[i], txs[j] = txs[j], txs[i] })
	return txs
}

// junk has the smallest validators, under a third of the power, each fill a
// report with transactions that nobody else names.
func junk(s seat) []int32 {
	txs := count(s.entries)
	for i := range txs {
		if s.from > 0.67 {
			txs[i] += int32(s.index * s.entries)
		}
	}
	return txs
}

// liars is the most that the same validators can do alone: the honest ones see
// a busy wide network, and the liars contest every pair.
func liars(s seat) []int32 {
	const spread = 150
	txs, arrival := count(s.entries), make([]int, s.entries)
	if s.from > 0.67 {
		return s.shuffle(txs)
	}
	for tx := range arrival {
		arrival[tx] = tx + s.random.IntN(spread)
	}
	slices.SortStableFunc(txs, func(a, b int32) int { return arrival[a] - arrival[b] })
	return txs
}

// cycle starts each report at another point of one giant ring.
func cycle(s seat) []int32 {
	txs, start := count(s.entries), int(s.from*float64(s.entries))
	return slices.Concat(txs[start:], txs[:start])
}

// shuffled gives each validator an order of its own.
func shuffled(s seat) []int32 { return s.shuffle(count(s.entries)) }

// layers makes the heaviest quarter of all pairs imply no other, so that ranked
// pairs must lock them one by one. Two more transactions tie all into one group.
func layers(s seat) []int32 {
	txs := count(s.entries)
	rest := txs[min(2, len(txs)):]
	s.shuffle(rest[:len(rest)/2])
	s.shuffle(rest[len(rest)/2:])
	if s.from > 0.9 {
		slices.Reverse(rest)
	}
	start := min(int(3*s.from), 2, len(txs))
	return slices.Concat(txs[start:], txs[:start])
}

// halves makes twice as many transactions due as a report holds, in one group.
// Each is known to about half of the power, which puts it ahead of one of two
// others that three quarters know.
func halves(s seat) []int32 {
	const solids = 2
	share := max(s.entries-solids, 0)
	half, txs := int(2*s.from), count(share)
	for i := range txs {
		txs[i] += int32(solids + half*share)
	}
	s.shuffle(txs)
	own, other := int32(half), int32(1-half)
	if 2*s.from-float64(half) < 0.6 {
		return append(txs, own, other)[:min(share+solids, s.entries)]
	}
	return append(txs, own)
}

// scattered gives each transaction to a random two fifths of the validators, so
// that two and a half times as many are candidates as a report holds, and few
// pairs have an edge. Solid ones at the end of 70% of the reports make them due.
func scattered(s seat) []int32 {
	solids := s.entries / 50
	share := s.entries - solids
	txs := s.shuffle(count(share * 5 / 2))[:share]
	for i := range solids {
		if s.random.Float64() < 0.7 {
			txs = append(txs, int32(share*5/2+i))
		}
	}
	return txs
}
