package cli

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/internal/client/launch"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/home"
	"github.com/fairorder/fairchain/localnet/internal/supervisor"
)

func (s *session) statusCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "status",
		Short: "Show the nodes, their addresses and the accounts",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			h, err := home.Open(s.dir)
			if err != nil {
				return err
			}
			return s.printStatus(cmd.Context(), h, "")
		},
	}
}

func readStatus(ctx context.Context, h *home.Home) (launch.Status, error) {
	state, err := supervisor.Ask(ctx, h.Dir, supervisor.Order{Action: "state"})
	if err != nil && !errors.Is(err, supervisor.ErrNotRunning) {
		return launch.Status{}, err
	}
	status := launch.Status{
		ChainID: h.ChainID, Denom: h.Denom, Home: h.Dir, Nodes: make([]launch.Node, len(h.Nodes)),
		Running: err == nil, Ready: state.Ready, PID: state.PID, Cut: state.Cut,
	}
	status.Dashboard = "http://" + home.Loopback(h.WebPort)
	if h.Faucet != nil {
		status.Faucet = "http://" + home.Loopback(h.Faucet.Port)
	}
	if h.Gateway {
		rpc, api := h.GatewayPorts()
		status.Gateway = &launch.Gateway{RPC: "http://" + home.Loopback(rpc), API: "http://" + home.Loopback(api)}
	}
	for _, a := range h.Accounts {
		status.Accounts = append(status.Accounts, launch.Account{Name: a.Name, Address: a.Address, Mnemonic: a.Mnemonic})
	}
	var asks sync.WaitGroup
	for i := range h.Nodes {
		var process supervisor.NodeState
		if i < len(state.Nodes) {
			process = state.Nodes[i]
		}
		asks.Go(func() { status.Nodes[i] = nodeStatus(ctx, h, i, process) })
	}
	asks.Wait()
	return status, nil
}

func nodeStatus(ctx context.Context, h *home.Home, i int, process supervisor.NodeState) launch.Node {
	n := h.Nodes[i]
	node := launch.Node{
		Name: n.Name, Home: h.NodeDir(i), Log: h.LogFile(i), Account: n.Account, Consensus: n.Consensus, Byzantine: n.Byzantine, Region: n.Region,
		RPC: n.RPC(), API: "http://" + home.Loopback(n.Ports.API), GRPC: home.Loopback(n.Ports.GRPC),
		P2P:     n.PeerID + "@" + home.Loopback(n.Ports.P2P),
		Running: process.PID != 0, PID: process.PID, Failure: process.Failure,
	}
	if node.Running {
		// A node that is still starting has no height to give.
		if status, err := rpc.NewNode(node.RPC).Status(ctx); err == nil {
			node.Height = status.Height
		}
	}
	return node
}

func (s *session) printStatus(ctx context.Context, h *home.Home, footer string) error {
	status, err := readStatus(ctx, h)
	if err != nil {
		return err
	}
	return s.print(status, func(row rowFunc) {
		row("Chain %s, in %s\n", status.ChainID, status.Home)
		nodeTable(row, status)
		row("\nACCOUNT\tADDRESS")
		for _, a := range status.Accounts {
			row("%s\t%s", a.Name, a.Address)
		}
		if !status.Running {
			row("\nStart it with: %s localnet up%s", s.binary, s.homeFlag())
			return
		}
		row("\nDashboard: %s", status.Dashboard)
		if status.Faucet != "" {
			row("Faucet: %s", status.Faucet)
		}
		if status.Gateway != nil {
			row("Gateway: RPC %s, REST %s", status.Gateway.RPC, status.Gateway.API)
		}
		row("For tx, query and keys, add: --home %s", shellQuote(status.Nodes[0].Home))
		if footer != "" {
			row("%s", footer)
		}
	})
}

func nodeTable(row rowFunc, status launch.Status) {
	row("NODE\tSTATE\tHEIGHT\tRPC\tREST\tGRPC\tACCOUNT\tNOTES")
	for _, n := range status.Nodes {
		state, height := "stopped", "-"
		if n.Running {
			state, height = "running", strconv.FormatInt(n.Height, 10)
		}
		row("%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s", n.Name, state, height, n.RPC, n.API, n.GRPC, n.Account, notes(n.Byzantine, n.Region, n.Failure))
	}
	var cut []string
	for _, ends := range status.Cut {
		cut = append(cut, ends[0]+"-"+ends[1])
	}
	if len(cut) > 0 {
		row("\nCut links: %s", strings.Join(cut, ", "))
	}
}

func notes(all ...string) string {
	return strings.Join(slices.DeleteFunc(all, func(s string) bool { return s == "" }), ", ")
}
