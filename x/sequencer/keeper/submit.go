package keeper

import (
	"context"
	"encoding/base64"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/x/sequencer/types"
)

// Submit implements types.MsgServer.
//
// Readers find the record in its event. The SDK keeps or discards the event
// together with the heads, in a transaction, under authz and in a proposal. A
// module that calls this must pass the event on too, or no reader gets past it.
func (k Keeper) Submit(goCtx context.Context, msg *types.MsgSubmit) (*types.MsgSubmitResponse, error) {
	ctx := sdk.UnwrapSDKContext(goCtx)
	record, err := k.newRecord(ctx, msg)
	if err != nil {
		return nil, err
	}
	encoded, err := record.Marshal()
	if err != nil {
		return nil, err
	}
	ctx.GasMeter().ConsumeGas(types.GasPerByte*uint64(len(encoded)), "sequencer record")

	hash, res, event := types.HashRecord(encoded), new(types.MsgSubmitResponse), sdk.NewEvent(types.EventType)
	for _, before := range record.After {
		if before.Count == 0 {
			ctx.GasMeter().ConsumeGas(types.GasPerNewNamespace, "new namespace")
		}
		if err := k.heads.Set(ctx, before.Namespace, types.Head{Namespace: before.Namespace, Count: before.Count + 1, Hash: hash}); err != nil {
			return nil, err
		}
		res.Positions = append(res.Positions, before.Count)
		event = event.AppendAttributes(sdk.NewAttribute(types.AttributePlace, types.Place(before.Namespace, before.Count)))
	}
	ctx.EventManager().EmitEvent(event.AppendAttributes(sdk.NewAttribute(types.AttributeRecord, base64.StdEncoding.EncodeToString(encoded))))
	return res, nil
}

func (k Keeper) newRecord(ctx sdk.Context, msg *types.MsgSubmit) (*types.Record, error) {
	if err := msg.ValidateBasic(); err != nil {
		return nil, err
	}
	// Bech32 may be written in capitals, and a ledger must see one sender as one.
	account, err := k.addresses.StringToBytes(msg.Sender)
	if err != nil {
		return nil, sdkerrors.ErrInvalidAddress.Wrapf("the sender: %v", err)
	}
	record := &types.Record{Height: ctx.BlockHeight(), Data: msg.Data}
	if record.Sender, err = k.addresses.BytesToString(account); err != nil {
		return nil, err
	}
	for _, namespace := range msg.Namespaces {
		head, err := k.head(ctx, namespace)
		if err != nil {
			return nil, err
		}
		record.After = append(record.After, head)
	}
	return record, nil
}
