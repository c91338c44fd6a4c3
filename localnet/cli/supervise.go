package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/localnet/internal/faucet"
	"github.com/fairorder/fairchain/localnet/internal/home"
	"github.com/fairorder/fairchain/localnet/internal/supervisor"
)

// superviseCommand is what `up --detach` leaves running.
func (s *session) superviseCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "supervise",
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE: interruptible(func(ctx context.Context, _ []string) error {
			h, err := home.Open(s.dir)
			if err != nil {
				return err
			}
			run, err := s.supervision(h)
			if err != nil {
				return err
			}
			// Nobody is watching, so the others carry on and `status` has the cause.
			run.Died = func(err error) { s.progress("%v", err) }
			return supervisor.RunDetached(ctx, run)
		}),
	}
}

// supervision says what the supervisor runs and serves, attached or not.
func (s *session) supervision(h *home.Home) (supervisor.Config, error) {
	page, err := localDashboard(h)
	if err != nil {
		return supervisor.Config{}, err
	}
	run := supervisor.Config{
		Home:     h,
		NodeArgs: func(i int, peers string) []string { return nodeArgs(h, i, peers) },
		Web:      page,
	}
	if h.Gateway {
		run.Gateway = func(ctx context.Context) error { return s.startGateway(ctx, h) }
	}
	if h.Faucet != nil {
		payer, err := h.Signer(h.Faucet.Name)
		if err != nil {
			return run, err
		}
		run.Faucet = faucet.Handler(h.ChainID, *h.Faucet, faucet.From(payer, h.HonestRPCs()))
	}
	return run, nil
}
