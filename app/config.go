package app

import (
	"io"
	"slices"
	"time"

	"github.com/spf13/cast"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/server"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	"github.com/fairorder/fairchain/internal/private"
)

// Config holds a node's local settings. None of them affects the state.
type Config struct {
	// Home is the node's folder, which keeps its key shares. Each app needs its own.
	Home string
	// ChainID must match the genesis. It may be empty if BaseApp sets it.
	ChainID string
	// Now is the clock that stamps arrivals. Nil means the system's.
	Now func() time.Time
	// Random feeds the making of key shares. Nil means the system's source.
	Random io.Reader
	// MempoolType is mempool.type in CometBFT's config.toml. Empty means flood.
	MempoolType string
	// MempoolSize and MempoolRecheck are mempool.size and mempool.recheck, which matter under flood.
	MempoolSize    int
	MempoolRecheck bool
	// Height opens an earlier state, to export it. Zero means the latest.
	Height int64
	// SkipUpgradeHeights lists the upgrades that the operator has called off.
	SkipUpgradeHeights []int64
	// BaseApp holds further options, such as pruning and minimum gas prices.
	BaseApp []func(*baseapp.BaseApp)
	// Server holds the server's own options, for the settings that have no field here. It may be nil.
	Server servertypes.AppOptions

	privateConfig
}

type privateConfig = private.Field[history]

// history makes the app stand for an earlier one, which upgrades start from.
type history struct {
	// WithoutModule leaves fair ordering out.
	WithoutModule bool
	// InPlaceHeight, unless 0, is the height of upgradeInPlace. It must be the
	// same on every node.
	InPlaceHeight int64
}

func (cfg Config) stock() bool { return private.Of(&cfg.privateConfig).WithoutModule }

const (
	mempoolTypeKey    = "mempool.type"
	mempoolSizeKey    = "mempool.size"
	mempoolRecheckKey = "mempool.recheck"
)

// ConfigFrom reads a node's app.toml and flags. Like the SDK function that it
// calls, it panics on a setting that is not valid or a missing genesis file.
func ConfigFrom(opts servertypes.AppOptions) Config {
	cfg := Config{
		Home:           cast.ToString(opts.Get(flags.FlagHome)),
		MempoolType:    cast.ToString(opts.Get(mempoolTypeKey)),
		MempoolSize:    cast.ToInt(opts.Get(mempoolSizeKey)),
		MempoolRecheck: cast.ToBool(opts.Get(mempoolRecheckKey)),
		BaseApp:        server.DefaultBaseappOptions(opts),
		Server:         opts,
	}
	for _, height := range cast.ToIntSlice(opts.Get(server.FlagUnsafeSkipUpgrades)) {
		cfg.SkipUpgradeHeights = append(cfg.SkipUpgradeHeights, int64(height))
	}
	return cfg
}

func (cfg Config) baseAppOptions() []func(*baseapp.BaseApp) {
	if cfg.ChainID == "" {
		return cfg.BaseApp
	}
	return append(slices.Clone(cfg.BaseApp), baseapp.SetChainID(cfg.ChainID))
}

type options struct {
	fields map[string]any
	server servertypes.AppOptions
}

func (o options) Get(key string) any {
	if value, ok := o.fields[key]; ok || o.server == nil {
		return value
	}
	return o.server.Get(key)
}

func (cfg Config) serverOptions() options {
	return options{server: cfg.Server, fields: map[string]any{
		flags.FlagHome: cfg.Home, mempoolTypeKey: cfg.MempoolType, mempoolSizeKey: cfg.MempoolSize, mempoolRecheckKey: cfg.MempoolRecheck,
	}}
}

func (cfg Config) skippedUpgrades() map[int64]bool {
	skip := map[int64]bool{}
	for _, height := range cfg.SkipUpgradeHeights {
		skip[height] = true
	}
	return skip
}
