// Package server is a node's process: its home folder, its configuration and its
// start command. The binary and the localnet share it.
package server

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	cmtcfg "github.com/cometbft/cometbft/config"
	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	clientconfig "github.com/cosmos/cosmos-sdk/client/config"
	"github.com/cosmos/cosmos-sdk/client/flags"
	sdkserver "github.com/cosmos/cosmos-sdk/server"
	servercmd "github.com/cosmos/cosmos-sdk/server/cmd"
	srvconfig "github.com/cosmos/cosmos-sdk/server/config"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"

	fairserver "github.com/fairorder/fairchain/abci/server"
)

// CometConfig returns the config.toml of a new node. It keeps CometBFT's
// timeout_commit of one second, where the SDK would write five. Reports beyond
// two thirds of the power arrive in that pause, so it should not be zero.
func CometConfig() *cmtcfg.Config {
	cfg := cmtcfg.DefaultConfig()
	// Under flood a stamp waits for the block that is executing.
	cfg.Mempool.Type = cmtcfg.MempoolTypeApp // SDK 0.54+
	// This pause follows each batch of gossip, and so blurs the order of arrival.
	cfg.Mempool.ReapInterval = 2 * time.Millisecond // SDK 0.54+
	cfg.Mempool.Size = 10_000                       // two full blocks, if the operator picks flood
	return cfg
}

// AppConfig returns the app.toml of a new node.
func AppConfig() *srvconfig.Config {
	cfg := srvconfig.DefaultConfig()
	cfg.MinGasPrices = "0.0025" + sdk.DefaultBondDenom
	return cfg
}

// WriteAppConfig writes an app.toml, with the module's own section.
func WriteAppConfig(file string, cfg *srvconfig.Config) {
	useTemplate()
	srvconfig.WriteConfigFile(file, cfg)
}

var useTemplate = sync.OnceFunc(func() { srvconfig.SetConfigTemplate(srvconfig.DefaultConfigTemplate + fairserver.ConfigTemplate) })

// DefaultHome is the folder that --home names unless it is given.
func DefaultHome() string {
	if home := os.Getenv(envPrefix + "HOME"); home != "" {
		return home
	}
	user, _ := os.UserHomeDir() // without one, the current folder serves
	return filepath.Join(user, ".fairchain")
}

// WithHome gives cmd and its subcommands the flags and contexts that the SDK's
// commands expect of their root. It takes the codecs from encoding.
func WithHome(cmd *cobra.Command, encoding client.Context) *cobra.Command {
	set := cmd.PersistentFlags()
	if cmd.Flags().Lookup(flags.FlagHome) == nil {
		set.String(flags.FlagHome, DefaultHome(), "The node's folder")
	}
	if cmd.Flags().Lookup(sdkserver.FlagTrace) == nil {
		set.Bool(sdkserver.FlagTrace, false, "Log stack traces with errors")
	}
	set.String(flags.FlagLogLevel, "info", "Log level: debug, info, warn, error, disabled, or '*:LEVEL,MODULE:LEVEL'")
	set.String(flags.FlagLogFormat, "plain", "Log format: plain or json")
	set.Bool(flags.FlagLogNoColor, false, "Log without colour")
	cmd.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		if cmd.HasSubCommands() {
			return nil // it only prints help
		}
		cmd.SetContext(servercmd.CreateExecuteContext(cmd.Context()))
		if err := aliasEnvironment(); err != nil {
			return err
		}
		if err := loadClient(cmd, encoding); err != nil {
			return err
		}
		return loadServer(cmd)
	}
	return cmd
}

func loadClient(cmd *cobra.Command, encoding client.Context) error {
	ctx := encoding.
		WithAccountRetriever(authtypes.AccountRetriever{}).
		WithInput(cmd.InOrStdin()).
		WithCmdContext(cmd.Context()).
		WithViper("")
	ctx, err := client.ReadPersistentCommandFlags(ctx, cmd.Flags())
	if err != nil {
		return err
	}
	if ctx, err = clientconfig.ReadFromClientConfig(ctx); err != nil {
		return fmt.Errorf("%s: %w", filepath.Join(ctx.HomeDir, "config", "client.toml"), err)
	}
	return client.SetCmdClientContextHandler(ctx, cmd)
}

func loadServer(cmd *cobra.Command) error {
	// Written here because the SDK, if it finds no file, changes the defaults.
	home := client.GetClientContextFromCmd(cmd).HomeDir
	if file := filepath.Join(home, "config", "config.toml"); missing(file) {
		cmtcfg.EnsureRoot(home)
		cmtcfg.WriteConfigFile(file, CometConfig())
	}
	if file := filepath.Join(home, "config", "app.toml"); missing(file) {
		WriteAppConfig(file, AppConfig())
	}
	return sdkserver.InterceptConfigsPreRunHandler(cmd, "", nil, CometConfig())
}

func missing(file string) bool {
	_, err := os.Stat(file)
	return errors.Is(err, fs.ErrNotExist)
}
