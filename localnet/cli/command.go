// Package cli is `localnet` for any chain that has the module. It runs real validator
// processes on one machine, with delays, partitions, misbehaving validators and load.
//
// Everything listens on loopback. A failure is one line, and leaves no process
// behind. Its keys are kept in the clear, so it is for tests only.
package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"text/tabwriter"

	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	sdkserver "github.com/cosmos/cosmos-sdk/server"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	"github.com/cosmos/cosmos-sdk/types/module"

	"github.com/fairorder/fairchain/localnet/internal/home"
	"github.com/fairorder/fairchain/localnet/internal/supervisor"
)

// Chain is the application that the validators run. It needs x/auth, x/bank,
// x/staking and x/genutil. Its coin is sdk.DefaultBondDenom, unless a config names another.
type Chain struct {
	// Name gives the default home, ~/.NAME-localnet.
	Name string
	// Client needs only its codec, its interface registry and its TxConfig.
	Client client.Context
	// Modules give the default genesis, and check it.
	Modules module.BasicManager
	// NewApp is what the chain's own start command is given.
	NewApp servertypes.AppCreator
	// Consensus gives a new chain's parameters. Nil means CometBFT's.
	Consensus func() *cmttypes.ConsensusParams
	// Start holds the hooks of the chain's own start command, such as a PostSetup that serves
	// another API. That may listen four and five ports above its node's p2p port.
	Start sdkserver.StartCmdOptions
}

// Command returns `localnet` and its subcommands. It must hang under the root
// of the binary, which runs itself again for each node.
func Command(chain Chain) *cobra.Command {
	s := &session{chain: home.Chain(chain)}
	cmd := &cobra.Command{
		Use:               "localnet",
		Short:             "Run, disturb and measure a network of validators on this machine",
		PersistentPreRunE: s.open,
	}
	cmd.PersistentFlags().StringVar(&s.dir, "home", s.defaultHome(), "The localnet's folder")
	cmd.PersistentFlags().StringVarP(&s.output, "output", "o", "text", "Output format: text or json")
	cmd.AddCommand(
		s.upCommand(), s.statusCommand(), s.downCommand(),
		s.stopCommand(), s.startCommand(), s.cutCommand(), s.healCommand(),
		s.raceCommand(), s.demoCommand(), s.loadCommand(), s.dashboardCommand(),
		s.superviseCommand(), s.nodeCommand(),
	)
	nameBinary(cmd)
	return cmd
}

func (s *session) defaultHome() string {
	user, _ := os.UserHomeDir() // without one, the current folder serves
	return cmp.Or(os.Getenv("FAIRCHAIN_LOCALNET_HOME"), filepath.Join(user, "."+s.chain.Name+"-localnet"))
}

// session holds what every subcommand shares.
type session struct {
	chain       home.Chain
	binary      string
	dir, output string
	out, errOut io.Writer
}

func (s *session) open(cmd *cobra.Command, _ []string) (err error) {
	if err := s.chain.Check(); err != nil {
		return err
	}
	if s.output != "text" && s.output != "json" {
		return fmt.Errorf("unknown --output %q: use text or json", s.output)
	}
	if s.dir == "" {
		return errors.New("--home is empty: name a folder")
	}
	s.binary, s.out, s.errOut = cmd.Root().Name(), cmd.OutOrStdout(), cmd.ErrOrStderr()
	s.dir, err = filepath.Abs(s.dir)
	return err
}

// print writes result as JSON, or as the table that text lays out with tabs.
func (s *session) print(result any, text func(row rowFunc)) error {
	if s.output == "json" {
		encoder := json.NewEncoder(s.out)
		encoder.SetIndent("", "  ")
		return encoder.Encode(result)
	}
	table := tabwriter.NewWriter(s.out, 0, 0, 2, ' ', 0)
	text(func(format string, args ...any) { _, _ = fmt.Fprintf(table, format+"\n", args...) })
	return table.Flush()
}

type rowFunc = func(format string, args ...any)

// progress writes a line to standard error.
func (s *session) progress(format string, args ...any) {
	_, _ = fmt.Fprintf(s.errOut, format+"\n", args...)
}

// interruptible runs a command with a context that Ctrl-C ends. It keeps
// catching signals until run returns, so a second Ctrl-C cannot cut short the
// stopping of the nodes.
func interruptible(run func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
		if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
			signals = append(signals, syscall.SIGHUP)
		}
		ctx, stop := signal.NotifyContext(cmd.Context(), signals...)
		defer stop()
		err := run(ctx, args)
		if err != nil && ctx.Err() != nil {
			return errors.New("interrupted")
		}
		return err
	}
}

// running opens the home, and fails unless its network is up.
func (s *session) running(ctx context.Context) (*home.Home, error) {
	h, err := home.Open(s.dir)
	if err == nil {
		_, err = supervisor.Ask(ctx, s.dir, supervisor.Order{Action: "state"})
	}
	return h, err
}
