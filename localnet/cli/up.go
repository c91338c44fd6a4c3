package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/localnet/internal/config"
	"github.com/fairorder/fairchain/localnet/internal/home"
	"github.com/fairorder/fairchain/localnet/internal/supervisor"
)

func (s *session) upCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "up",
		Short: "Start a new network, or resume the one in --home",
		Long: `Start one process for each validator, and run until Ctrl-C.

Flags win over the config. A resumed network keeps the flags of its last run.
Those that shape the genesis (--config, --validators, --rule, --shuffle, --blind)
can change only with --reset.`,
		Example: `  fairchaind localnet up --detach
  fairchaind localnet up --reset --blind --latency world --byzantine node3=frontrun`,
		Args: cobra.NoArgs,
	}
	flags := addUpFlags(cmd.Flags())
	cmd.RunE = interruptible(func(ctx context.Context, _ []string) error { return s.up(ctx, flags) })
	return cmd
}

// plan is the input of `up`, read and checked.
type plan struct {
	config  *config.Config
	options home.Options
	// notices are printed only if all goes well, so that a failure is one line.
	notices []string
}

func (s *session) readPlan(flags *upFlags) (p plan, err error) {
	p.options, err = flags.options(func(format string, args ...any) { p.notices = append(p.notices, fmt.Sprintf(format, args...)) })
	if err != nil {
		return p, err
	}
	if p.options.Chain = s.chain; flags.config == "" {
		p.config, err = config.BuiltIn(sdk.DefaultBondDenom)
	} else {
		p.config, err = config.Load(flags.config, flags.text)
	}
	if err != nil {
		return p, err
	}
	p.notices = append(p.notices, p.config.Notices...)
	return p, nil
}

func (s *session) up(ctx context.Context, flags *upFlags) error {
	p, err := s.readPlan(flags)
	if err != nil {
		return err
	}
	if flags.dryRun {
		return s.dryRun(p)
	}
	if flags.reset && supervisor.InUse(s.dir) {
		// Only a config that is known to be good may stop the old chain.
		if _, _, err := rehearse(p); err != nil {
			return err
		}
		p.options.Tried = true
		if err := supervisor.Down(ctx, s.dir); err != nil {
			return err
		}
	}
	lock, err := supervisor.Lock(s.dir)
	if err != nil {
		return err
	}
	defer func() { _ = lock.Close() }()
	h, err := s.prepare(&p, flags)
	if err != nil {
		return err
	}
	s.notify(p.notices)
	// A script that collects standard error should find the failure alone there.
	if file, ok := s.errOut.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		s.progress("Starting %d validators in %s ...", len(h.Nodes), h.Dir)
	}
	if !flags.detach {
		return s.runAttached(ctx, h, lock, flags.untilEOF)
	}
	if err := supervisor.Detach(ctx, h.Dir, lock, "localnet", "supervise", "--home", h.Dir); err != nil {
		return err
	}
	return s.printStatus(ctx, h, "Stop it with: "+s.binary+" localnet down"+s.homeFlag())
}

// prepare makes the home, or brings the existing one up to date.
func (s *session) prepare(p *plan, flags *upFlags) (*home.Home, error) {
	h, err := home.Open(s.dir)
	switch {
	case errors.Is(err, home.ErrNone), flags.reset && !errors.Is(err, home.ErrNewer):
		h, summary, err := home.Create(s.dir, p.config, p.options)
		p.notices = append(p.notices, summary.Notices...)
		return h, err
	case err != nil:
		return nil, err
	}
	given, before := p.config, h.UpgradeHeight()
	if flags.config == "" {
		given = nil
	}
	if err := h.Resume(given, p.options); err != nil {
		return nil, err
	}
	if at := h.UpgradeHeight(); at != before && at != 0 {
		p.notices = append(p.notices, fmt.Sprintf("release 1 made this chain: it runs the present rules after block %d, and that release can no longer open it", at))
	}
	return h, nil
}

func (s *session) runAttached(ctx context.Context, h *home.Home, lock *os.File, untilEOF bool) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	run, err := s.supervision(h)
	if err != nil {
		return err
	}
	run.Lock = lock
	run.Ready = func() { _ = s.printStatus(ctx, h, "Ctrl-C stops every node.") }
	if untilEOF {
		run.Died = func(err error) { s.progress("%v", err) }
		go func() {
			_, _ = io.Copy(io.Discard, os.Stdin)
			cancel()
		}()
	}
	return supervisor.Run(ctx, run)
}

func (s *session) notify(notices []string) {
	for _, notice := range notices {
		s.progress("Notice: %s", notice)
	}
}

func (s *session) homeFlag() string {
	if s.dir == s.defaultHome() {
		return ""
	}
	return " --home " + shellQuote(s.dir)
}

func shellQuote(text string) string {
	if regexp.MustCompile(`^[\w./-]+$`).MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
