package home

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/cosmos/gogoproto/proto"

	"cosmossdk.io/math"

	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

// populate adds the accounts and validators, and tries the result.
func (b *builder) populate(genesis *genutiltypes.AppGenesis, keys []cryptotypes.PubKey) (err error) {
	var state map[string]json.RawMessage
	if err := json.Unmarshal(genesis.AppState, &state); err != nil {
		return err
	}
	var (
		auth    authtypes.GenesisState
		bank    banktypes.GenesisState
		genutil genutiltypes.GenesisState
		staking stakingtypes.GenesisState
	)
	modules := map[string]proto.Message{"auth": &auth, "bank": &bank, "genutil": &genutil, "staking": &staking}
	for _, name := range slices.Sorted(maps.Keys(modules)) {
		if err := b.encoding.Codec.UnmarshalJSON(state[name], modules[name]); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	if err := b.addAccounts(&auth, &bank); err != nil {
		return err
	}
	for i, key := range keys {
		tx, err := b.gentx(i, key, staking.Params.MinCommissionRate)
		if err != nil {
			return err
		}
		genutil.GenTxs = append(genutil.GenTxs, tx)
	}
	for name, module := range modules {
		if state[name], err = b.encoding.Codec.MarshalJSON(module); err != nil {
			return err
		}
	}
	if genesis.AppState, err = json.Marshal(state); err != nil {
		return err
	}
	if b.options.Tried {
		return genesis.ValidateAndComplete()
	}
	return b.options.Chain.tryGenesis(genesis)
}

func (b *builder) addAccounts(auth *authtypes.GenesisState, bank *banktypes.GenesisState) error {
	var accounts authtypes.GenesisAccounts
	for i, a := range b.home.Accounts {
		number := uint64(len(auth.Accounts) + i)
		accounts = append(accounts, &authtypes.BaseAccount{Address: a.Address, AccountNumber: number})
		bank.Balances = append(bank.Balances, banktypes.Balance{Address: a.Address, Coins: b.config.Accounts[i].Coins})
	}
	packed, err := authtypes.PackAccounts(accounts)
	auth.Accounts = append(auth.Accounts, packed...)
	return err
}

func (b *builder) gentx(i int, key cryptotypes.PubKey, minCommission math.LegacyDec) (json.RawMessage, error) {
	node := b.home.Nodes[i]
	operator, err := b.home.Signer(node.Account)
	if err != nil {
		return nil, err
	}
	rate := math.LegacyMaxDec(minCommission, math.LegacyNewDecWithPrec(1, 1))
	create, err := stakingtypes.NewMsgCreateValidator(
		sdk.ValAddress(operator.Address).String(), key, b.config.Validators[i].Bonded,
		stakingtypes.Description{Moniker: node.Name},
		stakingtypes.NewCommissionRates(rate, math.LegacyOneDec(), math.LegacyNewDecWithPrec(1, 2)), math.OneInt())
	if err != nil {
		return nil, err
	}
	signed, err := rpc.Signer{ChainID: b.home.ChainID}.Sign(operator, rpc.Draft{Msgs: []sdk.Msg{create}, Gas: 2 * rpc.DefaultGas})
	if err != nil {
		return nil, err
	}
	tx, err := b.encoding.TxConfig.TxDecoder()(signed)
	if err != nil {
		return nil, err
	}
	return b.encoding.TxConfig.TxJSONEncoder()(tx)
}
