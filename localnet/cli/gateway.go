package cli

import (
	"cmp"
	"context"
	"crypto/ed25519"
	"crypto/sha256"
	"errors"
	"net"

	sdkmath "cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/client/gateway"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/internal/client/spendkey"
	"github.com/fairorder/fairchain/localnet/internal/home"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
	"github.com/fairorder/fairchain/x/fairorder/seal"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// startGateway serves a gateway until ctx ends. It trusts the first honest node, so that wallets can simulate.
func (s *session) startGateway(ctx context.Context, h *home.Home) error {
	urls := h.HonestRPCs()
	config := gateway.Config{
		Encoding: s.chain.Client, Modules: s.chain.Modules, TrustedNode: urls[0], Origins: gateway.LocalOrigins,
		Log: func(format string, args ...any) { s.progress("Gateway: "+format, args...) },
	}
	var err error
	if config.Deposit, config.Limits, err = gatewayDeposit(ctx, h); err != nil {
		return err
	}
	trust, err := wallet.TrustNode(ctx, urls[0])
	if err != nil {
		return err
	}
	if config.Wallet, err = wallet.Connect(trust, urls...); err != nil {
		return err
	}
	g, err := gateway.New(ctx, config)
	if err != nil {
		return err
	}
	rpcPort, apiPort := h.GatewayPorts()
	rpcListener, rpcErr := net.Listen("tcp", home.Loopback(rpcPort))
	apiListener, apiErr := net.Listen("tcp", home.Loopback(apiPort))
	if err := cmp.Or(rpcErr, apiErr); err != nil {
		return err
	}
	go func() {
		if err := g.Serve(ctx, rpcListener, apiListener); err != nil {
			config.Log("%v", err)
		}
	}()
	return nil
}

// gatewayDeposit finds an earlier run's deposit, or has the richest account open one.
func gatewayDeposit(ctx context.Context, h *home.Home) (deposit seal.Deposit, limits gateway.Limits, err error) {
	nodes, err := rpc.Dial(ctx, h.HonestRPCs()...)
	if err != nil {
		return deposit, limits, err
	}
	defer nodes.Close()
	// It is as secret as the mnemonics beside it.
	seed := sha256.Sum256([]byte("fairchain localnet gateway/" + h.Nodes[0].PeerID + h.Accounts[0].Mnemonic))
	deposit.SpendingKey = ed25519.NewKeyFromSeed(seed[:])
	found, err := gateway.FindDeposit(ctx, nodes, "", deposit.SpendingKey)
	if err == nil && found == nil {
		if err = openGatewayDeposit(ctx, h, nodes, deposit.SpendingKey); err == nil {
			found, err = gateway.FindDeposit(ctx, nodes, "", deposit.SpendingKey)
		}
	}
	if found == nil {
		return deposit, limits, cmp.Or(err, errors.New("its new deposit is not listed"))
	}
	price := sdkmath.LegacyZeroDec()
	if nodes.GasPrice.Denom != "" {
		price = nodes.GasPrice.Amount
	}
	// A developer's tests may spend it all at once.
	limits = gateway.DefaultLimits(found.Balance, price)
	limits.Budget, limits.SignerBudget = found.Balance.Amount, found.Balance.Amount
	deposit.ID = found.Id
	return deposit, limits, nil
}

func openGatewayDeposit(ctx context.Context, h *home.Home, nodes *rpc.Client, key ed25519.PrivateKey) error {
	payer, err := h.Payer(ctx, nodes, "")
	if err != nil {
		return err
	}
	amount, err := nodes.Balance(ctx, payer.Address, cmp.Or(nodes.GasPrice.Denom, h.Denom))
	if err != nil {
		return err
	}
	amount.Amount = amount.Amount.QuoRaw(100)
	open := &types.MsgOpenDeposit{Owner: payer.Address.String(), SpendingKey: spendkey.Public(key), Amount: amount}
	tx, err := nodes.Sign(payer, rpc.Draft{Msgs: []sdk.Msg{open}, Unordered: true})
	if err != nil {
		return err
	}
	return nodes.Run(ctx, tx)
}
