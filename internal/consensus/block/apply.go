package block

import (
	abci "github.com/cometbft/cometbft/abci/types"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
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
	if p.Rules.PoolReports {
		if err := store.SetPool(ctx, p.nextPool()); err != nil {
			return q, err
		}
	}
	if p.Rules.Classes {
		if err := store.SetStall(ctx, p.nextStall()); err != nil {
			return q, err
		}
	}
	if p.Rules.Duties {
		if err := p.recordMisses(ctx); err != nil {
			return q, err
		}
	}
	q, err := p.loseKeys(ctx, p.countShut(q))
	if err != nil {
		return q, err
	}
	inUse := q.KeysInUse()
	if p.locking {
		inUse = append(inUse, p.keyID)
	}
	messages := p.Evidence.messages(func(ext *types.Extension) []byte { return ext.KeyMessage })
	return q, store.Keys.Advance(ctx, p.Params.Keyed(), messages, inUse)
}

// Finish stores the queue with the block's batch at its end. The results are
// those of Run; an SDK carrier joins only if its own is a success.
func (p *Plan) Finish(ctx sdk.Context, q state.Queue, results []*abci.ExecTxResult) (err error) {
	batch := types.Batch{Height: p.Height, KeyId: p.keyID, Shuffle: p.locking && p.Params.Shuffle && len(p.Batch) > 0}
	if p.Rules.Origins {
		batch.TimeMs = p.Time.UnixMilli()
	}
	results = results[len(p.Opened):]
	var light []txinfo.Tx
	for _, item := range p.Taken() {
		if !p.Queued {
			break
		}
		if item.SDKCarrier() {
			failed := !results[0].IsOK()
			if results = results[1:]; failed {
				continue
			}
		}
		entry, err := p.entry(item)
		if err != nil {
			return err
		}
		if batch.Entries = append(batch.Entries, entry); entry.Light {
			light = append(light, item.Tx)
		}
	}
	deposits := p.chain.Store.Deposits
	if batch.Fees, err = deposits.Charge(ctx, light); err != nil {
		return err
	}
	// Only now, so that no transaction ahead of a batch can see what that paid.
	for _, opened := range p.Queue.Shut[:len(p.unlocks)] {
		deposits.PayFees(ctx, opened.Fees)
	}
	if len(batch.Entries) > 0 {
		batch.ChunkSize = p.chunking.Size(len(state.Lock(batch).Ciphertexts))
		q = q.Push(batch)
	}
	return p.chain.Store.SaveQueue(ctx, p.Queue, q)
}

// entry is a transaction's form in a shut batch.
func (p *Plan) entry(item *Item) (types.Entry, error) {
	entry := types.Entry{Skipped: item.Origin.Skipped, Light: item.Light != nil}
	if p.Rules.Origins {
		entry.AgreedMs = item.Origin.AgreedMs
	}
	if !item.Carrier {
		entry.Body = item.Body
		return entry, nil
	}
	seal, err := p.chain.Reader.Seal(item.Tx)
	entry.Ciphertext, entry.CarrierHash, entry.GasLimit = seal.GetCiphertext(), item.Hash[:], seal.GetGasLimit()
	return entry, err
}
