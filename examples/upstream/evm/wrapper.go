package evm

import (
	"bytes"
	"errors"
	"fmt"

	vmtypes "github.com/cosmos/evm/x/vm/types"

	"github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"
)

var errRewrapped = errors.New("an Ethereum transaction must be wrapped exactly as eth_sendRawTransaction wraps it; send it that way")

// StrictDecoder takes an Ethereum transaction in one Cosmos wrapper only.
//
// Nobody signs the wrapper, and ordering goes by its hash, its gas and its timeouts.
// Upstream's ante handler lets many wrappers pass. So whoever had seen a transaction could
// hand each validator another, so that none became due, or one that was about to time out.
// Two things are left to the ante handler, which allows one value of each: From, and the fee's coin.
func StrictDecoder(config client.TxConfig) sdk.TxDecoder {
	return func(body []byte) (sdk.Tx, error) {
		tx, err := config.TxDecoder()(body)
		if err != nil {
			return nil, err
		}
		for _, msg := range tx.GetMsgs() {
			if ethereum, ok := msg.(*vmtypes.MsgEthereumTx); ok {
				if err := checkWrapper(config, body, tx, ethereum); err != nil {
					return nil, err
				}
			}
		}
		return tx, nil
	}
}

func checkWrapper(config client.TxConfig, body []byte, tx sdk.Tx, msg *vmtypes.MsgEthereumTx) (err error) {
	// Upstream panics on an empty message, an invalid coin, and a fee of over 256 bits.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the Ethereum transaction is malformed: %v", cause)
		}
	}()
	// The chain's coin is in its state, which a decoder may not depend on.
	var denom string
	if fee := tx.(sdk.FeeTx).GetFee(); len(fee) > 0 {
		denom = fee[0].Denom
	} else if msg.GetFee().Sign() > 0 {
		return errRewrapped
	}
	params := vmtypes.Params{EvmDenom: denom, ExtendedDenomOptions: &vmtypes.ExtendedDenomOptions{ExtendedDenom: denom}}
	built, err := msg.BuildTxWithEvmParams(config.NewTxBuilder(), params)
	if err != nil {
		return err
	}
	want, err := config.TxEncoder()(built)
	if err == nil && !bytes.Equal(body, want) {
		return errRewrapped
	}
	return err
}
