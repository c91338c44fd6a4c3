package home

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/fairorder/fairchain/localnet/internal/config"
	"github.com/fairorder/fairchain/x/fairorder/types"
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

// writeGenesis lays the config over the defaults, and gives each node the result.
func (b *builder) writeGenesis(keys []cryptotypes.PubKey) error {
	tree, err := b.options.Chain.defaultGenesis(b.home.Denom)
	if err != nil {
		return err
	}
	for path, value := range localDefaults(b.home.Denom) {
		if name, _, _ := strings.Cut(path, "."); b.options.Chain.Modules[name] != nil {
			setPath(tree, "app_state."+path, value)
		}
	}
	var genesis *genutiltypes.AppGenesis
	merged, err := b.config.Genesis.MergeInto(tree, config.Target{
		// A config from another chain may name modules that this one lacks.
		Optional: func(section string) bool { return section == "app_state" },
		Retired:  retiredKeys,
		Items: map[string]map[string]any{
			"app_state.fairorder.policy.classes": {"type_url": "", "selector": "", "delay_ms": int64(0), "sealed_only": false, "skip_evidence": ""},
		},
		Check: func(tree map[string]any) (err error) {
			if genesis, err = b.completeGenesis(tree, keys); err != nil {
				return fmt.Errorf("the config's genesis is not valid: %s", plainRefusal(err))
			}
			return nil
		},
	})
	if err != nil {
		return err
	}
	b.record("genesis", merged)
	for i := range b.home.Nodes {
		if err := genesis.SaveAs(filepath.Join(b.home.NodeDir(i), "config", "genesis.json")); err != nil {
			return err
		}
	}
	return b.home.setChainID(genesis.ChainID)
}

var quotedGentx = regexp.MustCompile(`DeliverTx for '\{.*\}'`)

// plainRefusal shortens the chain's words, and adds the fix where a default is the cause.
func plainRefusal(err error) string {
	text := quotedGentx.ReplaceAllString(err.Error(), "a validator's gentx")
	if strings.Contains(text, "expedited") {
		text += ": set the matching expedited_ key of gov.params too"
	}
	return text
}

// completeGenesis adds the flags, the accounts and the validators, and tries the result.
func (b *builder) completeGenesis(tree map[string]any, keys []cryptotypes.PubKey) (*genutiltypes.AppGenesis, error) {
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
		return nil, err
	}
	origin, params := &b.home.Origin, state.Fairorder.Params
	origin.Rule, origin.Shuffle, origin.Blind = params.Rule, params.Shuffle, params.Blind
	b.home.ChainID = genesis.ChainID
	return &genesis, b.populate(&genesis, keys)
}

// defaultGenesis is the chain's own, with denom wherever that names its coin.
func (c Chain) defaultGenesis(denom string) (tree map[string]any, err error) {
	// The policy is spelled out, so that a config's keys and values are checked against it.
	modules, ordering := c.Modules.DefaultGenesis(c.Client.Codec), types.DefaultGenesis()
	ordering.Policy = &types.Policy{}
	modules[types.ModuleName] = c.Client.Codec.MustMarshalJSON(ordering)
	state, err := json.Marshal(modules)
	if err != nil {
		return nil, err
	}
	state = bytes.ReplaceAll(state, []byte(strconv.Quote(sdk.DefaultBondDenom)), []byte(strconv.Quote(denom)))
	genesis := genutiltypes.NewAppGenesisWithVersion(defaultChainID, state)
	genesis.GenesisTime, genesis.InitialHeight = time.Now().UTC(), 1
	genesis.Consensus.Params = c.consensusParams()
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
