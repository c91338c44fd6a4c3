package seal

import (
	"fmt"
	"slices"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/tx"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"
	authsigning "github.com/cosmos/cosmos-sdk/x/auth/signing"
)

// checkSignature catches a transaction that was edited after signing, or signed
// for another chain. No node can, until the carrier has paid.
//
// It checks only the carrier's own signature. Any other needs its account's
// number, and asking the node for that would tell it who signed.
func checkSignature(clientCtx client.Context, factory tx.Factory, signedTx []byte) error {
	decoded, err := clientCtx.TxConfig.TxDecoder()(signedTx)
	inner, ok := decoded.(authsigning.SigVerifiableTx)
	if err != nil || !ok {
		return nil // The chain may know messages that this program does not.
	}
	signers, err := inner.GetSigners()
	if err != nil {
		return fmt.Errorf("the transaction's signer is not an address: %w", err)
	}
	signatures, err := inner.GetSignaturesV2()
	if err != nil || len(signatures) != len(signers) {
		return fmt.Errorf("the transaction needs a signature from each of its %d signers", len(signers))
	}
	own := slices.IndexFunc(signers, func(signer []byte) bool { return slices.Equal(signer, clientCtx.FromAddress) })
	if own < 0 || signatures[own].PubKey == nil {
		return nil
	}
	signature := signatures[own]
	single, ok := signature.Data.(*signing.SingleSignatureData)
	if !ok {
		return nil
	}
	signed, err := authsigning.GetSignBytesAdapter(clientCtx.GetCmdContextWithFallback(), clientCtx.TxConfig.SignModeHandler(), single.SignMode,
		authsigning.SignerData{
			Address: clientCtx.FromAddress.String(), ChainID: factory.ChainID(),
			AccountNumber: factory.AccountNumber(), Sequence: signature.Sequence, PubKey: signature.PubKey,
		}, decoded)
	if err == nil && !signature.PubKey.VerifySignature(signed, single.Signature) {
		return fmt.Errorf("the transaction was changed after signing, or not signed for the chain %s: sign it again", factory.ChainID())
	}
	return nil
}
