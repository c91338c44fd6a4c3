package block

import (
	"bytes"
	"slices"

	abci "github.com/cometbft/cometbft/abci/types"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Apply makes a decided block's changes to state, before its transactions run.
// It returns the queue, which Finish stores.
func (p *Plan) Apply(ctx sdk.Context, blockHash []byte) (state.Queue, error) {
	store, q := p.chain.Store, p.After
	if err := store.SetTerms(ctx, p.NextTerms(blockHash)); err != nil {
		return q, err
	}
	for _, beacon := range p.Beacons {
		if err := store.AddBeacon(ctx, beacon); err != nil {
			return q, err
		}
	}
	if q = p.countShut(q); p.overdue(q) {
		if err := store.Keys.Lose(ctx, state.Lock(q.Shut[0])); err != nil {
			return q, err
		}
		q.ShutBlocks, q.ShutBy = 0, nil
	}
	inUse := q.KeysInUse()
	if p.locking {
		inUse = append(inUse, p.keyID)
	}
	messages := p.Evidence.messages(func(ext *types.Extension) []byte { return ext.KeyMessage })
	return q, store.Keys.Advance(ctx, p.Params.Keyed(), messages, inUse)
}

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

// overdue reports whether the head batch's key is to be taken as lost. Over a
// third of the power includes an honest proposer, which would have opened it.
func (p *Plan) overdue(q state.Queue) bool {
	if len(q.Shut) == 0 || q.ShutBlocks < p.Params.RevealTimeout {
		return false
	}
	if lock := state.Lock(q.Shut[0]); !lock.Beacon && len(lock.Ciphertexts) == 0 {
		return false
	}
	var power int64
	for _, vote := range p.LastCommit.Votes {
		if contains(q.ShutBy, vote.Validator.Address) {
			power += vote.Validator.Power
		}
	}
	return 3*power > p.TotalPower()
}

func contains(addresses [][]byte, address []byte) bool {
	return slices.ContainsFunc(addresses, func(a []byte) bool { return bytes.Equal(a, address) })
}

// Finish stores the queue with the block's batch at its end. The results are
// those of Run; a carrier joins only if its own is a success.
func (p *Plan) Finish(ctx sdk.Context, q state.Queue, results []*abci.ExecTxResult) error {
	batch := types.Batch{Height: p.Height, KeyId: p.keyID, Shuffle: p.locking && p.Params.Shuffle}
	results = results[len(p.Opened):]
	for _, item := range p.Batch {
		switch {
		case !p.Queued:
		case !item.Carrier:
			batch.Entries = append(batch.Entries, types.Entry{Body: item.Body})
		default:
			if results[0].IsOK() {
				seal, err := p.chain.Reader.Seal(item.Tx)
				if err != nil {
					return err
				}
				batch.Entries = append(batch.Entries, types.Entry{Ciphertext: seal.Ciphertext, CarrierHash: item.Hash[:], GasLimit: seal.GasLimit})
			}
			results = results[1:]
		}
	}
	if len(batch.Entries) > 0 {
		batch.ChunkSize = p.chunking.Size(len(state.Lock(batch).Ciphertexts))
		q = q.Push(batch)
	}
	return p.chain.Store.SaveQueue(ctx, p.Queue, q)
}
