package abci

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"runtime/debug"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/block"
)

// judged remembers the last block found valid. Prepare, Process, ExtendVote and
// FinalizeBlock all need its plan, and CometBFT may skip any but the last.
type judged struct {
	digest [sha256.Size]byte
	plan   *block.Plan
}

// judge returns a block's plan, or nil if it needs no envelope. The context must
// hold the state before the block.
func (n *Node) judge(ctx sdk.Context, h block.Header, entries [][]byte) (_ *block.Plan, err error) {
	defer n.recoverInto(&err)
	// How much is read depends on what is remembered, so it must not show on a shared meter.
	setting, err := n.chain.Setting(ctx.WithGasMeter(storetypes.NewInfiniteGasMeter()), h)
	if err != nil || !setting.Enveloped {
		return nil, err
	}
	return n.judgeIn(setting, entries)
}

func (n *Node) judgeIn(setting *block.Setting, entries [][]byte) (*block.Plan, error) {
	// A plan depends only on what the digest covers and on committed state, which
	// the height fixes. So a node that remembers gets what any other computes.
	digest, err := digestOf(setting.Header, entries)
	if err != nil {
		return nil, err
	}
	if digest != n.judged.digest {
		plan, err := setting.Check(entries)
		if err != nil {
			return nil, err
		}
		n.judged = judged{digest, plan}
	}
	return n.judged.plan, nil
}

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

// recoverInto turns a panic into an error. Nothing is known to panic, but
// BaseApp's own answers to one would halt the chain: it stops the node, or
// proposes a block with no envelope.
func (n *Node) recoverInto(err *error) {
	if cause := recover(); cause != nil {
		n.logger.Error("recovered from a panic", "panic", cause, "stack", string(debug.Stack()))
		*err = fmt.Errorf("panic: %v", cause)
	}
}
