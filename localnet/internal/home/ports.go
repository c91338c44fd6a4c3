package home

import (
	"errors"
	"fmt"
	"math"
	"net"
	"syscall"
)

// DefaultBasePort is CometBFT's usual p2p port.
const DefaultBasePort = 26656

// Each node has ten ports from the base. The localnet's own four are at the end
// of node0's ten.
const (
	portsPerNode  = 10
	gatewayOffset = 6
	webOffset     = 8
	faucetOffset  = 9
)

// Ports are where a node listens.
type Ports struct {
	P2P  int `json:"p2p"`
	RPC  int `json:"rpc"`
	API  int `json:"api"`
	GRPC int `json:"grpc"`
}

// assignPorts lays the ports out from base. With the default base, node0 and
// the faucet take the ports that wallets and Ignite's tools expect.
func (h *Home) assignPorts(base int) error {
	if last := math.MaxUint16 + 1 - portsPerNode*len(h.Nodes); base < 1024 || base > last {
		return fmt.Errorf("--base-port %d leaves no room for %d nodes: use 1024 to %d", base, len(h.Nodes), last)
	}
	h.BasePort, h.WebPort = base, base+webOffset
	for i := range h.Nodes {
		first := base + portsPerNode*i
		h.Nodes[i].Ports = Ports{P2P: first, RPC: first + 1, API: first + 2, GRPC: first + 3}
	}
	faucet := base + faucetOffset
	if base == DefaultBasePort {
		h.Nodes[0].Ports.API, h.Nodes[0].Ports.GRPC, faucet = 1317, 9090, 4500
	}
	if h.Faucet != nil {
		h.Faucet.Port = faucet
	}
	return nil
}

// GatewayPorts are where the gateway listens, if there is one.
func (h *Home) GatewayPorts() (rpc, api int) {
	return h.BasePort + gatewayOffset, h.BasePort + gatewayOffset + 1
}

type portUse struct {
	port int
	what string
	// key sets it in a config.
	key string
}

func (n Node) portUses() []portUse {
	return []portUse{
		{n.Ports.P2P, n.Name + "'s p2p", "config.p2p.laddr"},
		{n.Ports.RPC, n.Name + "'s RPC", "config.rpc.laddr"},
		{n.Ports.API, n.Name + "'s REST", "app.api.address"},
		{n.Ports.GRPC, n.Name + "'s gRPC", "app.grpc.address"},
	}
}

func (h *Home) portUses() []portUse {
	var uses []portUse
	for _, n := range h.Nodes {
		uses = append(uses, n.portUses()...)
	}
	uses = append(uses, portUse{h.WebPort, "the localnet's own server", "--base-port"})
	if h.Gateway {
		rpc, api := h.GatewayPorts()
		uses = append(uses, portUse{rpc, "the gateway's RPC", "--base-port"}, portUse{api, "the gateway's REST", "--base-port"})
	}
	if h.Faucet != nil {
		uses = append(uses, portUse{h.Faucet.Port, "the faucet", "faucet.port"})
	}
	return uses
}

func (h *Home) checkPortsDiffer() error {
	users := map[int]portUse{}
	for _, use := range h.portUses() {
		if other, taken := users[use.port]; taken {
			return fmt.Errorf("port %d is given to both %s (%s) and %s (%s): change one in the config", use.port, other.what, other.key, use.what, use.key)
		}
		users[use.port] = use
	}
	return nil
}

// HoldPorts takes every port of the network until release is called, which
// shows that they are free and keeps the system from handing them out.
func (h *Home) HoldPorts() (release func(), err error) { return hold(h.portUses()) }

// CheckPorts fails if a port of the network is in use.
func (h *Home) CheckPorts() error { return check(h.portUses()) }

// CheckPorts fails if a port of this node is in use.
func (n Node) CheckPorts() error { return check(n.portUses()) }

func check(uses []portUse) error {
	release, err := hold(uses)
	if err == nil {
		release()
	}
	return err
}

func hold(uses []portUse) (func(), error) {
	var held []net.Listener
	release := func() {
		for _, l := range held {
			_ = l.Close()
		}
	}
	for _, use := range uses {
		l, err := net.Listen("tcp", Loopback(use.port))
		if err != nil {
			release()
			if errors.Is(err, syscall.EADDRINUSE) {
				return nil, fmt.Errorf("port %d (%s) is already in use: stop what holds it, or choose another --base-port", use.port, use.what)
			}
			return nil, fmt.Errorf("%s: %w", use.what, err)
		}
		held = append(held, l)
	}
	return release, nil
}
