package block_test

import (
	"bytes"
	"context"
	"time"

	cmtencoding "github.com/cometbft/cometbft/crypto/encoding"
	cmtcrypto "github.com/cometbft/cometbft/proto/tendermint/crypto"

	"cosmossdk.io/core/address"

	addresscodec "github.com/cosmos/cosmos-sdk/codec/address"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// accounts stands in for x/auth. Every account exists.
type accounts struct {
	sequences map[string]uint64
	nonces    map[txinfo.Slot]bool
}

func (accounts) AddressCodec() address.Codec {
	return addresscodec.NewBech32Codec(sdk.Bech32PrefixAccAddr)
}

func (a accounts) GetAccount(_ context.Context, addr sdk.AccAddress) sdk.AccountI {
	return &authtypes.BaseAccount{Sequence: a.sequences[string(addr)]}
}

func (accounts) SetAccount(context.Context, sdk.AccountI) { panic("a block writes no account") }

func (a accounts) ContainsUnorderedNonce(_ sdk.Context, sender []byte, timeout time.Time) (bool, error) {
	return a.nonces[txinfo.Slot{Signer: string(sender), Number: uint64(timeout.UnixNano()), Unordered: true}], nil
}

// use is the ante handler, for a transaction with one signer.
func (a accounts) use(slots []txinfo.Slot) (ok bool) {
	slot := slots[0]
	if slot.Unordered {
		ok, a.nonces[slot] = !a.nonces[slot], true
	} else if ok = slot.Number == a.sequences[slot.Signer]; ok {
		a.sequences[slot.Signer]++
	}
	return ok
}

// staking stands in for x/staking. An operator's address is its consensus address.
type staking []*validator

func (staking) ValidatorAddressCodec() address.Codec {
	return addresscodec.NewBech32Codec(sdk.Bech32PrefixValAddr)
}

func (s staking) IterateLastValidatorPowers(_ context.Context, visit func(sdk.ValAddress, int64) bool) error {
	for _, v := range s {
		if visit(v.address(), v.power) {
			break
		}
	}
	return nil
}

func (s staking) GetValidatorByConsAddr(_ context.Context, addr sdk.ConsAddress) (stakingtypes.Validator, error) {
	if s.find(addr) == nil {
		return stakingtypes.Validator{}, stakingtypes.ErrNoValidatorFound
	}
	operator, err := s.ValidatorAddressCodec().BytesToString(addr)
	return stakingtypes.Validator{OperatorAddress: operator}, err
}

func (s staking) ValidatorByHistoricalConsAddr(ctx context.Context, addr sdk.ConsAddress) (stakingtypes.Validator, error) {
	return s.GetValidatorByConsAddr(ctx, addr)
}

func (s staking) GetPubKeyByConsAddr(_ context.Context, addr sdk.ConsAddress) (cmtcrypto.PublicKey, error) {
	if v := s.find(addr); v != nil {
		return cmtencoding.PubKeyToProto(v.key.PubKey())
	}
	return cmtcrypto.PublicKey{}, stakingtypes.ErrNoValidatorFound
}

func (s staking) find(addr []byte) *validator {
	for _, v := range s {
		if bytes.Equal(v.address(), addr) {
			return v
		}
	}
	return nil
}
