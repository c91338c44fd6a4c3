package cli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"time"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/localnet/internal/contest"
	"github.com/fairorder/fairchain/localnet/internal/dashboard"
	"github.com/fairorder/fairchain/localnet/internal/home"
	"github.com/fairorder/fairchain/localnet/internal/race"
)

// dashboardRaces is few enough to watch, and to look at one by one.
const dashboardRaces = 20

// localDashboard is the page of a localnet, which can run its race.
func localDashboard(h *home.Home) (http.Handler, error) {
	nodes := h.HonestRPCs()
	for _, n := range h.Nodes {
		if n.Byzantine != "" {
			nodes = append(nodes, n.RPC())
		}
	}
	return dashboard.New(dashboard.Config{Nodes: nodes, Race: func(ctx context.Context, firstHop bool) (any, error) {
		options := race.Defaults(contest.Answer, false, firstHop)
		options.Races = dashboardRaces
		results, err := race.Run(ctx, h, options)
		if err != nil {
			return nil, err
		}
		return results[0], nil
	}})
}

func (s *session) dashboardCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "dashboard",
		Short: "Serve the dashboard for any node, until Ctrl-C",
		Long: `Serve the dashboard on loopback for any node of any chain with this module.

A localnet serves its own, which can also run the race: "localnet status" has the address.`,
		Args: cobra.NoArgs,
	}
	nodes := cmd.Flags().StringArray("node", []string{"http://127.0.0.1:26657"}, "A node's RPC; repeat it for others to fall back on")
	port := cmd.Flags().Uint16("port", 0, "The page's port (default: a free one)")
	cmd.RunE = interruptible(func(ctx context.Context, _ []string) error {
		page, err := dashboard.New(dashboard.Config{Nodes: *nodes})
		if err != nil {
			return err
		}
		listener, err := net.Listen("tcp", home.Loopback(int(*port)))
		if err != nil {
			return fmt.Errorf("%w: choose another --port", err)
		}
		defer listener.Close()
		url := "http://" + listener.Addr().String()
		if err := s.print(map[string]string{"dashboard": url}, func(row rowFunc) { row("Dashboard: %s", url) }); err != nil {
			return err
		}
		server := &http.Server{Handler: page, ReadHeaderTimeout: 10 * time.Second}
		defer context.AfterFunc(ctx, func() { _ = server.Close() })()
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			return err
		}
		return nil
	})
	return cmd
}
