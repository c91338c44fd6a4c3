package server

import (
	"context"
	"strconv"

	"github.com/cosmos/cosmos-sdk/client"
	sdkserver "github.com/cosmos/cosmos-sdk/server"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
)

// sdkStart runs the SDK's own handler, which can be reached only through a command.
func sdkStart(svr *sdkserver.Context, clientCtx client.Context, create servertypes.AppCreator, withComet bool, opts sdkserver.StartCmdOptions) error {
	opts.StartCommandHandler, opts.AddFlags = nil, nil
	cmd := sdkserver.StartCmdWithOptions(create, clientCtx.HomeDir, opts)
	if err := cmd.Flags().Set("with-comet", strconv.FormatBool(withComet)); err != nil {
		return err
	}
	svr.Viper.Set("cpu-profile", "") // the outer command is taking it
	ctx := context.WithValue(clientCtx.GetCmdContextWithFallback(), sdkserver.ServerContextKey, svr)
	cmd.SetContext(context.WithValue(ctx, client.ClientContextKey, &clientCtx))
	return cmd.RunE(cmd, nil)
}
