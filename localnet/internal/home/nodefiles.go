package home

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	cmtcfg "github.com/cometbft/cometbft/config"
	"github.com/cometbft/cometbft/libs/tempfile"
	"github.com/pelletier/go-toml/v2"

	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	"github.com/cosmos/cosmos-sdk/x/genutil"

	"github.com/fairorder/fairchain/internal/server"
)

// cometConfig is the chain's default, tuned for nodes that share a machine.
func cometConfig(dir, name string) *cmtcfg.Config {
	c := server.CometConfig().SetRoot(dir)
	c.Moniker = name
	c.RPC.PprofListenAddress = ""
	c.RPC.CORSAllowedOrigins = []string{"*"}

	// Peers are given at start-up, as links. Discovery would go around them.
	c.P2P.PexReactor = false
	c.P2P.AddrBookStrict = false
	c.P2P.AllowDuplicateIP = true
	// On loopback these waits are the whole latency. A flush timer of zero would spin.
	c.P2P.FlushThrottleTimeout = 250 * time.Microsecond
	// The packet size stays, since a node that joins with the usual one would hang up.
	c.P2P.SendRate, c.P2P.RecvRate = 100<<20, 100<<20
	// This one is a poll, for each peer, and a shorter one would take much of a shared processor.
	c.Consensus.PeerGossipSleepDuration = 25 * time.Millisecond

	// With the time that a round takes, this makes a block about a second.
	c.Consensus.TimeoutCommit = 900 * time.Millisecond
	c.Consensus.TimeoutPropose = 2 * time.Second
	c.Consensus.TimeoutPrevote = 500 * time.Millisecond
	c.Consensus.TimeoutPrecommit = 500 * time.Millisecond

	c.Mempool.Size, c.Mempool.CacheSize = 100_000, 200_000
	return c
}

// initNode writes a node's keys and its three config files.
func (h *Home) initNode(i int) (cryptotypes.PubKey, error) {
	node, dir := &h.Nodes[i], h.NodeDir(i)
	for _, sub := range []string{"config", "data"} {
		if err := os.MkdirAll(filepath.Join(dir, sub), 0o700); err != nil {
			return nil, err
		}
	}
	comet := cometConfig(dir, node.Name)
	cmtcfg.WriteConfigFile(h.tomlFile(i, "config"), comet)

	appConfig := server.AppConfig()
	appConfig.MinGasPrices = "0" + h.Denom
	appConfig.API.Enable, appConfig.GRPC.Enable = true, true
	appConfig.API.EnableUnsafeCORS = true
	server.WriteAppConfig(h.tomlFile(i, "app"), appConfig)

	err := writeTOML(h.tomlFile(i, "client"), map[string]any{
		"chain-id": "", "keyring-backend": "test", "keyring-default-keyname": "",
		"output": "text", "node": "", "broadcast-mode": "sync",
	})
	if err != nil {
		return nil, err
	}
	id, key, err := genutil.InitializeNodeValidatorFiles(comet)
	if err != nil {
		return nil, err
	}
	node.PeerID, node.Consensus = id, key.Address().String()
	return key, nil
}

// writeAddresses makes a node's files agree with the manifest's ports.
func (h *Home) writeAddresses(i int) error {
	ports := h.Nodes[i].Ports
	tcp := func(port int) string { return "tcp://" + Loopback(port) }
	for file, values := range map[string]map[string]any{
		"config": {"p2p.laddr": tcp(ports.P2P), "rpc.laddr": tcp(ports.RPC)},
		"app":    {"api.address": tcp(ports.API), "grpc.address": Loopback(ports.GRPC)},
		"client": {"node": tcp(ports.RPC)},
	} {
		if err := h.setTOML(i, file, values); err != nil {
			return err
		}
	}
	return nil
}

func (h *Home) tomlFile(i int, name string) string {
	return filepath.Join(h.NodeDir(i), "config", name+".toml")
}

// Mempool gives the type of a node's mempool.
func (h *Home) Mempool(i int) (string, error) {
	var settings struct{ Mempool struct{ Type string } }
	data, err := os.ReadFile(h.tomlFile(i, "config"))
	if err == nil {
		err = toml.Unmarshal(data, &settings)
	}
	return settings.Mempool.Type, err
}

// setTOML sets values by their dotted paths, and keeps the rest of the file's settings.
func (h *Home) setTOML(i int, name string, values map[string]any) error {
	return editTOML(h.tomlFile(i, name), func(tree map[string]any) error {
		for path, value := range values {
			setPath(tree, path, value)
		}
		return nil
	})
}

func editTOML(path string, edit func(map[string]any) error) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	tree := map[string]any{}
	if err := toml.Unmarshal(data, &tree); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if err := edit(tree); err != nil {
		return err
	}
	return writeTOML(path, tree)
}

func writeTOML(path string, tree map[string]any) error {
	data, err := toml.Marshal(tree)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return tempfile.WriteFileAtomic(path, data, 0o600)
}

func setPath(tree map[string]any, path string, value any) {
	key, rest, nested := strings.Cut(path, ".")
	if !nested {
		tree[key] = value
		return
	}
	section, ok := tree[key].(map[string]any)
	if !ok {
		section = map[string]any{}
		tree[key] = section
	}
	setPath(section, rest, value)
}
