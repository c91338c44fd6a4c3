package seal

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"time"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/tx"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	// defaultTimeout is half of what the SDK allows an unordered transaction, so
	// that the sender's clock may be off in either direction.
	defaultTimeout = 5 * time.Minute
	// usualGas is about what a carrier costs beyond types.SealGas.
	usualGas = 100_000
)

// A Carrier is a sealed transaction, ready to be signed and sent.
type Carrier struct {
	// Msg is its only message.
	Msg *types.MsgSeal
	// Factory has its gas, fee, account number and timeout.
	Factory tx.Factory
	// InnerHash is the hash under which the sealed transaction will run, in upper-case hex.
	InnerHash string

	client client.Context
}

// Prepare seals a signed transaction to a key, as LiveKey gives it. The carrier
// is from clientCtx's account, which need not be the one that signed.
//
// The factory gives the carrier's chain id, keyring and fee or gas prices. If it
// has no gas limit, or asks for simulation, Prepare estimates one. If it has no
// timeout, the carrier gets five minutes.
func Prepare(clientCtx client.Context, factory tx.Factory, key types.Key, signedTx []byte) (*Carrier, error) {
	msg, err := Message(nil, factory.ChainID(), key, clientCtx.FromAddress, signedTx)
	if err != nil {
		return nil, err
	}
	if factory.TimeoutTimestamp().IsZero() {
		factory = factory.WithTimeoutTimestamp(time.Now().Add(defaultTimeout))
	}
	if factory, err = factory.WithUnordered(true).WithSequence(0).Prepare(clientCtx); err != nil {
		return nil, fmt.Errorf("the carrier's account: %w", err)
	}
	if err := checkSignature(clientCtx, factory, signedTx); err != nil {
		return nil, err
	}
	if factory, err = withGas(clientCtx, factory, msg); err != nil {
		return nil, err
	}
	return &Carrier{Msg: msg, Factory: factory, InnerHash: fmt.Sprintf("%X", sha256.Sum256(signedTx)), client: clientCtx}, nil
}

// LiveKey asks clientCtx's node for the key to seal to. A node that named a key
// of its own could read what was sealed to it, so ask one that you trust, or
// prove the key with package client/wallet.
func LiveKey(ctx context.Context, clientCtx client.Context) (types.Key, error) {
	queries := types.NewQueryClient(clientCtx)
	params, err := queries.Params(ctx, &types.QueryParamsRequest{})
	if err != nil {
		return types.Key{}, err
	}
	if !params.Params.Blind {
		return types.Key{}, errors.New("blind is off on this chain: send the transaction plain, or have governance turn blind on")
	}
	res, err := queries.Key(ctx, &types.QueryKeyRequest{})
	if err != nil {
		return types.Key{}, err
	}
	if res.Key == nil {
		return types.Key{}, errors.New("the validators have no threshold key yet: try again once `query fairorder key` shows one")
	}
	return *res.Key, nil
}

func withGas(clientCtx client.Context, factory tx.Factory, msg *types.MsgSeal) (tx.Factory, error) {
	exact := types.SealGas(len(msg.Ciphertext), msg.GasLimit)
	if factory.Gas() > 0 && !factory.SimulateAndExecute() {
		if factory.Gas() <= exact {
			return factory, fmt.Errorf("the carrier needs more than %d gas, which includes the sealed transaction's %d: leave its gas unset to have it estimated", exact, msg.GasLimit)
		}
		return factory, nil
	}
	// With no gas there would be no fee, and the simulation would leave out paying it.
	simulated, _, err := tx.CalculateGas(clientCtx, factory.WithGas(exact+usualGas).WithSimulateAndExecute(!clientCtx.GenerateOnly && !clientCtx.Simulate), msg)
	if err != nil {
		return factory, fmt.Errorf("the carrier would fail: %w", err)
	}
	// Only the part that is not exact needs a margin.
	rest := float64(max(simulated.GasInfo.GasUsed, exact)-exact) * max(factory.GasAdjustment(), 1.3)
	return factory.WithGas(exact + uint64(rest)).WithSimulateAndExecute(false), nil
}
