package fairorder

import (
	"cmp"
	"errors"

	"cosmossdk.io/core/appmodule"
	"cosmossdk.io/core/store"
	"cosmossdk.io/depinject"
	"cosmossdk.io/depinject/appconfig"

	"github.com/cosmos/cosmos-sdk/codec"
	authkeeper "github.com/cosmos/cosmos-sdk/x/auth/keeper"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	stakingkeeper "github.com/cosmos/cosmos-sdk/x/staking/keeper"

	"github.com/fairorder/fairchain/x/fairorder/keeper"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func init() {
	appconfig.RegisterModule(&types.Module{}, appconfig.Provide(ProvideModule))
}

// ModuleInputs is what depinject supplies to ProvideModule.
type ModuleInputs struct {
	depinject.In

	Config        *types.Module
	Codec         codec.Codec
	StoreService  store.KVStoreService
	AccountKeeper authkeeper.AccountKeeper
	// One of these two is needed. A ValidatorSet wins.
	StakingKeeper *stakingkeeper.Keeper `optional:"true"`
	ValidatorSet  keeper.ValidatorSet   `optional:"true"`
	// Without these there are no deposits, and no jailing.
	BankKeeper     keeper.BankKeeper     `optional:"true"`
	SlashingKeeper keeper.SlashingKeeper `optional:"true"`
}

// ProvideModule builds the keeper and the module for depinject, which calls
// only exported functions. The app must still call abci.Install.
func ProvideModule(in ModuleInputs) (*keeper.Keeper, appmodule.AppModule, error) {
	address := authtypes.NewModuleAddressOrBech32Address(cmp.Or(in.Config.Authority, govtypes.ModuleName))
	authority, err := in.AccountKeeper.AddressCodec().BytesToString(address)
	if err != nil {
		return nil, nil, err
	}
	var validators keeper.StakingKeeper
	switch {
	case in.ValidatorSet != nil:
		validators = keeper.StakingFrom(in.ValidatorSet)
	case in.StakingKeeper != nil:
		validators = in.StakingKeeper
	default:
		return nil, nil, errors.New("fairorder: the application has no x/staking; provide a keeper.ValidatorSet in its place")
	}
	k := keeper.NewKeeper(in.Codec, in.StoreService, in.AccountKeeper, validators, authority)
	k.SetBankKeeper(in.BankKeeper)
	k.SetSlashingKeeper(in.SlashingKeeper)
	return k, NewAppModule(k), nil
}
