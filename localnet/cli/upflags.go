package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fairorder/fairchain/internal/input/netmodel"
	"github.com/fairorder/fairchain/internal/input/textfile"
	"github.com/fairorder/fairchain/localnet/internal/adversary"
	"github.com/fairorder/fairchain/localnet/internal/config"
	"github.com/fairorder/fairchain/localnet/internal/home"
)

var (
	rules = []string{"none", "median", "themis", "ranked-pairs"}
	// The last is the default.
	mempools = []string{
		"flood",
		"app", // SDK 0.54+
	}
)

type upFlags struct {
	set *pflag.FlagSet

	config, rule, mempool, latency, latencyIs string
	validators, basePort                      int
	byzantine                                 []string
	text                                      textfile.Options

	shuffle, blind, gateway, reset, detach, dryRun, untilEOF bool
}

func addUpFlags(set *pflag.FlagSet) *upFlags {
	f := &upFlags{set: set}
	set.StringVar(&f.config, "config", "", "Ignite's config.yml (default: the built-in one)")
	set.IntVar(&f.validators, "validators", 4, "Number of validators, in place of the config's")
	set.IntVar(&f.basePort, "base-port", home.DefaultBasePort, "First port; each node takes ten")
	set.StringVar(&f.rule, "rule", "median", "Arrival rule: "+strings.Join(rules, ", "))
	set.BoolVar(&f.shuffle, "shuffle", false, "Permute each batch with the threshold beacon")
	set.BoolVar(&f.blind, "blind", false, "Accept sealed transactions")
	set.BoolVar(&f.gateway, "gateway", false, "Serve an RPC and a REST API that seal what any wallet sends; needs --blind")
	set.StringVar(&f.mempool, "mempool", mempools[len(mempools)-1], "CometBFT's mempool type: "+strings.Join(mempools, " or "))
	set.StringVar(&f.latency, "latency", "none", "Delay the links: world, none, or a CSV matrix of milliseconds")
	set.StringVar(&f.latencyIs, "latency-is", "", "What the matrix holds: one-way or round-trip (default: as it is marked)")
	set.StringSliceVar(&f.byzantine, "byzantine", nil, "NODE=BEHAVIOUR, repeatable: "+strings.Join(behaviours(), ", "))
	set.StringVar(&f.text.Encoding, "encoding", "", "Code page of files that are not Unicode, such as windows-1251")
	set.StringVar(&f.text.Decimal, "decimal", "", "Decimal mark of an ambiguous latency matrix: point or comma")
	set.BoolVar(&f.reset, "reset", false, "Stop and erase the chain in --home, and start a new one")
	set.BoolVarP(&f.detach, "detach", "d", false, "Return once transactions can run, and leave the network running")
	set.BoolVar(&f.dryRun, "dry-run", false, "Check the config and flags, print what they give, and start nothing")
	set.BoolVar(&f.untilEOF, "until-eof", false, "Run until standard input closes, and outlast a node's death")
	return f
}

func behaviours() []string { return append(adversary.Names(), home.Honest) }

// options keeps the flags that were given, since only they win over the config.
func (f *upFlags) options(notice rowFunc) (o home.Options, err error) {
	switch {
	case f.validators < 1 || f.validators > config.MaxValidators:
		return o, fmt.Errorf("--validators %d is out of range: use 1 to %d", f.validators, config.MaxValidators)
	case f.basePort < 1:
		return o, fmt.Errorf("--base-port %d is not a port: use 1024 or more", f.basePort)
	case f.detach && f.untilEOF:
		return o, errors.New("--detach and --until-eof exclude each other: use one")
	}
	if err := cmp.Or(oneOf("--rule", f.rule, rules), oneOf("--mempool", f.mempool, mempools), f.text.Validate()); err != nil {
		return o, err
	}
	f.set.Visit(func(flag *pflag.Flag) {
		switch flag.Name {
		case "validators":
			o.Validators = f.validators
		case "base-port":
			o.BasePort = f.basePort
		case "rule":
			o.Rule = f.rule
		case "shuffle":
			o.Shuffle = &f.shuffle
		case "blind":
			o.Blind = &f.blind
		case "gateway":
			o.Gateway = &f.gateway
		case "mempool":
			o.Mempool = f.mempool
		case "latency":
			o.Latency, err = f.readLatency(notice)
		}
	})
	if err == nil {
		o.Byzantine, err = parseByzantine(f.byzantine)
	}
	return o, err
}

func (f *upFlags) readLatency(notice rowFunc) (*netmodel.Latency, error) {
	if f.latency == "none" {
		return &netmodel.Latency{}, nil
	}
	latency, note, err := textfile.ReadLatency(f.latency, f.latencyIs, f.text)
	if err != nil {
		return nil, fmt.Errorf("--latency: %w", err)
	}
	notice("%s", note)
	return &latency, nil
}

func parseByzantine(pairs []string) (map[string]string, error) {
	byNode := map[string]string{}
	for _, pair := range pairs {
		node, behaviour, ok := strings.Cut(pair, "=")
		if !ok {
			return nil, fmt.Errorf("--byzantine %q: write NODE=BEHAVIOUR, as in node3=frontrun", pair)
		}
		if err := oneOf("--byzantine behaviour", behaviour, behaviours()); err != nil {
			return nil, err
		}
		if _, twice := byNode[node]; twice {
			return nil, fmt.Errorf("--byzantine names %s twice: give a node one behaviour", node)
		}
		byNode[node] = behaviour
	}
	return byNode, nil
}

func oneOf(what, value string, allowed []string) error {
	if slices.Contains(allowed, value) {
		return nil
	}
	return fmt.Errorf("unknown %s %q: use %s", what, value, strings.Join(allowed, ", "))
}
