package examples_test

import (
	"context"
	"encoding/json"
	"testing"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	"github.com/stretchr/testify/require"

	runtimev1alpha1 "cosmossdk.io/api/cosmos/app/runtime/v1alpha1"
	appv1alpha1 "cosmossdk.io/api/cosmos/app/v1alpha1"
	authmodulev1 "cosmossdk.io/api/cosmos/auth/module/v1"
	bankmodulev1 "cosmossdk.io/api/cosmos/bank/module/v1"
	consensusmodulev1 "cosmossdk.io/api/cosmos/consensus/module/v1"
	txconfigv1 "cosmossdk.io/api/cosmos/tx/config/v1"
	"cosmossdk.io/depinject"
	"cosmossdk.io/depinject/appconfig"
	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	"github.com/cosmos/cosmos-sdk/x/staking"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/fairorder/fairchain/x/fairorder/keeper"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

var withoutStaking = appconfig.Compose(&appv1alpha1.Config{Modules: []*appv1alpha1.ModuleConfig{
	{Name: "runtime", Config: appconfig.WrapAny(&runtimev1alpha1.Module{
		AppName: "authority", PreBlockers: []string{"auth"}, EndBlockers: []string{"bank"},
		InitGenesis:       []string{"auth", "bank", "staking", types.ModuleName},
		OverrideStoreKeys: []*runtimev1alpha1.StoreKeyConfig{{ModuleName: "auth", KvStoreKey: "acc"}},
	})},
	{Name: "auth", Config: appconfig.WrapAny(&authmodulev1.Module{
		Bech32Prefix: "cosmos", ModuleAccountPermissions: []*authmodulev1.ModuleAccountPermission{{Account: "fee_collector"}},
	})},
	{Name: "bank", Config: appconfig.WrapAny(&bankmodulev1.Module{})},
	{Name: "consensus", Config: appconfig.WrapAny(&consensusmodulev1.Module{})},
	{Name: "tx", Config: appconfig.WrapAny(&txconfigv1.Config{})},
	{Name: types.ModuleName, Config: appconfig.WrapAny(&types.Module{})},
}})

// Authority is a proof-of-authority module whose set is the genesis's, for good. It
// borrows x/staking's name and form of genesis, which the SDK's test helpers write.
type Authority struct {
	staking.AppModuleBasic
	set []keeper.Validator
}

var _ module.HasABCIGenesis = (*Authority)(nil)

func (*Authority) ExportGenesis(sdk.Context, codec.JSONCodec) json.RawMessage { return nil }

func (a *Authority) InitGenesis(_ sdk.Context, cdc codec.JSONCodec, raw json.RawMessage) (updates []cmtabci.ValidatorUpdate) {
	var genesis stakingtypes.GenesisState
	cdc.MustUnmarshalJSON(raw, &genesis)
	for _, v := range genesis.Validators {
		key, _ := v.ConsPubKey()
		a.set = append(a.set, keeper.Validator{Operator: key.Address().Bytes(), ConsensusKey: key, Power: 1})
		updates = append(updates, cmtabci.Ed25519ValidatorUpdate(key.Bytes(), 1))
	}
	return updates
}

func (a *Authority) Validators(context.Context) ([]keeper.Validator, error) { return a.set, nil }

func (a *Authority) ValidatorByConsAddr(_ context.Context, addr sdk.ConsAddress) (keeper.Validator, bool, error) {
	for _, v := range a.set {
		if addr.Equals(sdk.ConsAddress(v.ConsensusKey.Address())) {
			return v, true, nil
		}
	}
	return keeper.Validator{}, false, nil
}

func TestAValidatorSetThatIsNotStakings(t *testing.T) {
	authority := new(Authority)
	c := newCustom(t, depinject.Configs(withoutStaking, depinject.Supply(authority)))
	c.ModuleManager.Modules[authority.Name()] = authority
	genesis := types.DefaultGenesis()
	genesis.Params.Shuffle = true
	c.chain.genesis[types.ModuleName] = c.chain.codec.MustMarshalJSON(genesis)
	c.run()

	// A batch has a beacon only if the set has made a key, and opened it.
	queries := types.NewQueryClient(client.Context{}.WithClient(c.rpc))
	eventually(t, func() bool {
		key, err := queries.Key(t.Context(), &types.QueryKeyRequest{})
		return err == nil && key.Key != nil && key.Key.Status == types.KeyStatus_KEY_STATUS_LIVE
	})
	ran := c.succeeds(c.send(c.pay(c.sender, 1, 0, 0)))
	block, err := c.rpc.Block(t.Context(), &ran.Height)
	require.NoError(t, err)
	envelope, err := types.DecodeEnvelope(block.Block.Txs[0])
	require.NoError(t, err)
	require.Len(t, envelope.Evidence, 1)
	_, err = queries.Beacon(t.Context(), &types.QueryBeaconRequest{Height: uint64(ran.Height - 1)})
	require.NoError(t, err)
}

func TestAChainWithNoValidatorSetIsToldWhatToProvide(t *testing.T) {
	var k *keeper.Keeper
	require.ErrorContains(t, depinject.Inject(depinject.Configs(withoutStaking, depinject.Supply(log.NewNopLogger())), &k), "keeper.ValidatorSet")
}
