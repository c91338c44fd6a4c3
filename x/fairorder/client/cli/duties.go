package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

func dutiesCommand() *cobra.Command {
	return query(
		&cobra.Command{Use: "duties", Short: "Show the reports, shares and openings that each validator has missed", Args: cobra.NoArgs},
		func(cmd *cobra.Command, ctx client.Context, _ []string) (*types.QueryDutiesResponse, error) {
			res, err := types.NewQueryClient(ctx).Duties(cmd.Context(), &types.QueryDutiesRequest{})
			return res, sinceRelease1(err)
		},
		func(w io.Writer, res *types.QueryDutiesResponse) {
			row(w, fmt.Sprintf("Blocks, of the last %d, in which each validator missed a duty:\n", res.WindowBlocks))
			row(w, "VALIDATOR", "OPERATOR", "REPORTS", "SHARES", "OPENINGS", "ANY")
			for _, v := range res.Validators {
				row(w, printable(v.Moniker), printable(v.OperatorAddress), v.MissedReports, v.MissedShares, v.BatchesLeftShut, v.MissedBlocks)
			}
		},
	)
}
