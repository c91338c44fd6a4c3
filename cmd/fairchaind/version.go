package main

import (
	"cmp"
	"encoding/json"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/version"

	"github.com/fairorder/fairchain/app"
)

// setVersion fills in what the linker did not: make passes the version and the
// commit, but a plain "go install" records them only in the build information.
func setVersion() {
	version.Name, version.AppName = app.Name, "fairchaind"
	if info, ok := debug.ReadBuildInfo(); ok {
		if v, tagged := strings.CutPrefix(info.Main.Version, "v"); tagged {
			version.Version = cmp.Or(version.Version, v)
		}
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				version.Commit = cmp.Or(version.Commit, setting.Value)
			}
		}
	}
	version.Version = cmp.Or(version.Version, "dev")
}

// versionCommand is the SDK's, which heeds --output only beside --long.
func versionCommand() *cobra.Command {
	cmd := version.NewVersionCommand()
	sdkRun := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		output, _ := cmd.Flags().GetString(flags.FlagOutput)
		if long, _ := cmd.Flags().GetBool("long"); long || output != flags.OutputFormatJSON {
			return sdkRun(cmd, args)
		}
		return json.NewEncoder(cmd.OutOrStdout()).Encode(map[string]string{"version": version.Version, "commit": version.Commit})
	}
	return cmd
}
