package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

func rule(p *types.Params) []setting[string] {
	return []setting[string]{{"rule", "arrival rule: none, median, themis or ranked-pairs", &p.ArrivalRule}}
}

func switches(p *types.Params) []setting[bool] {
	return []setting[bool]{
		{"shuffle", "permute each batch by the threshold beacon", &p.Shuffle},
		{"blind", "accept sealed transactions", &p.Blind},
	}
}

func limits(p *types.Params) []setting[uint32] {
	return []setting[uint32]{
		{"max_report_bytes", "size of one validator's report", &p.MaxReportBytes},
		{"max_report_txs", "arrivals in one report under median", &p.MaxReportTxs},
		{"max_voting_txs", "arrivals in one report under a voting rule", &p.MaxVotingTxs},
		{"max_wanted_bytes", "wanted bodies attached to one report", &p.MaxWantedBytes},
		{"patience", "strikes before a stuck entry is set aside", &p.Patience},
		{"reveal_timeout", "blocks that a batch may stay shut", &p.RevealTimeout},
		{"max_sealed_txs", "sealed transactions in one batch", &p.MaxSealedTxs},
	}
}

func addChangeFlags(f *pflag.FlagSet) {
	params, policy := new(types.Params), new(types.Policy)
	define(f.String, rule(params))
	define(f.Bool, append(switches(params), policySwitches(policy)...))
	define(f.Uint32, append(limits(params), policyNumbers(policy)...))
	f.StringArray(classFlag, nil, classHelp)
}

func define[T any](add func(name string, value T, help string) *T, settings []setting[T]) {
	for _, s := range settings {
		add(s.flag(), *s.value, s.help)
	}
}

// amend copies the flags that the user gave into their settings, and lists them.
func amend[T any](f *pflag.FlagSet, get func(string) (T, error), settings []setting[T]) (named []string) {
	for _, s := range settings {
		if f.Changed(s.flag()) {
			*s.value, _ = get(s.flag()) // define gave the flag this type
			named = append(named, fmt.Sprint(s.name, " ", *s.value))
		}
	}
	return named
}

func amendParams(f *pflag.FlagSet, p *types.Params) []string {
	return slices.Concat(amend(f, f.GetString, rule(p)), amend(f, f.GetBool, switches(p)), amend(f, f.GetUint32, limits(p)))
}

func amendPolicy(f *pflag.FlagSet, p *types.Policy) []string {
	return slices.Concat(amend(f, f.GetUint32, policyNumbers(p)), amend(f, f.GetBool, policySwitches(p)))
}

// changes returns the messages that the flags call for, and a title for them. Each
// message replaces all its fields, so one that no flag needs would undo whatever
// else passes during the vote.
func changes(cmd *cobra.Command, ctx client.Context) (msgs []sdk.Msg, title string, err error) {
	f, authority := cmd.Flags(), authtypes.NewModuleAddress(govtypes.ModuleName).String()
	var titles []string
	if amendParams(f, new(types.Params)) != nil {
		params, err := changedParams(cmd, ctx)
		if err != nil {
			return nil, "", err
		}
		msgs = append(msgs, &types.MsgUpdateParams{Authority: authority, Params: params})
		titles = append(titles, fmt.Sprintf("rule %s, shuffle %t, blind %t", params.ArrivalRule, params.Shuffle, params.Blind))
	}
	named := amendPolicy(f, new(types.Policy))
	if n := len(classFlags(f)); n > 0 {
		named = append(named, fmt.Sprintf("the classes of %d message types", n))
	}
	if named != nil {
		policy, err := changedPolicy(cmd, ctx)
		if err != nil {
			return nil, "", err
		}
		msgs, titles = append(msgs, &types.MsgUpdatePolicy{Authority: authority, Policy: policy}), append(titles, named...)
	}
	if msgs == nil {
		return nil, "", errors.New("name a change, such as --rule ranked-pairs, --shuffle or --blind")
	}
	return msgs, "Ordering: " + strings.Join(titles, ", "), nil
}

func changedParams(cmd *cobra.Command, ctx client.Context) (types.Params, error) {
	res, err := types.NewQueryClient(ctx).Params(cmd.Context(), &types.QueryParamsRequest{})
	if err != nil {
		return types.Params{}, fmt.Errorf("cannot read the present parameters: %w", err)
	}
	amendParams(cmd.Flags(), &res.Params)
	return res.Params, res.Params.Validate()
}

func changedPolicy(cmd *cobra.Command, ctx client.Context) (types.Policy, error) {
	res, err := askPolicy(cmd, ctx)
	if err != nil {
		return types.Policy{}, fmt.Errorf("cannot read the present policy: %w", err)
	}
	if res.RulesVersion < 2 {
		return types.Policy{}, errors.New("the chain runs version 1 of the rules, which has no policy: upgrade it first")
	}
	amendPolicy(cmd.Flags(), &res.Policy)
	if err := amendClasses(cmd.Flags(), &res.Policy); err != nil {
		return types.Policy{}, err
	}
	if slices.ContainsFunc(res.Policy.Classes, func(c types.MessageClass) bool { return c.SealedOnly }) {
		if params, err := changedParams(cmd, ctx); err == nil && !params.Blind {
			cmd.PrintErrln("Notice: blind is off, so a message that is sealed_only cannot run at all")
		}
	}
	if res.Policy.JailMissedPercent > 0 && !res.Jailing {
		cmd.PrintErrln("Notice: this chain's application does not let the module jail, so jail_missed_percent has no effect")
	}
	return res.Policy, res.Policy.Validate()
}
