package arrivals

import "github.com/fairorder/fairchain/internal/consensus/txinfo"

// maxCountedGas keeps the sum over a full log from overflowing.
const maxCountedGas = 1 << 44

// Load is the room that some transactions take, or that a block has.
type Load struct{ Gas, Bytes, Txs, Carriers int64 }

// Unlimited has room for anything.
var Unlimited = Load{1 << 61, 1 << 61, 1 << 61, 1 << 61}

// LoadOf is the room that one transaction takes.
func LoadOf(tx txinfo.Tx) Load {
	load := Load{Gas: int64(min(tx.Gas, maxCountedGas)), Bytes: int64(len(tx.Body)), Txs: 1}
	if tx.Carrier {
		load.Carriers = 1
	}
	return load
}

// Plus adds a multiple of another load.
func (a Load) Plus(times int64, b Load) Load {
	return Load{a.Gas + times*b.Gas, a.Bytes + times*b.Bytes, a.Txs + times*b.Txs, a.Carriers + times*b.Carriers}
}

// Fits reports whether no part of a is over the limit.
func (a Load) Fits(limit Load) bool { return a.capped(limit) == a }

func (a Load) capped(limit Load) Load {
	return Load{min(a.Gas, limit.Gas), min(a.Bytes, limit.Bytes), min(a.Txs, limit.Txs), min(a.Carriers, limit.Carriers)}
}

// Blocks is how many blocks of the given room it would fill.
func (a Load) Blocks(block Load) float64 {
	share := func(part, whole int64) float64 { return float64(part) / float64(max(whole, 1)) }
	return max(share(a.Gas, block.Gas), share(a.Bytes, block.Bytes), share(a.Txs, block.Txs), share(a.Carriers, block.Carriers))
}
