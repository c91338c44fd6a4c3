package mempool

import (
	"github.com/cosmos/cosmos-sdk/store/v2/cachekv"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// effects are what an ante handler writes beyond fees, sequences and nonces. IBC's,
// for one, marks a packet as received, and updates the client that proves the next.
type effects []effect

type effect struct {
	store      storetypes.StoreKey
	key, value []byte // a nil value deletes
}

func (all effects) applyTo(stores storetypes.MultiStore) {
	for _, e := range all {
		if e.value == nil {
			stores.GetKVStore(e.store).Delete(e.key)
		} else {
			stores.GetKVStore(e.store).Set(e.key, e.value)
		}
	}
}

func holdsEffects(key storetypes.StoreKey) bool {
	switch key.Name() {
	case authtypes.StoreKey, banktypes.StoreKey, "feegrant", types.StoreKey: // x/feegrant is a Go module of its own in older SDKs
		return false
	}
	_, lasting := key.(*storetypes.KVStoreKey)
	return lasting
}

// trial is the state for one run of an ante handler. It takes accounts and coins
// from one state, and the stores that hold effects from another. It changes neither
// until told to.
type trial struct {
	storetypes.MultiStore
	keepFees func()

	rest    storetypes.MultiStore
	opened  map[storetypes.StoreKey]storetypes.KVStore
	effects effects
}

func newTrial(fees, rest sdk.Context) (sdk.Context, *trial) {
	ctx, write := branch(fees)
	t := &trial{MultiStore: ctx.MultiStore(), keepFees: write, rest: rest.MultiStore()}
	return ctx.WithMultiStore(t), t
}

// readEffects reports whether other transactions' effects could have changed the outcome.
func (t *trial) readEffects() bool { return t != nil && len(t.opened) > 0 }

func (t *trial) hasEffects() bool { return t != nil && len(t.effects) > 0 }

func (t *trial) GetKVStore(key storetypes.StoreKey) storetypes.KVStore {
	if !holdsEffects(key) {
		return t.MultiStore.GetKVStore(key)
	}
	if t.opened == nil {
		t.opened = map[storetypes.StoreKey]storetypes.KVStore{}
	}
	if t.opened[key] == nil {
		t.opened[key] = recorder{KVStore: cachekv.NewStore(t.rest.GetKVStore(key)), store: key, effects: &t.effects}
	}
	return t.opened[key]
}

func (t *trial) GetStore(key storetypes.StoreKey) storetypes.Store {
	if holdsEffects(key) {
		return t.GetKVStore(key)
	}
	return t.MultiStore.GetStore(key)
}

// CacheMultiStore is for an ante handler that branches its own state.
func (t *trial) CacheMultiStore() storetypes.CacheMultiStore {
	fees := t.MultiStore.CacheMultiStore()
	return innerTrial{&trial{MultiStore: fees, keepFees: fees.Write, rest: t}}
}

type innerTrial struct{ *trial }

func (t innerTrial) Write() {
	t.keepFees()
	t.effects.applyTo(t.rest)
	t.effects = nil
}

// recorder notes the writes to one store.
type recorder struct {
	storetypes.KVStore
	store   storetypes.StoreKey
	effects *effects
}

func (r recorder) Set(key, value []byte) {
	r.KVStore.Set(key, value)
	*r.effects = append(*r.effects, effect{store: r.store, key: key, value: value})
}

func (r recorder) Delete(key []byte) {
	r.KVStore.Delete(key)
	*r.effects = append(*r.effects, effect{store: r.store, key: key})
}

func (r recorder) CacheWrap() storetypes.CacheWrap { return cachekv.NewStore(r) }
