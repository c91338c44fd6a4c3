package home

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cosmos/cosmos-sdk/client"
	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"

	"github.com/fairorder/fairchain/localnet/internal/config"
)

// Summary says what the config did to the defaults.
type Summary struct {
	// Settings are the values that it set, by paths such as node0.app.pruning.
	Settings map[string]any
	Notices  []string
}

type builder struct {
	home     *Home
	config   *config.Config
	options  Options
	encoding client.Context
	summary  Summary
}

// Build writes a new localnet into dir, which must be empty.
func Build(dir string, cfg *config.Config, options Options) (*Home, Summary, error) {
	h := &Home{Dir: dir, Version: version, Denom: cfg.Validators[0].Bonded.Denom, Origin: Origin{ConfigDigest: digest(cfg)}}
	if options.Validators != 0 {
		cfg = cfg.WithValidators(options.Validators)
	}
	for i, v := range cfg.Validators {
		h.Nodes = append(h.Nodes, Node{Name: nodeName(i), Account: v.Name})
	}
	b := &builder{h, cfg, options, options.Chain.Client, Summary{Settings: map[string]any{}}}
	err := b.build()
	return h, b.summary, err
}

func (b *builder) build() (err error) {
	h := b.home
	if err := cmp.Or(b.layOutPorts(), h.applyFaults(b.options)); err != nil {
		return err
	}
	if h.Accounts, err = makeAccounts(b.config); err != nil {
		return err
	}
	keys := make([]cryptotypes.PubKey, len(h.Nodes))
	for i := range h.Nodes {
		if keys[i], err = h.initNode(i); err != nil {
			return err
		}
	}
	for _, step := range []func() error{
		func() error { return b.writeGenesis(keys) },
		b.overrideAll,
		h.checkPortsDiffer,
		func() error { return h.writeSettings(true, b.options.Mempool) },
		func() error { return h.applyGateway(b.options) },
		func() error { return h.writeKeyrings(b.encoding.Codec) },
	} {
		if err := step(); err != nil {
			return err
		}
	}
	return h.Save()
}

func (b *builder) layOutPorts() error {
	wanted := b.config.Faucet
	if wanted != nil {
		b.home.Faucet = new(*wanted)
	}
	err := b.home.assignPorts(cmp.Or(b.options.BasePort, DefaultBasePort))
	if wanted != nil && wanted.Port != 0 && b.options.BasePort == 0 {
		b.home.Faucet.Port = wanted.Port
	}
	return err
}

func (b *builder) record(file string, merged config.Merged) {
	for path, value := range merged.Set {
		b.summary.Settings[file+"."+path] = value
	}
	for _, notice := range merged.Notices {
		b.notice("%s", notice)
	}
}

func (b *builder) notice(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(b.summary.Notices, text) {
		b.summary.Notices = append(b.summary.Notices, text)
	}
}
