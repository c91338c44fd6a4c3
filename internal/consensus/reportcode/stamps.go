package reportcode

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// A roster may end with its proposer's stamps, from which a compact report then
// only says how far its own are. They lie in entries that no transaction has for
// its hash, so whatever carries or stores a roster needs to know nothing of them.
// Such an entry is a mark, its number, and a piece of the stamps' bits.
const (
	stampsMark = "\x00fs\x01"
	pieceBytes = len(Hash{}) - len(stampsMark) - 2
)

// StampEntries gives the entries that follow a roster's hashes, whose stamps these are.
func StampEntries(timesMs []int64) (entries []Hash) {
	var w bitWriter
	w.stamps(timesMs)
	for piece := range slices.Chunk(w.done(), pieceBytes) {
		var entry Hash
		copy(entry[:], append(binary.BigEndian.AppendUint16([]byte(stampsMark), uint16(len(entries))), piece...))
		entries = append(entries, entry)
	}
	return entries
}

// Stamps reads those of a roster, if it has any. They may be false, which can
// only make a report longer.
func Stamps(roster []Hash) []int64 {
	if len(roster) == 0 {
		return nil
	}
	pieces := 1 + int(binary.BigEndian.Uint16(roster[len(roster)-1][len(stampsMark):]))
	if pieces > len(roster) {
		return nil
	}
	var in bitReader
	for _, entry := range roster[len(roster)-pieces:] {
		if !bytes.HasPrefix(entry[:], []byte(stampsMark)) {
			return nil
		}
		in.in = append(in.in, entry[len(entry)-pieceBytes:]...)
	}
	return in.stamps(len(roster) - pieces)
}

func (w *bitWriter) stamps(timesMs []int64) {
	if w.code(uint64(len(timesMs)), 6); len(timesMs) == 0 {
		return
	}
	delays, lastMs := make([]int64, len(timesMs)-1), clampTime(timesMs[0], 0)
	w.write(uint64(lastMs), timeBits)
	for i, ms := range timesMs[1:] {
		ms = clampTime(ms, lastMs)
		delays[i], lastMs = ms-lastMs, ms
	}
	w.numbers(delays)
}

func (r *bitReader) stamps(limit int) []int64 {
	count := r.atMost(min(limit, MaxTxs), 6)
	if count == 0 {
		return nil
	}
	timesMs := []int64{int64(r.read(timeBits))}
	for i, delay := range r.numbers(count - 1) {
		timesMs = append(timesMs, r.time(timesMs[i]+delay))
	}
	if r.failed {
		return nil
	}
	return timesMs
}
