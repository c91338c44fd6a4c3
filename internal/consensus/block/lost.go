package block

import (
	"bytes"
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/state"
)

// replacedKeyBlocks is how long a batch waits for a replaced key that is plainly short of shares.
const replacedKeyBlocks = 5

// countShut notes that this proposer left the head batch shut.
func (p *Plan) countShut(q state.Queue) state.Queue {
	if len(q.Shut) == 0 || len(q.Open) > 0 || len(p.unlocks) > 0 {
		return q
	}
	// Shares are in no vote until the block after the one that seals a batch, and
	// gossip leaves no evidence that this proposer had them.
	if q.ShutBlocks++; q.ShutBlocks == 1 {
		return q
	}
	before := append(slices.Clone(q.ShutBy), p.Proposer)
	q.ShutBy = nil
	for _, vote := range p.LastCommit.Votes {
		if contains(before, vote.Validator.Address) {
			q.ShutBy = append(q.ShutBy, vote.Validator.Address)
		}
	}
	return q
}

// loseKeys gives up the keys for want of which the head batch has stayed shut.
// Anyone can add a ciphertext for a replaced key, so that must not cost the live one.
func (p *Plan) loseKeys(ctx sdk.Context, q state.Queue) (state.Queue, error) {
	// An honest proposer would have opened it.
	if len(q.Shut) == 0 || q.ShutBlocks < min(replacedKeyBlocks, p.Params.RevealTimeout) || !state.IncludeHonest(q.ShutBy, p.LastCommit.Votes) {
		return q, nil
	}
	lock, overdue := state.Lock(q.Shut[0]), q.ShutBlocks >= p.Params.RevealTimeout
	var replaced, lost []uint64
	if p.Rules.LoseOldKeysFirst {
		var err error
		if replaced, lost, err = p.chain.Store.Keys.Replaced(ctx, lock, p.Shares(q.Head)); err != nil {
			return q, err
		}
	}
	if len(lost) == 0 && overdue {
		if lost = replaced; len(lost) == 0 {
			lost = lock.KeyIDs()
		}
	}
	if len(lost) > 0 {
		q.ShutBlocks, q.ShutBy = 0, nil
	}
	return q, p.chain.Store.Keys.Lose(ctx, lost)
}

func contains(addresses [][]byte, address []byte) bool {
	return slices.ContainsFunc(addresses, func(a []byte) bool { return bytes.Equal(a, address) })
}
