// Package keys is the life of threshold keys on the chain: making them through
// vote extensions, admitting ciphertexts, opening batches, and erasing them.
//
// A Store is deterministic, holds no secret, and no payload can make it fail or
// panic. One validator's side, with its secrets, is package keyholder.
//
// While under a third of the stake is faulty, a key gets made and its batches
// open. No set with half of the stake or less can open anything on its own.
package keys

import (
	"context"
	"errors"

	"cosmossdk.io/collections"
	"cosmossdk.io/core/address"
	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/fairorder/fairchain/internal/crypto/sealing"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Staking is what the store needs of x/staking's keeper.
type Staking interface {
	ValidatorAddressCodec() address.Codec
	IterateLastValidatorPowers(ctx context.Context, visit func(operator sdk.ValAddress, power int64) (stop bool)) error
	GetValidatorByConsAddr(ctx context.Context, addr sdk.ConsAddress) (stakingtypes.Validator, error)
	ValidatorByHistoricalConsAddr(ctx context.Context, addr sdk.ConsAddress) (stakingtypes.Validator, error) // SDK 0.55+
}

// A Message comes from one signed vote extension of the previous height. Its
// payload may be any bytes at all.
type Message struct {
	Validator sdk.ConsAddress
	Payload   []byte
}

// Store is the keys' part of the module's state, under the prefixes 0x40 to 0x7f.
type Store struct {
	staking Staking
	cache   cache

	index      collections.Item[types.KeyIndex]
	keys       collections.Map[uint64, types.Key]
	committees collections.Map[uint64, types.KeyCommittee]

	// These three exist only during an attempt.
	attempt collections.Item[types.KeyAttempt]
	parts   collections.Map[collections.Pair[uint32, uint32], []byte] // of dealings, by seat and offset
	sum     collections.Item[[]byte]                                  // of the qualified dealers' commitments
}

// NewStore adds the keys' collections to the module's schema.
func NewStore(cdc codec.BinaryCodec, sb *collections.SchemaBuilder, staking Staking) *Store {
	prefix := collections.NewPrefix[int]
	seatAndOffset := collections.PairKeyCodec(collections.Uint32Key, collections.Uint32Key)
	return &Store{
		staking:    staking,
		cache:      cache{ciphertexts: sealing.NewMemory()},
		index:      collections.NewItem(sb, prefix(0x40), "key_index", codec.CollValue[types.KeyIndex](cdc)),
		keys:       collections.NewMap(sb, prefix(0x41), "keys", collections.Uint64Key, codec.CollValue[types.Key](cdc)),
		committees: collections.NewMap(sb, prefix(0x42), "key_committees", collections.Uint64Key, codec.CollValue[types.KeyCommittee](cdc)),
		attempt:    collections.NewItem(sb, prefix(0x43), "key_attempt", codec.CollValue[types.KeyAttempt](cdc)),
		parts:      collections.NewMap(sb, prefix(0x44), "key_dealing_parts", seatAndOffset, collections.BytesValue),
		sum:        collections.NewItem(sb, prefix(0x45), "key_commitment_sum", collections.BytesValue),
	}
}

// Live returns the key that new batches use, if there is one.
func (s *Store) Live(ctx sdk.Context) (id uint64, ok bool, err error) {
	index, err := s.Index(ctx)
	return index.LiveId, index.LiveId != 0, err
}

// Key returns any key that was ever live. For any other id, the key's status is
// unspecified.
func (s *Store) Key(ctx sdk.Context, id uint64) (types.Key, error) {
	return orZero(s.keys.Get(ctx, id))
}

// Index says which keys are live, held and last attempted.
func (s *Store) Index(ctx sdk.Context) (types.KeyIndex, error) { return orZero(s.index.Get(ctx)) }

// getAttempt returns an attempt with the id 0 if there is none.
func (s *Store) getAttempt(ctx sdk.Context) (types.KeyAttempt, error) {
	return orZero(s.attempt.Get(ctx))
}

func orZero[V any](value V, err error) (V, error) {
	if errors.Is(err, collections.ErrNotFound) {
		var zero V
		return zero, nil
	}
	return value, err
}

// accepts reports whether new ciphertexts may name the key.
func accepts(key types.Key) bool {
	return key.Status == types.KeyStatus_KEY_STATUS_LIVE || key.Status == types.KeyStatus_KEY_STATUS_GRACE
}

// Held reports whether validators still keep shares of the key.
func Held(key types.Key) bool {
	return accepts(key) || key.Status == types.KeyStatus_KEY_STATUS_DRAINING
}
