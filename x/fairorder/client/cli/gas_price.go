package cli

import (
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

func gasPriceCommand() *cobra.Command {
	return query(
		&cobra.Command{Use: "gas-price", Short: "Show the gas price that this node asks now", Args: cobra.NoArgs},
		func(cmd *cobra.Command, ctx client.Context, _ []string) (*types.GasPriceResponse, error) {
			res, err := types.NewMempoolClient(ctx).GasPrice(cmd.Context(), &types.GasPriceRequest{})
			return res, plainError(err)
		},
		func(w io.Writer, res *types.GasPriceResponse) {
			row(w, "price", prices(res.Prices))
			row(w, "without congestion", prices(res.MinimumPrices))
			row(w, "pending blocks", res.PendingBlocks)
			row(w, "congestion_blocks", res.CongestionBlocks)
		},
	)
}

// prices gives each in the form that --gas-prices takes.
func prices(coins sdk.DecCoins) string {
	if len(coins) == 0 {
		return "0"
	}
	texts := make([]string, len(coins))
	for i, coin := range coins {
		texts[i] = strings.TrimSuffix(strings.TrimRight(coin.Amount.String(), "0"), ".") + printable(coin.Denom)
	}
	return strings.Join(texts, " or ")
}
