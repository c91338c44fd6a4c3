// Package selfnet lets a test binary be the processes of its own localnet, so
// that the test need not build fairchaind.
package selfnet

import (
	"context"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/internal/client/launch"
)

// Serve runs one of the commands and exits, if the process was started as that
// command. Call it first in TestMain.
func Serve(commands ...*cobra.Command) {
	for _, cmd := range commands {
		if len(os.Args) < 2 || os.Args[1] != cmd.Name() {
			continue
		}
		root := &cobra.Command{Use: "fairchaind", SilenceUsage: true}
		root.SetOut(os.Stdout)
		root.AddCommand(cmd)
		if root.Execute() != nil {
			os.Exit(1)
		}
		os.Exit(0)
	}
}

// Start is launch.Network's, in a temporary home that stop removes.
func Start(ctx context.Context, flags ...string) (status launch.Status, stop func(), err error) {
	binary, err := os.Executable()
	if err != nil {
		return status, nil, err
	}
	dir, err := os.MkdirTemp("", "selfnet")
	if err != nil {
		return status, nil, err
	}
	status, stopNodes, err := launch.Network{Binary: binary, Home: filepath.Join(dir, "net")}.Start(ctx, flags...)
	if err != nil {
		_ = os.RemoveAll(dir)
		return status, nil, err
	}
	return status, func() { stopNodes(); _ = os.RemoveAll(dir) }, nil
}
