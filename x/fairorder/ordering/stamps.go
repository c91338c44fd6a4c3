package ordering

// A stamp is one report's time for one candidate.
type stamp struct {
	timeMs        int64
	place, report int32
}

// sortedStamps lists the stamps that count, earliest first. One past its own
// report's cutoff never does: by then the report has left A(t).
func sortedStamps(e Evidence, places []int32, horizonMs int64) []stamp {
	count := 0
	for _, r := range e.Reports {
		count += len(r.Txs)
	}
	stamps := make([]stamp, 0, count)
	for report, r := range e.Reports {
		for i, tx := range r.Txs {
			if places[tx] >= 0 && r.TimesMs[i] <= min(r.CutoffMs, horizonMs) {
				stamps = append(stamps, stamp{r.TimesMs[i], places[tx], int32(report)})
			}
		}
	}
	return radixSort(stamps)
}

// radixSort takes linear time whatever the times are, and one or two passes
// when they are honest: several times faster than a comparison sort.
func radixSort(stamps []stamp) []stamp {
	const digitBits = 11
	if len(stamps) == 0 {
		return nil
	}
	earliest, latest := stamps[0].timeMs, stamps[0].timeMs
	for _, s := range stamps {
		earliest, latest = min(earliest, s.timeMs), max(latest, s.timeMs)
	}
	spare := make([]stamp, len(stamps))
	// A difference of two times may wrap, and is then right as an unsigned number.
	for shift := 0; uint64(latest-earliest)>>shift > 0; shift += digitBits {
		digit := func(s stamp) uint64 { return uint64(s.timeMs-earliest) >> shift % (1 << digitBits) }
		var next [1 << digitBits]int
		for _, s := range stamps {
			next[digit(s)]++
		}
		start := 0
		for d, count := range next {
			next[d], start = start, start+count
		}
		for _, s := range stamps {
			spare[next[digit(s)]] = s
			next[digit(s)]++
		}
		stamps, spare = spare, stamps
	}
	return stamps
}
