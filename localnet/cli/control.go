package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/localnet/internal/home"
	"github.com/fairorder/fairchain/localnet/internal/supervisor"
)

func (s *session) downCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "down",
		Short: "Stop every node, and keep the chain",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			wasRunning := supervisor.InUse(s.dir)
			if err := supervisor.Down(cmd.Context(), s.dir); err != nil {
				return err
			}
			return s.print(map[string]any{"home": s.dir, "stopped": wasRunning}, func(row rowFunc) {
				if wasRunning {
					row("Stopped the localnet in %s.", s.dir)
				} else {
					row("No localnet is running in %s.", s.dir)
				}
			})
		},
	}
}

func (s *session) stopCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "stop NODE...", Short: "Stop a node", Args: needNodes}
	kill := cmd.Flags().Bool("kill", false, "Send SIGKILL, as a crash would")
	cmd.RunE = func(cmd *cobra.Command, nodes []string) error {
		if *kill {
			return s.order(cmd.Context(), supervisor.Order{Action: "kill"}, nodes)
		}
		return s.order(cmd.Context(), supervisor.Order{Action: "stop"}, nodes)
	}
	return cmd
}

func (s *session) startCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "start NODE...",
		Short: "Start a node again",
		Args:  needNodes,
		RunE: func(cmd *cobra.Command, nodes []string) error {
			return s.order(cmd.Context(), supervisor.Order{Action: "start"}, nodes)
		},
	}
}

func (s *session) cutCommand() *cobra.Command {
	return s.linkCommand(&cobra.Command{
		Use:     "cut NODE...",
		Short:   "Cut the links between these nodes and the rest",
		Example: "  fairchaind localnet cut node2 node3\n  fairchaind localnet cut --link node0 node1",
		Args:    needNodes,
	})
}

func (s *session) healCommand() *cobra.Command {
	return s.linkCommand(&cobra.Command{
		Use:   "heal [NODE...]",
		Short: "Heal the links between these nodes and the rest, or every link",
	})
}

func (s *session) linkCommand(cmd *cobra.Command) *cobra.Command {
	link := cmd.Flags().Bool("link", false, "Only the one link between two nodes")
	cmd.RunE = func(cmd *cobra.Command, nodes []string) error {
		return s.order(cmd.Context(), supervisor.Order{Action: cmd.Name(), Link: *link}, nodes)
	}
	return cmd
}

func needNodes(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return fmt.Errorf("name a node, as in: %s node1", cmd.CommandPath())
	}
	return nil
}

// order sends an order about the named nodes, and prints how they then stand.
func (s *session) order(ctx context.Context, order supervisor.Order, names []string) error {
	h, err := home.Open(s.dir)
	if err != nil {
		return err
	}
	for _, name := range names {
		i, err := h.Index(name)
		if err != nil {
			return err
		}
		if !slices.Contains(order.Nodes, i) {
			order.Nodes = append(order.Nodes, i)
		}
	}
	if order.Action == "cut" && !order.Link && len(order.Nodes) == len(h.Nodes) {
		return errors.New("that is every node: name the nodes on one side of the cut")
	}
	if _, err := supervisor.Ask(ctx, s.dir, order); err != nil {
		return err
	}
	status, err := readStatus(ctx, h)
	if err != nil {
		return err
	}
	return s.print(status, func(row rowFunc) { nodeTable(row, status) })
}
