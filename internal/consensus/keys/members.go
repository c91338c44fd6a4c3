package keys

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Members are the validators of a key or an attempt, by falling power.
type Members []types.KeyMember

// bonded returns the present validators, with no shares.
func (s *Store) bonded(ctx sdk.Context) (Members, error) {
	var all Members
	var addressErr error
	err := s.staking.IterateLastValidatorPowers(ctx, func(operator sdk.ValAddress, power int64) bool {
		var name string
		if name, addressErr = s.staking.ValidatorAddressCodec().BytesToString(operator); power > 0 {
			all = append(all, types.KeyMember{Validator: name, Power: power})
		}
		return addressErr != nil
	})
	slices.SortFunc(all, func(a, b types.KeyMember) int {
		return cmp.Or(cmp.Compare(b.Power, a.Power), cmp.Compare(a.Validator, b.Validator))
	})
	return all, errors.Join(err, addressErr)
}

// find returns the member behind a consensus address, or -1. Consensus lags
// staking by two blocks, so the address may be one that was rotated away.
func (s *Store) find(ctx sdk.Context, among Members, addr sdk.ConsAddress) (int, error) {
	if len(addr) == 0 {
		return -1, nil
	}
	validator, err := s.staking.GetValidatorByConsAddr(ctx, addr)
	if errors.Is(err, stakingtypes.ErrNoValidatorFound) {
		validator, err = s.staking.ValidatorByHistoricalConsAddr(ctx, addr)
	}
	if errors.Is(err, stakingtypes.ErrNoValidatorFound) {
		return -1, nil
	}
	return slices.IndexFunc(among, func(m types.KeyMember) bool { return m.Validator == validator.OperatorAddress }), err
}

// SeatOf returns the seat of whoever holds an encryption key's secret, or -1.
//
// A node does not know which validator it is, so it cannot bind its
// announcement to itself, and another validator can repeat it. Preferring either
// copy, or neither, would let that validator unseat it. So the key's holder gets
// the heaviest seat that names the key, and the other seats stay empty. The
// holder loses no weight, and the copier has only silenced itself.
func (ms Members) SeatOf(key []byte) int {
	return slices.IndexFunc(ms, func(m types.KeyMember) bool { return len(key) > 0 && bytes.Equal(m.EncryptionKey, key) })
}

// seated reports whether the holder of member i's key sits in seat i.
func (ms Members) seated(i int) bool { return ms.SeatOf(ms[i].EncryptionKey) == i }

// holdOver reports whether the members that pass a test hold over the fraction
// num/den of the power. Rounding has seen that the total fits 62 bits.
func (ms Members) holdOver(num, den uint64, test func(types.KeyMember) bool) bool {
	var part, total uint64
	for _, m := range ms {
		if total += uint64(m.Power); test(m) {
			part += uint64(m.Power)
		}
	}
	return part*den > total*num
}

func (ms Members) powers() []int64 {
	powers := make([]int64, len(ms))
	for i, m := range ms {
		powers[i] = m.Power
	}
	return powers
}

func announced(m types.KeyMember) bool { return len(m.EncryptionKey) > 0 }

// Qualified reports whether a member's dealing counts towards the key.
func Qualified(m types.KeyMember) bool { return m.Dealing == types.KeyDealing_KEY_DEALING_QUALIFIED }

func judged(m types.KeyMember) bool    { return m.Dealing != types.KeyDealing_KEY_DEALING_UNSPECIFIED }
func confirmed(m types.KeyMember) bool { return m.Confirmed }
func proposed(m types.KeyMember) bool  { return m.Proposed }
