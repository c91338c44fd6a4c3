package simnet

import (
	"encoding/json"
	"time"

	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/cosmos/gogoproto/proto"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Funds is what each account and operator starts with.
const Funds = 1_000_000_000_000_000

// Coins is an amount of the chain's coin.
func Coins(amount int64) sdk.Coins { return sdk.NewCoins(sdk.NewInt64Coin(app.Denom, amount)) }

func stake(power int64) sdk.Coin {
	return sdk.NewCoin(app.Denom, sdk.TokensFromConsensusPower(power, sdk.DefaultPowerReduction))
}

// EditGenesis changes one module's part of an app state.
func EditGenesis[G any, P interface {
	*G
	proto.Message
}](appState map[string]json.RawMessage, module string, edit func(P)) {
	cdc, genesis := app.NewEncoding().Codec, P(new(G))
	cdc.MustUnmarshalJSON(appState[module], genesis)
	edit(genesis)
	appState[module] = cdc.MustMarshalJSON(genesis)
}

func (net *Network) makeGenesis() ([]byte, cmttypes.ConsensusParams) {
	state, consensus := app.DefaultGenesis(), app.DefaultConsensusParams()
	net.fund(state)
	if len(net.config.Deposits) > 0 {
		net.openDeposits(state)
	}
	EditGenesis(state, stakingtypes.ModuleName, net.bond)
	// One vote, cast with the proposal, passes it in the next block.
	EditGenesis(state, govtypes.ModuleName, func(g *govv1.GenesisState) {
		g.Params.VotingPeriod, g.Params.ExpeditedVotingPeriod = new(time.Millisecond), new(time.Microsecond)
		g.Params.Quorum = math.LegacySmallestDec().String()
	})
	if edit := net.config.Params; edit != nil {
		EditGenesis(state, types.ModuleName, func(g *types.GenesisState) { edit(&g.Params) })
	}
	if edit := net.config.Genesis; edit != nil {
		edit(state)
	}
	if edit := net.config.Consensus; edit != nil {
		edit(consensus)
	}
	encoded, err := json.Marshal(state)
	net.must(err, "genesis")
	return encoded, *consensus
}

func (net *Network) fund(state map[string]json.RawMessage) {
	var accounts authtypes.GenesisAccounts
	var balances []banktypes.Balance
	add := func(a *Account) {
		accounts = append(accounts, authtypes.NewBaseAccount(a.Address, nil, a.Number, 0))
		balances = append(balances, banktypes.Balance{Address: a.Address.String(), Coins: Coins(Funds)})
	}
	for _, a := range net.Accounts {
		add(a)
	}
	var power int64
	for i, n := range net.Nodes {
		add(n.Operator)
		power += net.config.Powers[i]
	}
	pool := authtypes.NewModuleAddress(stakingtypes.NotBondedPoolName)
	balances = append(balances, banktypes.Balance{Address: pool.String(), Coins: sdk.NewCoins(stake(power))})
	packed, err := authtypes.PackAccounts(accounts)
	net.must(err, "genesis accounts")
	EditGenesis(state, authtypes.ModuleName, func(g *authtypes.GenesisState) { g.Accounts = packed })
	EditGenesis(state, banktypes.ModuleName, func(g *banktypes.GenesisState) { g.Balances = balances })
}

// bond lists the validators as unbonded, so that x/staking bonds them itself and
// tells the other modules.
func (net *Network) bond(g *stakingtypes.GenesisState) {
	g.Params.MaxValidators = max(g.Params.MaxValidators, uint32(len(net.Nodes)))
	for i, n := range net.Nodes {
		if net.config.Powers[i] == 0 {
			continue
		}
		v, err := stakingtypes.NewValidator(n.valAddress(), n.publicKey(), stakingtypes.Description{Moniker: n.String()})
		net.must(err, "genesis validator")
		v, shares := v.AddTokensFromDel(stake(net.config.Powers[i]).Amount)
		g.Validators = append(g.Validators, v)
		g.Delegations = append(g.Delegations, stakingtypes.NewDelegation(n.Operator.Address.String(), n.valAddress(), shares))
	}
}
