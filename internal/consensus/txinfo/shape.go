package txinfo

import (
	"errors"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

var (
	errEnvelope = errors.New("only a proposer may write an envelope, as the first entry of its block")
	errCarrier  = errors.New("a MsgSeal must be the only message of an unordered transaction")
)

// CheckShape refuses the module's special messages wherever they do not belong.
func CheckShape(tx sdk.Tx) error {
	msgs := tx.GetMsgs()
	if len(msgs) == 1 {
		if _, carrier := msgs[0].(*types.MsgSeal); carrier {
			if t, ok := tx.(sdk.TxWithUnordered); ok && t.GetUnordered() {
				return nil
			}
		}
	}
	return EachMsg(msgs, func(msg sdk.Msg) error {
		switch msg.(type) {
		case *types.MsgEnvelope:
			return errEnvelope
		case *types.MsgSeal:
			return errCarrier
		}
		return nil
	})
}

// EachMsg visits messages and those that they wrap, as authz and proposals do.
// The decoder bounds the depth.
func EachMsg(msgs []sdk.Msg, visit func(sdk.Msg) error) error {
	for _, msg := range msgs {
		if err := visit(msg); err != nil {
			return err
		}
		if err := EachMsg(wrapped(msg), visit); err != nil {
			return err
		}
	}
	return nil
}

// wrapped ignores an error: a wrapper that cannot list its messages cannot run them either.
func wrapped(msg sdk.Msg) (inner []sdk.Msg) {
	switch wrapper := msg.(type) {
	case interface{ GetMessages() ([]sdk.Msg, error) }:
		inner, _ = wrapper.GetMessages()
	case interface{ GetMsgs() ([]sdk.Msg, error) }:
		inner, _ = wrapper.GetMsgs()
	}
	return inner
}
