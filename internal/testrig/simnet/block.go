package simnet

import (
	abci "github.com/cometbft/cometbft/abci/types"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/cosmos/gogoproto/proto"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Block is a decided block.
type Block struct {
	*Proposal
	// Votes are those on this block, by position. An absent one is nil.
	Votes  []*Vote
	Result *abci.ResponseFinalizeBlock

	voters  *cmttypes.ValidatorSet
	index   map[txinfo.Hash]int
	summary []*types.EventBlock
}

// Power is that of the validator at a position in Votes.
func (b *Block) Power(position int) int64 { return b.voters.Validators[position].VotingPower }

// BlockAt is the block of a height.
func (net *Network) BlockAt(height int64) *Block { return net.Blocks[height-net.genesis.InitialHeight] }

// Events decodes a block's typed events of one kind, such as *types.EventDropped.
func Events[E proto.Message](b *Block) (events []E) {
	var kind E
	lists := [][]abci.Event{b.Result.Events}
	for _, result := range b.Result.TxResults {
		lists = append(lists, result.Events)
	}
	for _, list := range lists {
		for _, event := range list {
			if event.Type == proto.MessageName(kind) {
				parsed, err := sdk.ParseTypedEvent(withoutMode(event))
				b.net.must(err, event.Type)
				events = append(events, parsed.(E))
			}
		}
	}
	return events
}

// withoutMode takes out the attribute that BaseApp adds to a block's own events, which is not JSON.
func withoutMode(event abci.Event) abci.Event {
	if last := len(event.Attributes) - 1; last >= 0 && event.Attributes[last].Key == "mode" {
		event.Attributes = event.Attributes[:last]
	}
	return event
}

// Summary is the envelope's own event. It is nil in a block with no envelope.
func (b *Block) Summary() *types.EventBlock {
	if b.summary == nil {
		b.summary = append(Events[*types.EventBlock](b), nil)
	}
	return b.summary[0]
}

// Place is one appearance of a transaction.
type Place struct {
	Height int64
	Index  int
	Result *abci.ExecTxResult
}

// Before reports whether p comes earlier in the chain than q.
func (p Place) Before(q Place) bool {
	return p.Height < q.Height || p.Height == q.Height && p.Index < q.Index
}

// Places lists the blocks in which a transaction appears.
func (net *Network) Places(tx []byte) (places []Place) {
	hash := txinfo.Sum(tx)
	for _, b := range net.Blocks {
		if b.index == nil {
			b.index = map[txinfo.Hash]int{}
			for i, entry := range b.Txs {
				b.index[txinfo.Sum(entry)] = i
			}
		}
		if i, ok := b.index[hash]; ok {
			places = append(places, Place{b.Height, i, b.Result.TxResults[i]})
		}
	}
	return places
}

// Find gives a transaction's last appearance.
func (net *Network) Find(tx []byte) (Place, bool) {
	if places := net.Places(tx); len(places) > 0 {
		return places[len(places)-1], true
	}
	return Place{}, false
}

// Dropped gives the reason for which a block dropped a transaction or what a
// carrier held. It is empty if none did.
func (net *Network) Dropped(tx []byte) (reason string) {
	hash := txinfo.Hex(txinfo.Sum(tx))
	for _, b := range net.Blocks {
		for _, event := range Events[*types.EventDropped](b) {
			if event.TxHash == hash || event.CarrierHash == hash {
				reason = event.Reason
			}
		}
	}
	return reason
}
