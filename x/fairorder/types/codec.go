package types

import (
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/codec/legacy"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/msgservice"
)

// RegisterInterfaces lets a codec decode the module's messages. The envelope is
// among them, so that clients can read it, though no service handles it.
func RegisterInterfaces(registry codectypes.InterfaceRegistry) {
	registry.RegisterImplementations((*sdk.Msg)(nil), &MsgUpdateParams{}, &MsgSeal{}, &MsgEnvelope{},
		&MsgUpdatePolicy{}, &MsgOpenDeposit{}, &MsgFundDeposit{}, &MsgCloseDeposit{})
	msgservice.RegisterMsgServiceDesc(registry, &_Msg_serviceDesc)
}

// RegisterLegacyAminoCodec names the messages that users sign.
func RegisterLegacyAminoCodec(cdc *codec.LegacyAmino) {
	legacy.RegisterAminoMsg(cdc, &MsgUpdateParams{}, "fairorder/MsgUpdateParams")
	legacy.RegisterAminoMsg(cdc, &MsgSeal{}, "fairorder/MsgSeal")
	legacy.RegisterAminoMsg(cdc, &MsgUpdatePolicy{}, "fairorder/MsgUpdatePolicy")
	legacy.RegisterAminoMsg(cdc, &MsgOpenDeposit{}, "fairorder/MsgOpenDeposit")
	legacy.RegisterAminoMsg(cdc, &MsgFundDeposit{}, "fairorder/MsgFundDeposit")
	legacy.RegisterAminoMsg(cdc, &MsgCloseDeposit{}, "fairorder/MsgCloseDeposit")
}
