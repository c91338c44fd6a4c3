package keeper

import (
	"context"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

type msgServer struct{ *Keeper }

// NewMsgServer serves the module's messages.
func NewMsgServer(k *Keeper) types.MsgServer { return msgServer{k} }

func (s msgServer) UpdateParams(goCtx context.Context, msg *types.MsgUpdateParams) (*types.MsgUpdateParamsResponse, error) {
	ctx := sdk.UnwrapSDKContext(goCtx)
	if err := sdk.ValidateAuthority(ctx, s.authority, msg.Authority); err != nil {
		return nil, err
	}
	if err := s.SetParams(ctx, msg.Params); err != nil {
		return nil, err
	}
	return &types.MsgUpdateParamsResponse{FromHeight: ctx.BlockHeight() + 1}, nil
}

func (s msgServer) UpdatePolicy(goCtx context.Context, msg *types.MsgUpdatePolicy) (*types.MsgUpdatePolicyResponse, error) {
	ctx := sdk.UnwrapSDKContext(goCtx)
	if err := sdk.ValidateAuthority(ctx, s.authority, msg.Authority); err != nil {
		return nil, err
	}
	return &types.MsgUpdatePolicyResponse{}, s.SetPolicy(ctx, msg.Policy)
}

// Seal only checks and charges. A carrier joins the queue after the block has
// run, and only if its whole result was a success.
func (s msgServer) Seal(goCtx context.Context, msg *types.MsgSeal) (*types.MsgSealResponse, error) {
	ctx := sdk.UnwrapSDKContext(goCtx)
	ctx.GasMeter().ConsumeGas(types.SealGas(len(msg.Ciphertext), msg.GasLimit), "sealed transaction")
	admitted, err := s.store().Admit(ctx, msg)
	if err != nil {
		return nil, err
	}
	return &types.MsgSealResponse{KeyId: admitted.KeyID}, nil
}
