package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	sdkmath "cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	sdk "github.com/cosmos/cosmos-sdk/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/fairorder/fairchain/internal/client/gateway"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// setUp completes the gateway's Config. Everything that can be refused comes before a deposit is opened.
func (o *gatewayOptions) setUp(cmd *cobra.Command, ctx client.Context) (*gatewayRecord, error) {
	if ctx.FromAddress.Empty() && o.depositID == 0 {
		return nil, errors.New("name the key that opens the gateway's deposit with --from, or a deposit with --deposit")
	}
	for i, name := range o.Queries {
		o.Queries[i] = strings.Trim(name, "/")
	}
	addresses := o.Nodes
	if o.TrustedNode != "" {
		addresses = append([]string{o.TrustedNode}, addresses...)
	}
	record, chainID, err := o.connect(cmd, ctx, addresses)
	if err != nil {
		return nil, err
	}
	nodes := new(rpc.Client)
	for _, address := range addresses {
		nodes.Nodes = append(nodes.Nodes, rpc.NewNode(address))
	}
	defer nodes.Close()
	deposit, err := o.findDeposit(cmd, ctx, nodes, record)
	if err != nil {
		return nil, err
	}
	amount, price, err := o.readLimits(cmd, nodes, deposit)
	if err == nil && deposit == nil {
		err = o.openDeposit(cmd, ctx.WithChainID(chainID), nodes, amount, price)
	}
	return record, err
}

func (o *gatewayOptions) connect(cmd *cobra.Command, ctx client.Context, addresses []string) (record *gatewayRecord, chainID string, err error) {
	trust, err := readTrust(cmd)
	if err != nil {
		return nil, "", err
	}
	if record, err = readGatewayRecord(ctx.HomeDir); err != nil {
		return nil, "", err
	}
	stored := trust.Height == 0 && record.TrustHeight != 0
	if stored {
		trust.Height, trust.Hash = record.TrustHeight, record.TrustHash
	}
	if o.Wallet, err = connect(cmd, trust, addresses); err != nil {
		return nil, "", err
	}
	header, err := o.Wallet.Header(cmd.Context())
	switch {
	case err != nil && stored && !errors.Is(err, rpc.ErrUnreachable):
		return nil, "", fmt.Errorf("%w; the trusted header is the one in %s, and --trust-height with --trust-hash replaces it", err, record.path())
	case err != nil:
		return nil, "", err
	case cmd.Flags().Changed(flags.FlagChainID) && ctx.ChainID != header.ChainID:
		return nil, "", fmt.Errorf("--chain-id is %s, and the node is on the chain %q", ctx.ChainID, header.ChainID)
	}
	if _, err := o.Wallet.Key(cmd.Context()); err != nil {
		return nil, "", err
	}
	if trust.Height == 0 && o.TrustedNode == "" {
		o.Log("Taking the node's word for header %d, with the hash %s. Compare it with another source.", header.Height, header.Hash())
	}
	return record, header.ChainID, record.refresh(cmd.Context(), o.Wallet)
}

// readLimits also gives the size of a new deposit, and the node's price in its denomination.
func (o *gatewayOptions) readLimits(cmd *cobra.Command, nodes *rpc.Client, deposit *types.Deposit) (amount sdk.Coin, price sdkmath.LegacyDec, err error) {
	asked, err := types.NewMempoolClient(nodes).GasPrice(cmd.Context(), &types.GasPriceRequest{})
	if err != nil {
		return amount, price, err
	}
	switch amount.Amount = sdkmath.NewInt(gateway.DefaultAmount); {
	case o.amount != "":
		if amount, err = parseAmount("--amount", o.amount); err != nil {
			return amount, price, err
		}
	case deposit != nil:
		amount.Denom = deposit.Balance.Denom
	case len(asked.Prices) > 0:
		amount.Denom = asked.Prices[0].Denom
	default:
		staking, err := stakingtypes.NewQueryClient(nodes).Params(cmd.Context(), &stakingtypes.QueryParamsRequest{})
		if err != nil {
			return amount, price, fmt.Errorf("the node names no denomination: give the deposit's size with --amount: %w", err)
		}
		amount.Denom = staking.Params.BondDenom
	}
	if err := errors.Join(asked.Prices.Validate(), amount.Validate()); err != nil {
		return amount, price, errors.New("the node's gas prices are malformed: use another")
	}
	price = asked.Prices.AmountOf(amount.Denom)
	switch {
	case deposit != nil && deposit.Balance.Denom != amount.Denom:
		return amount, price, fmt.Errorf("--amount is in %s, and the deposit in %q", amount.Denom, deposit.Balance.Denom)
	case price.IsZero() && len(asked.Prices) > 0:
		return amount, price, fmt.Errorf("the node takes no fees in %s: it asks %s", amount.Denom, asked.Prices)
	case price.MulInt64(openGas).GT(sdkmath.LegacyNewDecFromInt(amount.Amount).QuoInt64(10)):
		return amount, price, fmt.Errorf("at the node's price of %s one transaction costs over a tenth of %s: raise --amount, or use another node", asked.Prices, amount)
	}
	o.Limits = gateway.DefaultLimits(amount, price)
	return amount, price, o.overrideLimits(amount.Denom)
}

func (o *gatewayOptions) overrideLimits(denom string) (err error) {
	read := func(flag, text string, into *sdkmath.Int) error {
		if text == "" {
			return nil
		}
		coin, err := parseAmount(flag, text)
		if *into = coin.Amount; err == nil && coin.Denom != denom {
			return fmt.Errorf("%s must be in the deposit's denomination, %s", flag, denom)
		}
		return err
	}
	limits := &o.Limits
	if err := read("--budget", o.budget, &limits.Budget); err != nil {
		return err
	}
	limits.MaxGas, limits.SignerBudget = o.maxGas, limits.Budget.QuoRaw(gateway.SignersPerBudget)
	if err := read("--signer-budget", o.signerBudget, &limits.SignerBudget); err != nil {
		return err
	}
	if o.maxGasPrice != "" {
		if limits.MaxGasPrice, err = sdk.ParseDecCoin(o.maxGasPrice); err != nil || limits.MaxGasPrice.Denom != denom {
			return fmt.Errorf("--max-gas-price must be one price in the deposit's denomination, as in 0.25%s", denom)
		}
	}
	for _, text := range o.signers {
		signer, err := o.Encoding.TxConfig.SigningContext().AddressCodec().StringToBytes(text)
		if err != nil {
			return fmt.Errorf("--signer %q is not an address of this chain: %w", text, err)
		}
		limits.Signers = append(limits.Signers, signer)
	}
	return nil
}
