package servicecli

import (
	"errors"

	"github.com/spf13/cobra"
	"google.golang.org/protobuf/reflect/protoreflect"

	autocliv1 "cosmossdk.io/api/cosmos/autocli/v1"
	msgv1 "cosmossdk.io/api/cosmos/msg/v1"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	govcli "github.com/cosmos/cosmos-sdk/x/gov/client/cli"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
)

// buildTx fills the message's signer from --from. A message that only
// governance may send goes inside a proposal.
func buildTx(cmd *cobra.Command, method protoreflect.MethodDescriptor, options *autocliv1.RpcCommandOptions) {
	flags.AddTxFlagsToCmd(cmd)
	if options.GetGovProposal() {
		govcli.AddGovPropFlagsToCmd(cmd)
	}
	signers := option(method.Input(), msgv1.E_Signer).([]string)
	signer := method.Input().Fields().ByName(protoreflect.Name(signers[0]))
	form := newForm(cmd, method.Input(), options, signer)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx, err := client.GetClientTxContext(cmd)
		if err != nil {
			return err
		}
		if ctx.FromAddress.Empty() {
			return errors.New("no signer: name a key with --from")
		}
		values, err := form.read(ctx, args)
		if err != nil {
			return err
		}
		if name := string(signer.Name()); values[name] == nil {
			values[name] = signerAddress(ctx, signer, options.GetGovProposal())
		}
		msg, err := form.message(ctx, values)
		if err == nil && options.GetGovProposal() {
			msg, err = propose(ctx, cmd, msg)
		}
		if err != nil {
			return err
		}
		return tx.GenerateOrBroadcastTxCLI(ctx, cmd.Flags(), msg)
	}
}

func signerAddress(ctx client.Context, signer protoreflect.FieldDescriptor, governance bool) string {
	switch {
	case governance:
		return authtypes.NewModuleAddress(govtypes.ModuleName).String()
	case scalar(signer) == validatorAddress:
		return sdk.ValAddress(ctx.FromAddress).String()
	default:
		return ctx.FromAddress.String()
	}
}

func propose(ctx client.Context, cmd *cobra.Command, msg sdk.Msg) (sdk.Msg, error) {
	proposal, err := govcli.ReadGovPropCmdFlags(ctx.FromAddress.String(), cmd.Flags())
	if err != nil {
		return nil, err
	}
	return proposal, proposal.SetMsgs([]sdk.Msg{msg})
}
