// Package plans remembers the last block found valid. PrepareProposal,
// ProcessProposal, ExtendVote and FinalizeBlock all need its plan, and CometBFT
// may skip any but the last.
package plans

import (
	"crypto/sha256"
	"encoding/binary"

	"cosmossdk.io/log/v2"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/node/panics"
)

// Cache is not safe for concurrent use.
type Cache struct {
	Chain  block.Chain
	Logger log.Logger

	digest [sha256.Size]byte
	plan   *block.Plan
}

// For returns a block's plan, or nil if it needs no envelope. The context must
// hold the state before the block.
func (c *Cache) For(ctx sdk.Context, h block.Header, entries [][]byte) (_ *block.Plan, err error) {
	defer panics.Recover(c.Logger, &err)
	// How much is read depends on what is remembered, so it must not show on a shared meter.
	env, err := c.Chain.Env(ctx.WithGasMeter(storetypes.NewInfiniteGasMeter()), h)
	if err != nil || !env.Enveloped {
		return nil, err
	}
	return c.Check(env, entries)
}

// Check is env.Check, remembered.
func (c *Cache) Check(env *block.Env, entries [][]byte) (*block.Plan, error) {
	// A plan depends only on what the digest covers and on committed state, which
	// the height fixes. So a node that remembers gets what any other computes.
	digest, err := digestOf(env.Header, entries)
	if err != nil {
		return nil, err
	}
	if digest != c.digest {
		plan, err := env.Check(entries)
		if err != nil {
			return nil, err
		}
		c.digest, c.plan = digest, plan
	}
	return c.plan, nil
}

// Clear forgets the plan, and so lets go of the state that it read.
func (c *Cache) Clear() { c.digest, c.plan = [sha256.Size]byte{}, nil }

func digestOf(h block.Header, entries [][]byte) (digest [sha256.Size]byte, err error) {
	commit, err := h.LastCommit.Marshal()
	numbers := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, uint64(h.Height)), uint64(h.Time.UnixNano()))
	sum := sha256.New()
	for _, part := range append([][]byte{numbers, h.Proposer, commit}, entries...) {
		sum.Write(binary.BigEndian.AppendUint64(nil, uint64(len(part))))
		sum.Write(part)
	}
	sum.Sum(digest[:0])
	return digest, err
}
