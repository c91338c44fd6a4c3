package cli

import (
	"encoding/base64"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

func depositQueryCommand() *cobra.Command {
	return query(
		&cobra.Command{Use: "deposit ID", Short: "Show a deposit for light carriers", Args: cobra.ExactArgs(1)},
		func(cmd *cobra.Command, ctx client.Context, args []string) (*types.QueryDepositResponse, error) {
			id, err := parseDepositID(args[0])
			if err != nil {
				return nil, err
			}
			return types.NewQueryClient(ctx).Deposit(cmd.Context(), &types.QueryDepositRequest{Id: id})
		},
		func(w io.Writer, res *types.QueryDepositResponse) {
			d := res.Deposit
			row(w, "id", d.Id)
			row(w, "owner", d.Owner)
			row(w, "spending key", fmt.Sprintf("%x", d.SpendingKey))
			row(w, "balance", d.Balance)
			row(w, "may still spend", spendLimit(d))
			row(w, "state", depositState(d))
		},
	)
}

func depositsQueryCommand() *cobra.Command {
	cmd := query(
		&cobra.Command{Use: "deposits", Short: "List the deposits for light carriers", Args: cobra.NoArgs},
		func(cmd *cobra.Command, ctx client.Context, _ []string) (*types.QueryDepositsResponse, error) {
			page, err := client.ReadPageRequest(cmd.Flags())
			if err != nil {
				return nil, err
			}
			if page.Key, err = base64.StdEncoding.DecodeString(string(page.Key)); err != nil {
				return nil, fmt.Errorf("--%s must be in base64, as the page before gave it", flags.FlagPageKey)
			}
			return types.NewQueryClient(ctx).Deposits(cmd.Context(), &types.QueryDepositsRequest{Owner: cmd.Flag("owner").Value.String(), Pagination: page})
		},
		func(w io.Writer, res *types.QueryDepositsResponse) {
			row(w, "ID", "OWNER", "BALANCE", "MAY STILL SPEND", "STATE")
			for _, d := range res.Deposits {
				row(w, d.Id, d.Owner, d.Balance, spendLimit(d), depositState(d))
			}
			if next := res.Pagination.GetNextKey(); len(next) > 0 {
				row(w, "\nFor more, add --page-key "+base64.StdEncoding.EncodeToString(next))
			}
		},
	)
	cmd.Flags().String("owner", "", "list only this address's")
	flags.AddPaginationFlagsToCmd(cmd, "deposits")
	return cmd
}

func spendLimit(d types.Deposit) string {
	if d.SpendLimit == nil {
		return "all"
	}
	return d.SpendLimit.String()
}

func depositState(d types.Deposit) string {
	switch {
	case d.Closing:
		return fmt.Sprintf("closed, refunded after block %d", d.LastHeight)
	case d.LastHeight != 0:
		return fmt.Sprintf("open until block %d", d.LastHeight)
	}
	return "open"
}
