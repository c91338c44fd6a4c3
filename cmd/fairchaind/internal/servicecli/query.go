package servicecli

import (
	"fmt"

	"github.com/spf13/cobra"
	"google.golang.org/protobuf/reflect/protoreflect"

	autocliv1 "cosmossdk.io/api/cosmos/autocli/v1"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
)

func buildQuery(cmd *cobra.Command, method protoreflect.MethodDescriptor, options *autocliv1.RpcCommandOptions) {
	flags.AddQueryFlagsToCmd(cmd)
	flags.AddKeyringFlags(cmd.Flags()) // a key's name can stand for its address
	form := newForm(cmd, method.Input(), options, nil)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx, err := client.GetClientQueryContext(cmd)
		if err != nil {
			return err
		}
		values, err := form.read(ctx, args)
		if err != nil {
			return err
		}
		request, err := form.message(ctx, values)
		if err != nil {
			return err
		}
		response, err := newMessage(method.Output())
		if err != nil {
			return err
		}
		route := fmt.Sprintf("/%s/%s", method.Parent().FullName(), method.Name())
		if err := ctx.Invoke(cmd.Context(), route, request, response); err != nil {
			return err
		}
		return ctx.PrintProto(response)
	}
}
