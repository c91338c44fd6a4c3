// Package signature checks a transaction's signatures before a carrier pays for
// it, since no node can.
package signature

import (
	"context"
	"errors"

	"google.golang.org/protobuf/types/known/anypb"

	"github.com/cosmos/cosmos-sdk/client"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"
	authsigning "github.com/cosmos/cosmos-sdk/x/auth/signing"
	txsigning "github.com/cosmos/cosmos-sdk/x/tx/signing"
)

// Check verifies one of a transaction's signatures, by the key that it holds.
func Check(ctx context.Context, config client.TxConfig, tx sdk.Tx, s signing.SignatureV2, chainID string, accountNumber uint64) error {
	adaptable, ok := tx.(authsigning.V2AdaptableTx)
	if !ok || s.PubKey == nil {
		return errors.New("the signature has no public key")
	}
	key, err := codectypes.NewAnyWithValue(s.PubKey)
	if err != nil {
		return err
	}
	address, err := config.SigningContext().AddressCodec().BytesToString(s.PubKey.Address())
	if err != nil {
		return err
	}
	signer := txsigning.SignerData{
		Address: address, ChainID: chainID, AccountNumber: accountNumber, Sequence: s.Sequence,
		PubKey: &anypb.Any{TypeUrl: key.TypeUrl, Value: key.Value},
	}
	return authsigning.VerifySignature(ctx, s.PubKey, signer, s.Data, config.SignModeHandler(), adaptable.GetSigningTxData())
}
