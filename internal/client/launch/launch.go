// Package launch starts and steers a localnet from a program, through the same
// commands that a user types. Demos, benchmarks and tests share it.
package launch

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"
)

// Status is the JSON of `localnet status`.
type Status struct {
	ChainID   string    `json:"chain_id"`
	Denom     string    `json:"denom"`
	Home      string    `json:"home"`
	Running   bool      `json:"running"`
	Ready     bool      `json:"ready"`
	PID       int       `json:"pid,omitempty"`
	Faucet    string    `json:"faucet,omitempty"`
	Dashboard string    `json:"dashboard"`
	Nodes     []Node    `json:"nodes"`
	Accounts  []Account `json:"accounts"`
	// Gateway is set if the network was started with --gateway.
	Gateway *Gateway `json:"gateway,omitempty"`
	// Cut lists the links that are cut.
	Cut [][2]string `json:"cut,omitempty"`
}

// Gateway seals what is broadcast to it.
type Gateway struct {
	RPC string `json:"rpc"`
	API string `json:"api"`
}

// Node is one validator.
type Node struct {
	Name    string `json:"name"`
	Running bool   `json:"running"`
	Height  int64  `json:"height"`
	Home    string `json:"home"`
	RPC     string `json:"rpc"`
	API     string `json:"api"`
	GRPC    string `json:"grpc"`
	// P2P is the address that another node can take as a peer.
	P2P string `json:"p2p"`
	Log string `json:"log"`
	PID int    `json:"pid,omitempty"`
	// Account operates the validator, and votes with its stake.
	Account string `json:"account"`
	// Consensus is its address in blocks and votes, in hex.
	Consensus string `json:"consensus_address"`
	Byzantine string `json:"byzantine,omitempty"`
	Region    string `json:"region,omitempty"`
	Failure   string `json:"failure,omitempty"`
}

// Account is funded at genesis.
type Account struct {
	Name     string `json:"name"`
	Address  string `json:"address"`
	Mnemonic string `json:"mnemonic"`
}

// HonestRPCs lists the RPCs of the nodes that behave.
func (s Status) HonestRPCs() (urls []string) {
	for _, n := range s.Nodes {
		if n.Byzantine == "" {
			urls = append(urls, n.RPC)
		}
	}
	return urls
}

// Network is the localnet in Home, run by Binary.
type Network struct {
	Binary, Home string
}

// Start runs `localnet up` on free ports, with further flags, and returns when
// transactions can run. The network stops when stop is called, or when this
// process ends in any way. stop returns once every node has exited.
func (n Network) Start(ctx context.Context, flags ...string) (status Status, stop func(), err error) {
	// Another network may take the same free ports at the same moment.
	for range 3 {
		if status, stop, err = n.start(ctx, flags); err == nil || !strings.Contains(err.Error(), "already in use") {
			break
		}
	}
	return status, stop, err
}

func (n Network) start(ctx context.Context, flags []string) (status Status, stop func(), err error) {
	base, err := FreeBasePort()
	if err != nil {
		return status, nil, err
	}
	args := append([]string{"localnet", "up", "--home", n.Home, "--output", "json", "--base-port", strconv.Itoa(base), "--until-eof"}, flags...)
	var stderr bytes.Buffer
	cmd := exec.Command(n.Binary, args...)
	cmd.Stderr = &stderr
	lifeline, err := cmd.StdinPipe()
	if err != nil {
		return status, nil, err
	}
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return status, nil, err
	}
	if err := cmd.Start(); err != nil {
		return status, nil, err
	}
	stop = sync.OnceFunc(func() { _, _ = lifeline.Close(), cmd.Wait() })
	defer context.AfterFunc(ctx, func() { _ = lifeline.Close() })()
	if err := json.NewDecoder(stdout).Decode(&status); err != nil {
		stop()
		return status, nil, cmp.Or(ctx.Err(), failure(err, stderr.String()))
	}
	return status, stop, nil
}

// Do runs a localnet subcommand, and decodes its JSON into result unless that is nil.
func (n Network) Do(ctx context.Context, result any, args ...string) error {
	out, err := n.Run(ctx, slices.Concat([]string{"localnet"}, args, []string{"--home", n.Home, "--output", "json"})...)
	// A command that finds a fault prints its result and then fails.
	if result != nil && len(out) > 0 {
		return cmp.Or(err, json.Unmarshal(out, result))
	}
	return err
}

// Run runs any command of the binary, and returns its standard output.
func (n Network) Run(ctx context.Context, args ...string) ([]byte, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, n.Binary, args...)
	cmd.Stderr, cmd.WaitDelay = &stderr, time.Minute
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	out, err := cmd.Output()
	if err != nil {
		return out, cmp.Or(ctx.Err(), failure(err, stderr.String()))
	}
	return out, nil
}

// failure prefers the command's own last line to its exit status.
func failure(err error, stderr string) error {
	stderr = strings.TrimSpace(stderr)
	if last := stderr[strings.LastIndexByte(stderr, '\n')+1:]; last != "" {
		return errors.New(strings.TrimPrefix(last, "Error: "))
	}
	return err
}
