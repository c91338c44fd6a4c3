package check

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"slices"
)

// shuffle is Fisher-Yates on the beacon's draws, after which each sender's
// transactions fill that sender's places by sequence. It rejects no draw: for
// so short a list, one in 2^50 would be.
func shuffle(entries []entry, seed [32]byte) []entry {
	const tag = "fairchain/v1/shuffle"
	out, number := slices.Clone(entries), binary.BigEndian.AppendUint64
	prefix := number(append(number(append(number(nil, uint64(len(tag))), tag...), 32), seed[:]...), 8)
	for i, draws := len(out)-1, uint64(0); i > 0; i, draws = i-1, draws+1 {
		draw := sha256.Sum256(number(prefix, draws))
		j := binary.BigEndian.Uint64(draw[:]) % uint64(i+1)
		out[i], out[j] = out[j], out[i]
	}
	bySequence := slices.DeleteFunc(slices.Clone(out), func(e entry) bool { return e.junk || e.slots[0].nonce })
	slices.SortStableFunc(bySequence, func(a, b entry) int { return cmp.Compare(a.slots[0].number, b.slots[0].number) })
	for i, e := range out {
		if !e.junk && !e.slots[0].nonce {
			next := slices.IndexFunc(bySequence, func(o entry) bool { return o.slots[0].signer == e.slots[0].signer })
			out[i] = bySequence[next]
			bySequence = slices.Delete(bySequence, next, next+1)
		}
	}
	return out
}
