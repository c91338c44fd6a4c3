package cli

import (
	"strings"

	"github.com/spf13/cobra"
)

// nameBinary makes the subcommands' examples and errors, which are written for
// fairchaind, name the binary that they run in. That is known only once it runs.
func nameBinary(localnet *cobra.Command) {
	localnet.SetHelpFunc(func(cmd *cobra.Command, args []string) {
		cmd.Example = strings.ReplaceAll(cmd.Example, "fairchaind ", cmd.Root().Name()+" ")
		localnet.Parent().HelpFunc()(cmd, args)
	})
	for _, sub := range localnet.Commands() {
		run := sub.RunE
		if sub.Hidden || run == nil {
			continue
		}
		sub.RunE = func(cmd *cobra.Command, args []string) error {
			if err := run(cmd, args); err != nil {
				return renamed{error: err, binary: cmd.Root().Name()}
			}
			return nil
		}
	}
}

type renamed struct {
	error
	binary string
}

// Error changes only the forms that hints take, since a path may hold the name too.
func (r renamed) Error() string {
	return strings.NewReplacer("`fairchaind ", "`"+r.binary+" ", "newer fairchaind", "newer "+r.binary).Replace(r.error.Error())
}

func (r renamed) Unwrap() error { return r.error }
