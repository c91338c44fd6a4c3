package mempool

import (
	"slices"

	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// retry gives the log back what failed on its sequence. An ante handler with nonces
// of its own has its own error for that, so there the sequences have to tell.
func (m *Mempool) retry(reader stateReader, b Committed) {
	wrong, run := sdkerrors.ErrWrongSequence, b.Plan.Run()
	ranEarly := func(int) bool { return false }
	if m.chain.Reader.Signers != nil {
		ranEarly = earlyIn(run, reader)
	}
	for i, item := range run {
		result := b.Results[i]
		if result.Codespace == wrong.Codespace() && result.Code == wrong.ABCICode() || result.IsErr() && ranEarly(i) {
			m.log.Retry(reader, item.Tx)
		}
	}
}

// earlyIn returns a test for an entry whose predecessor is still unused, or came later in the block.
func earlyIn(run []*block.Item, reader stateReader) func(index int) bool {
	last := map[txinfo.Slot]int{}
	for i, item := range run {
		for _, slot := range item.Slots {
			last[slot] = i
		}
	}
	return func(i int) bool {
		slots := run[i].Slots
		return slices.ContainsFunc(slots[:min(len(slots), freeSigners)], func(slot txinfo.Slot) bool {
			if slot.Unordered || slot.Number == 0 {
				return false
			}
			slot.Number--
			return !reader.Used(slot) || last[slot] > i
		})
	}
}
