// Package home makes and reads a localnet's directory: one ordinary node home
// for each validator, and a manifest that describes the network.
//
// It touches only the entries that it made, and it builds a new chain aside
// first, so a config that turns out to be bad leaves the old chain as it was.
package home

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/cometbft/cometbft/libs/tempfile"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/config"
)

const (
	// version 1 is release 1's, which must not run a chain that has left its rules.
	version      = 2
	manifestFile = "localnet.json"
)

var (
	// ErrNone says that a directory holds no localnet.
	ErrNone = errors.New("no localnet")
	// ErrNewer says that a later release made the home, which is left alone.
	ErrNewer = errors.New("use a newer fairchaind, or another --home")
)

// Home is a localnet on disk. Its JSON is the manifest.
type Home struct {
	Dir string `json:"-"`

	Version  int            `json:"version"`
	ChainID  string         `json:"chain_id"`
	Denom    string         `json:"denom"`
	Origin   Origin         `json:"origin"`
	BasePort int            `json:"base_port"`
	WebPort  int            `json:"web_port"`
	Nodes    []Node         `json:"nodes"`
	Accounts []Account      `json:"accounts"`
	Faucet   *config.Faucet `json:"faucet,omitempty"`
	Gateway  bool           `json:"gateway,omitempty"`

	// Upgrade is read through UpgradeHeight.
	Upgrade int64 `json:"upgrade_height,omitempty"`
}

// Origin is what the genesis was made from.
type Origin struct {
	ConfigDigest string `json:"config_digest"`
	Rule         string `json:"rule"`
	Shuffle      bool   `json:"shuffle"`
	Blind        bool   `json:"blind"`
}

// Node is one validator.
type Node struct {
	Name    string `json:"name"`
	Account string `json:"account"`
	PeerID  string `json:"peer_id"`
	// Consensus is the address in blocks and votes, in hex.
	Consensus string `json:"consensus_address"`
	Ports     Ports  `json:"ports"`
	Byzantine string `json:"byzantine,omitempty"`
	Region    string `json:"region,omitempty"`
	// Delays are one-way, to each node in turn. There are none without --latency.
	Delays []time.Duration `json:"delays_ns,omitempty"`
}

// RPC is the URL of the node's CometBFT RPC.
func (n Node) RPC() string { return "http://" + Loopback(n.Ports.RPC) }

// DelayTo is the one-way delay to the node with that index.
func (n Node) DelayTo(i int) time.Duration {
	if i >= len(n.Delays) {
		return 0
	}
	return n.Delays[i]
}

// Account is funded at genesis. It has no mnemonic if the config gave an address alone.
type Account struct {
	Name     string `json:"name"`
	Address  string `json:"address"`
	Mnemonic string `json:"mnemonic"`
	HDPath   string `json:"hd_path,omitempty"`
}

// Key returns what signs for the account.
func (a Account) Key() (*rpc.Account, error) {
	return rpc.FromMnemonic(a.Mnemonic, a.HDPath)
}

// Loopback gives the address of a port on this machine.
func Loopback(port int) string { return "127.0.0.1:" + strconv.Itoa(port) }

// Open reads the localnet in dir.
func Open(dir string) (*Home, error) {
	path := filepath.Join(dir, manifestFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w in %s: run `fairchaind localnet up`, or check --home", ErrNone, dir)
	}
	if err != nil {
		return nil, err
	}
	h := &Home{Dir: dir}
	err = json.Unmarshal(data, h)
	switch {
	case h.Version > version:
		return nil, fmt.Errorf("%s has version %d and this binary reads version %d: %w", path, h.Version, version, ErrNewer)
	case err != nil || h.Version < 1 || len(h.Nodes) == 0:
		return nil, fmt.Errorf("%s is damaged: start again with `fairchaind localnet up --reset`", path)
	}
	return h, nil
}

// Save writes the manifest in one step.
func (h *Home) Save() error {
	data, err := json.MarshalIndent(h, "", "  ")
	if err != nil {
		return err
	}
	return tempfile.WriteFileAtomic(filepath.Join(h.Dir, manifestFile), data, 0o600)
}

// NodeDir is the home of the node with that index.
func (h *Home) NodeDir(i int) string { return filepath.Join(h.Dir, h.Nodes[i].Name) }

// LogFile is where that node's output goes.
func (h *Home) LogFile(i int) string { return filepath.Join(h.NodeDir(i), "node.log") }

// Index finds a node by name.
func (h *Home) Index(name string) (int, error) {
	i := slices.IndexFunc(h.Nodes, func(n Node) bool { return n.Name == name })
	if i < 0 {
		return 0, fmt.Errorf("there is no node %q: the nodes are node0 to node%d", name, len(h.Nodes)-1)
	}
	return i, nil
}

// Signer returns the key of the account with that name.
func (h *Home) Signer(name string) (*rpc.Account, error) {
	i := slices.IndexFunc(h.Accounts, func(a Account) bool { return a.Name == name && a.Mnemonic != "" })
	if i < 0 {
		return nil, fmt.Errorf("no account %q has a key here: `fairchaind localnet status` lists the accounts", name)
	}
	return h.Accounts[i].Key()
}

// HonestRPCs lists the RPCs of the nodes that behave.
func (h *Home) HonestRPCs() (urls []string) {
	for _, n := range h.Nodes {
		if n.Byzantine == "" {
			urls = append(urls, n.RPC())
		}
	}
	return urls
}
