package keeper

import (
	"context"

	cmtcrypto "github.com/cometbft/cometbft/proto/tendermint/crypto"

	"cosmossdk.io/core/address"

	addresscodec "github.com/cosmos/cosmos-sdk/codec/address"
	cryptocodec "github.com/cosmos/cosmos-sdk/crypto/codec"
	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
)

// Validator is a member of a ValidatorSet.
type Validator struct {
	// Operator names it for good. Without operators, use its consensus address.
	Operator     sdk.ValAddress
	ConsensusKey cryptotypes.PubKey
	// Power is what CometBFT is given for it.
	Power int64
}

// ValidatorSet stands for x/staking on a chain that chooses its validators in
// another way. Both methods must answer from the context's state alone.
type ValidatorSet interface {
	// Validators lists those that CometBFT was last given, in the same order on every node.
	Validators(context.Context) ([]Validator, error)
	// ValidatorByConsAddr should still know one for two blocks after it has left,
	// while it votes. Otherwise its reports do not count in them.
	ValidatorByConsAddr(context.Context, sdk.ConsAddress) (v Validator, found bool, err error)
}

// StakingFrom gives NewKeeper a ValidatorSet in place of x/staking's keeper.
func StakingFrom(set ValidatorSet) StakingKeeper {
	return setAsStaking{set, addresscodec.NewBech32Codec(sdk.GetConfig().GetBech32ValidatorAddrPrefix())}
}

type setAsStaking struct {
	set       ValidatorSet
	operators address.Codec
}

func (s setAsStaking) ValidatorAddressCodec() address.Codec { return s.operators }

func (s setAsStaking) IterateLastValidatorPowers(ctx context.Context, visit func(sdk.ValAddress, int64) bool) error {
	validators, err := s.set.Validators(ctx)
	for _, v := range validators {
		if err != nil || v.Power > 0 && visit(v.Operator, v.Power) {
			break
		}
	}
	return err
}

func (s setAsStaking) find(ctx context.Context, addr sdk.ConsAddress) (Validator, error) {
	v, found, err := s.set.ValidatorByConsAddr(ctx, addr)
	if err == nil && !found {
		err = stakingtypes.ErrNoValidatorFound
	}
	return v, err
}

func (s setAsStaking) GetValidatorByConsAddr(ctx context.Context, addr sdk.ConsAddress) (stakingtypes.Validator, error) {
	v, err := s.find(ctx, addr)
	if err != nil {
		return stakingtypes.Validator{}, err
	}
	operator, err := s.operators.BytesToString(v.Operator)
	if err != nil {
		return stakingtypes.Validator{}, err
	}
	return stakingtypes.NewValidator(operator, v.ConsensusKey, stakingtypes.Description{})
}

func (setAsStaking) ValidatorByHistoricalConsAddr(context.Context, sdk.ConsAddress) (stakingtypes.Validator, error) {
	return stakingtypes.Validator{}, stakingtypes.ErrNoValidatorFound
}

func (s setAsStaking) GetPubKeyByConsAddr(ctx context.Context, addr sdk.ConsAddress) (cmtcrypto.PublicKey, error) {
	v, err := s.find(ctx, addr)
	if err != nil {
		return cmtcrypto.PublicKey{}, err
	}
	return cryptocodec.ToCmtProtoPublicKey(v.ConsensusKey)
}
