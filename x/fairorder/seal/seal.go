// Package seal sends a signed transaction so that nobody can read it until its
// place in the order is final.
//
//	key, err := seal.LiveKey(ctx, clientCtx)
//	...
//	carrier, err := seal.Prepare(clientCtx, factory, key, signedTx)
//	...
//	result, err := carrier.Send(ctx)
//
// Package client/wallet proves the key, pays from a deposit and sends to several nodes.
//
// The signed transaction never leaves the process unencrypted. Do not undo that
// by simulating it on a node that you do not trust: give it a fixed gas limit.
package seal

import (
	"errors"
	"fmt"
	"io"

	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"

	"github.com/fairorder/fairchain/x/fairorder/threshold"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Message seals a signed transaction to a key, without asking any node. The
// result must be the only message of an unordered transaction that sender signs,
// with types.SealGas on top of its usual gas. A nil random means crypto/rand.
func Message(random io.Reader, chainID string, key types.Key, sender sdk.AccAddress, signedTx []byte) (*types.MsgSeal, error) {
	gasLimit, err := gasLimitOf(signedTx)
	if err != nil {
		return nil, err
	}
	ciphertext, err := threshold.Seal(random, threshold.Target{ChainID: chainID, KeyID: key.Id, SealingKey: key.SealingKey, Signer: sender}, signedTx)
	if err != nil {
		return nil, err
	}
	return &types.MsgSeal{Sender: sender.String(), Ciphertext: ciphertext, GasLimit: gasLimit}, nil
}

// gasLimitOf also refuses what the chain would drop, but only after the carrier had paid.
func gasLimitOf(signedTx []byte) (uint64, error) {
	// A Tx and a TxRaw have the same encoding.
	var tx txtypes.Tx
	if tx.Unmarshal(signedTx) != nil || len(tx.GetBody().GetMessages()) == 0 {
		return 0, errors.New("what is to be sealed is not a transaction with a message")
	}
	if len(tx.Signatures) == 0 || len(tx.Signatures[0]) == 0 {
		return 0, errors.New("the transaction is not signed: sign it first, as `tx sign` does")
	}
	for _, msg := range tx.Body.Messages {
		if msg.TypeUrl == sdk.MsgTypeURL(&types.MsgSeal{}) {
			return 0, errors.New("the transaction is already a carrier: broadcast it as it is")
		}
	}
	gasLimit := tx.GetAuthInfo().GetFee().GetGasLimit()
	if gasLimit == 0 || gasLimit > txtypes.MaxGasWanted/2 {
		return 0, fmt.Errorf("the transaction cannot run with a gas limit of %d: set another and sign it again", gasLimit)
	}
	return gasLimit, nil
}
