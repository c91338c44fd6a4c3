package protocol

import (
	"cmp"
	"slices"
)

var helixSpec = Spec{Name: "helix", Family: Random, Model: true, ReadsReports: true, Needs: "a public seed", New: stateless(helix)}

// helix has the leader take its lowest values of H(seed, tx). A validator
// accepts a block that holds half of its own lowest, and over two thirds must.
// Helix's encryption is left out, to show the selection alone.
func helix(p Params, round Round) Output {
	block := lowest(p, round, round.Pool)
	inBlock := map[int32]bool{}
	for _, tx := range block {
		inBlock[tx] = true
	}
	var accepting int64
	for _, r := range round.Reports {
		own := lowest(p, round, r.Txs)
		if size := len(own); 2*len(slices.DeleteFunc(own, func(tx int32) bool { return !inBlock[tx] })) >= size {
			accepting += r.Power
		}
	}
	if accepting < p.quorum() {
		return Output{}
	}
	return inSequence(block)
}

func lowest(p Params, round Round, txs []int32) []int32 {
	sorted := slices.SortedFunc(slices.Values(txs), func(a, b int32) int {
		return cmp.Compare(helixHash(round.Seed, round.Txs[a]), helixHash(round.Seed, round.Txs[b]))
	})
	return sorted[:min(len(sorted), p.BlockTxs)]
}

func helixHash(seed uint64, tx Tx) uint64 { return Mix(seed, tx.Hash, tx.Nonce) }

// Grind gives the best of so many nonces for a round whose seed is public.
func Grind(seed uint64, tx Tx, tries uint64) uint64 {
	best := tx
	for tx.Nonce = 0; tx.Nonce < tries; tx.Nonce++ {
		if helixHash(seed, tx) < helixHash(seed, best) {
			best = tx
		}
	}
	return best.Nonce
}
