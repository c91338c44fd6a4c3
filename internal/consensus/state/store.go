// Package state is the module's store, and the views of it that ordering takes.
// Whatever checking a block needs is read key by key and never by iteration, so
// that an auditor can fetch the same state with proofs.
package state

import (
	"context"
	"errors"
	"time"

	cmtcrypto "github.com/cometbft/cometbft/proto/tendermint/crypto"
	lru "github.com/hashicorp/golang-lru/v2"

	"cosmossdk.io/collections"
	"cosmossdk.io/core/address"
	corestore "cosmossdk.io/core/store"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/chunkstore"
	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// BeaconsKept is for how many heights a beacon round stays in state.
const BeaconsKept = 1000

// Accounts is what the module needs of x/auth.
type Accounts interface {
	AddressCodec() address.Codec
	GetAccount(context.Context, sdk.AccAddress) sdk.AccountI
	SetAccount(context.Context, sdk.AccountI)
	ContainsUnorderedNonce(ctx sdk.Context, sender []byte, timeout time.Time) (bool, error)
}

// Staking is what the module needs of x/staking.
type Staking interface {
	keys.Staking
	GetPubKeyByConsAddr(context.Context, sdk.ConsAddress) (cmtcrypto.PublicKey, error)
}

// Store holds the collections. Their prefixes are a stored format; those from
// 0x10 belong to the deposits, from 0x20 to the duties, from 0x40 to the keys, and 0xFF to package chunkstore.
type Store struct {
	Accounts Accounts
	Staking  Staking
	Keys     *keys.Store
	Deposits *Deposits
	Duties   *Duties
	// These two are nil unless the application gives them.
	Jailer Jailer
	OnMiss MissHook
	// Installed says that the application has the ordering's ABCI handlers.
	Installed bool
	// Routes reports whether the application runs a type of message, and Selects
	// whether it gives messages selectors. Installing the handlers sets both.
	Routes  func(typeURL string) bool
	Selects bool
	// OnBatchEnd has the modules' hooks.
	OnBatchEnd []func(ctx sdk.Context, batch int64) error
	// Version1 makes the module start a chain as version 1 did, and claim that
	// version. It lets one binary run the blocks before an upgrade.
	Version1 bool

	params     collections.Item[types.Params]
	paramsFrom collections.Item[int64]
	terms      collections.Item[types.Terms]
	queue      collections.Item[types.Queue]
	batches    collections.Map[uint64, types.Batch]
	beacons    collections.Map[uint64, types.Beacon]
	version    collections.Item[uint32]
	policy     collections.Item[types.Policy]
	pool       collections.Item[types.ReportPool]
	stall      collections.Item[types.Stall]

	verified *lru.Cache[signature, struct{}]
}

// New builds the store's schema.
func New(cdc codec.BinaryCodec, service corestore.KVStoreService, accounts Accounts, staking Staking) (*Store, error) {
	sb := collections.NewSchemaBuilder(chunkstore.Service{Whole: service})
	s := &Store{
		Accounts:   accounts,
		Staking:    staking,
		Keys:       keys.NewStore(cdc, sb, staking),
		Deposits:   newDeposits(cdc, sb, accounts),
		Duties:     newDuties(cdc, sb),
		params:     collections.NewItem(sb, collections.NewPrefix(1), "params", codec.CollValue[types.Params](cdc)),
		paramsFrom: collections.NewItem(sb, collections.NewPrefix(2), "params_from", collections.Int64Value),
		terms:      collections.NewItem(sb, collections.NewPrefix(3), "terms", codec.CollValue[types.Terms](cdc)),
		queue:      collections.NewItem(sb, collections.NewPrefix(4), "queue", codec.CollValue[types.Queue](cdc)),
		batches:    collections.NewMap(sb, collections.NewPrefix(5), "batches", collections.Uint64Key, codec.CollValue[types.Batch](cdc)),
		beacons:    collections.NewMap(sb, collections.NewPrefix(6), "beacons", collections.Uint64Key, codec.CollValue[types.Beacon](cdc)),
		version:    collections.NewItem(sb, collections.NewPrefix(7), "rules_version", collections.Uint32Value),
		policy:     collections.NewItem(sb, collections.NewPrefix(8), "policy", codec.CollValue[types.Policy](cdc)),
		pool:       collections.NewItem(sb, collections.NewPrefix(9), "report_pool", codec.CollValue[types.ReportPool](cdc)),
		stall:      collections.NewItem(sb, collections.NewPrefix(10), "stall", codec.CollValue[types.Stall](cdc)),
	}
	s.verified, _ = lru.New[signature, struct{}](signaturesKept) // fails only for a size below one
	_, err := sb.Build()
	return s, err
}

// orZero reads an item that may never have been written.
func orZero[V any](ctx context.Context, item collections.Item[V]) (V, error) {
	value, err := item.Get(ctx)
	if errors.Is(err, collections.ErrNotFound) {
		err = nil
	}
	return value, err
}

// Params returns the parameters. Until an upgrade has initialised the module,
// everything is off.
func (s *Store) Params(ctx context.Context) (types.Params, error) {
	params, err := orZero(ctx, s.params)
	if params.ArrivalRule == "" {
		params = TurnedOff(types.DefaultParams())
	}
	return params, err
}

// TurnedOff is params with everything off.
func TurnedOff(params types.Params) types.Params {
	params.ArrivalRule, params.Shuffle, params.Blind = string(ordering.None), false, false
	return params
}

// ParamsFrom is the first height that the parameters order.
func (s *Store) ParamsFrom(ctx context.Context) (int64, error) { return orZero(ctx, s.paramsFrom) }

// SetParams stores parameters that apply from the given height.
func (s *Store) SetParams(ctx context.Context, params types.Params, from int64) error {
	return errors.Join(s.params.Set(ctx, params), s.paramsFrom.Set(ctx, from))
}

// Terms returns those of the latest block that had an envelope.
func (s *Store) Terms(ctx context.Context) (types.Terms, error) { return orZero(ctx, s.terms) }

// SetTerms replaces the terms.
func (s *Store) SetTerms(ctx context.Context, terms types.Terms) error {
	return s.terms.Set(ctx, terms)
}

// Pool returns the reports that are kept from blocks that ordered nothing.
func (s *Store) Pool(ctx context.Context) (types.ReportPool, error) { return orZero(ctx, s.pool) }

// SetPool replaces them.
func (s *Store) SetPool(ctx context.Context, pool types.ReportPool) error {
	return setOrRemove(ctx, s.pool, pool, len(pool.Heights) > 0)
}

func setOrRemove[V any](ctx context.Context, item collections.Item[V], value V, set bool) error {
	if set {
		return item.Set(ctx, value)
	}
	if stored, err := item.Has(ctx); err != nil || !stored {
		return err
	}
	return item.Remove(ctx)
}

// EndBatch runs the modules' hooks. One that fails is undone, and the block goes on.
func (s *Store) EndBatch(ctx sdk.Context, batch int64) {
	for _, hook := range s.OnBatchEnd {
		try(unmetered(ctx), "run a hook for the end of a batch", func(ctx sdk.Context) error { return hook(ctx, batch) })
	}
}

// Expire lets go of what has had its time. Call it before every block, with or without an envelope.
func (s *Store) Expire(ctx sdk.Context) error {
	policy, err := s.Policy(ctx)
	return errors.Join(err, s.Duties.expire(ctx, policy.DutyWindow()), s.expireDeposits(ctx))
}

// Beacon returns a round that is still kept.
func (s *Store) Beacon(ctx context.Context, round uint64) (types.Beacon, error) {
	beacon, err := s.beacons.Get(ctx, round)
	if errors.Is(err, collections.ErrNotFound) {
		err = types.ErrNoBeacon.Wrapf("height %d sealed no shuffled batch, or it has not opened yet, or it is over %d blocks old (then query at an earlier --height)", round, BeaconsKept)
	}
	return beacon, err
}

// AddBeacon stores a round and forgets the old ones.
func (s *Store) AddBeacon(ctx context.Context, beacon types.Beacon) error {
	if beacon.Round > BeaconsKept {
		if err := s.beacons.Clear(ctx, new(collections.Range[uint64]).EndInclusive(beacon.Round-BeaconsKept)); err != nil {
			return err
		}
	}
	return s.beacons.Set(ctx, beacon.Round, beacon)
}

// Validators counts the bonded validators. Checking a block counts its last
// commit instead.
func (s *Store) Validators(ctx context.Context) (n int, err error) {
	err = s.Staking.IterateLastValidatorPowers(ctx, func(sdk.ValAddress, int64) bool { n++; return false })
	return n, err
}
