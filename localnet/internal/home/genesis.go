package home

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"strconv"
	"time"

	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/fairorder/fairchain/app"
)

const defaultChainID = "fairlocal-1"

// localDefaults are what a localnet changes in the chain's own genesis.
func localDefaults(denom string) map[string]any {
	coins := func(amount string) []any { return []any{map[string]any{"denom": denom, "amount": amount}} }
	return map[string]any{
		"gov.params.voting_period":           "40s",
		"gov.params.expedited_voting_period": "20s",
		"gov.params.min_deposit":             coins("1000000"),
		"gov.params.expedited_min_deposit":   coins("5000000"),

		// A node can be off for over two hours before it is jailed.
		"slashing.params.signed_blocks_window":  "10000",
		"slashing.params.min_signed_per_window": "0.050000000000000000",
	}
}

// draftGenesis lays the config over the defaults, and the flags over the config.
func (b *builder) draftGenesis() (*genutiltypes.AppGenesis, error) {
	tree, err := defaultGenesis(b.home.Denom)
	if err != nil {
		return nil, err
	}
	for path, value := range localDefaults(b.home.Denom) {
		setPath(tree, "app_state."+path, value)
	}
	// A config from another chain may name modules that this one lacks.
	merged, err := b.config.Genesis.MergeInto(tree, func(section string) bool { return section == "app_state" })
	if err != nil {
		return nil, err
	}
	b.record("genesis", merged)
	b.options.setOrdering(tree)

	var genesis genutiltypes.AppGenesis
	var state struct {
		Fairorder struct {
			Params struct {
				Rule           string `json:"arrival_rule"`
				Shuffle, Blind bool
			}
		}
	}
	data, err := json.Marshal(tree)
	if err == nil {
		err = cmp.Or(json.Unmarshal(data, &genesis), json.Unmarshal(genesis.AppState, &state))
	}
	if err != nil {
		return nil, fmt.Errorf("the config's genesis: %w", err)
	}
	origin, params := &b.home.Origin, state.Fairorder.Params
	origin.Rule, origin.Shuffle, origin.Blind = params.Rule, params.Shuffle, params.Blind
	b.home.ChainID = genesis.ChainID
	return &genesis, nil
}

// defaultGenesis is the chain's own, with denom wherever that names its coin.
func defaultGenesis(denom string) (tree map[string]any, err error) {
	state, err := json.Marshal(app.DefaultGenesis())
	if err != nil {
		return nil, err
	}
	state = bytes.ReplaceAll(state, []byte(strconv.Quote(app.Denom)), []byte(strconv.Quote(denom)))
	genesis := genutiltypes.NewAppGenesisWithVersion(defaultChainID, state)
	genesis.GenesisTime, genesis.InitialHeight = time.Now().UTC(), 1
	genesis.Consensus.Params = app.DefaultConsensusParams()
	data, err := json.Marshal(genesis)
	if err != nil {
		return nil, err
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	err = decoder.Decode(&tree)
	return tree, err
}

func (o Options) setOrdering(genesis map[string]any) {
	const params = "app_state.fairorder.params."
	if o.Rule != "" {
		setPath(genesis, params+"arrival_rule", o.Rule)
	}
	if o.Shuffle != nil {
		setPath(genesis, params+"shuffle", *o.Shuffle)
	}
	if o.Blind != nil {
		setPath(genesis, params+"blind", *o.Blind)
	}
}
