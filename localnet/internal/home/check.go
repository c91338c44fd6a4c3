package home

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net"
	"os"
	"slices"
	"strings"

	abcitypes "github.com/cometbft/cometbft/abci/types"
	"github.com/rs/zerolog"
	"github.com/spf13/viper"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/crypto/keyring"
	sdkserver "github.com/cosmos/cosmos-sdk/server"
	srvconfig "github.com/cosmos/cosmos-sdk/server/config"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/fairorder/fairchain/internal/server"
)

// tryGenesis starts the chain in memory. The modules' own checks miss some
// mistakes, which would otherwise show only once the old chain was erased.
func (c Chain) tryGenesis(genesis *genutiltypes.AppGenesis) (err error) {
	var state map[string]json.RawMessage
	if err := cmp.Or(genesis.ValidateAndComplete(), json.Unmarshal(genesis.AppState, &state)); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "fairchain-genesis-")
	if err != nil {
		return err
	}
	defer func() {
		_ = os.RemoveAll(scratch)
		if cause := recover(); cause != nil { // how modules refuse a genesis
			err = fmt.Errorf("%v", cause)
		}
	}()
	// One at a time, so that the same genesis always gives the same error.
	for _, name := range slices.Sorted(maps.Keys(c.Modules)) {
		if err := module.NewBasicManager(c.Modules[name]).ValidateGenesis(c.Client.Codec, c.Client.TxConfig, state); err != nil {
			return err
		}
	}
	trial := c.inMemory(scratch, genesis.ChainID)
	defer func() { _ = trial.Close() }()
	_, err = trial.InitChain(&abcitypes.RequestInitChain{
		Time: genesis.GenesisTime, ChainId: genesis.ChainID, InitialHeight: genesis.InitialHeight,
		ConsensusParams: new(genesis.Consensus.Params.ToProto()), AppStateBytes: genesis.AppState,
	})
	return err
}

// checkSettings reads one of a node's TOML files as the node will.
func checkSettings(name string, tree map[string]any) error {
	v := viper.New()
	if err := v.MergeConfigMap(tree); err != nil {
		return err
	}
	switch name {
	case "config":
		comet := server.CometConfig()
		err := v.Unmarshal(comet)
		if _, badLevel := zerolog.ParseLevel(comet.LogLevel); badLevel != nil && err == nil {
			_, err = log.ParseLogLevel(comet.LogLevel)
		}
		return cmp.Or(err, comet.ValidateBasic())
	case "app":
		appConfig := server.AppConfig()
		err := v.Unmarshal(appConfig)
		_, badPrices := sdk.ParseDecCoins(appConfig.MinGasPrices)
		if err == nil && appConfig.Mempool.MaxTxs >= 0 {
			err = errors.New("an SDK mempool would choose the order: keep -1")
		}
		_, badPruning := sdkserver.GetPruningOptionsFromFlags(v)
		return cmp.Or(err, appConfig.ValidateBasic(), badPrices, badPruning)
	}
	backends := []string{keyring.BackendTest, keyring.BackendOS, keyring.BackendFile, keyring.BackendKWallet, keyring.BackendPass, keyring.BackendMemory}
	if !slices.Contains(backends, v.GetString(flags.FlagKeyringBackend)) {
		return fmt.Errorf("no such backend: use %s", strings.Join(backends, ", "))
	}
	return nil
}

func (h *Home) serverConfig(i int) (*srvconfig.Config, error) {
	appConfig := server.AppConfig()
	return appConfig, h.readTOML(i, "app", appConfig)
}

func (h *Home) readTOML(i int, name string, into any) error {
	v := viper.New()
	v.SetConfigFile(h.tomlFile(i, name))
	if err := v.ReadInConfig(); err != nil {
		return err
	}
	return v.Unmarshal(into)
}

// CheckServices fails until a node's REST and gRPC listen, if they are enabled.
func (h *Home) CheckServices(ctx context.Context, i int) error {
	appConfig, err := h.serverConfig(i)
	if err != nil {
		return err
	}
	ports := h.Nodes[i].Ports
	for port, enabled := range map[int]bool{ports.API: appConfig.API.Enable, ports.GRPC: appConfig.GRPC.Enable} {
		if !enabled {
			continue
		}
		conn, err := new(net.Dialer).DialContext(ctx, "tcp", Loopback(port))
		if err != nil {
			return err
		}
		_ = conn.Close()
	}
	return nil
}
