package state

import (
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Admit checks a carrier's message against the parameters and the keys.
func (s *Store) Admit(ctx sdk.Context, msg *types.MsgSeal) (keys.Admitted, error) {
	// SealGas covers these reads, so a wallet can work out a carrier's gas
	// without knowing how large the key's record is.
	ctx = ctx.WithGasMeter(storetypes.NewInfiniteGasMeter())
	params, err := s.Params(ctx)
	if err != nil {
		return keys.Admitted{}, err
	}
	if !params.Blind {
		return keys.Admitted{}, types.ErrCarrier.Wrap("blind is off; send the transaction plain")
	}
	sender, err := s.Accounts.AddressCodec().StringToBytes(msg.Sender)
	if err != nil {
		return keys.Admitted{}, types.ErrCarrier.Wrapf("sender: %v", err)
	}
	admitted, err := s.Keys.Admit(ctx, sender, msg.Ciphertext)
	if err != nil {
		return keys.Admitted{}, types.ErrCarrier.Wrap(err.Error())
	}
	return admitted, nil
}
