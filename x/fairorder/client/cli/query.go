package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/cosmos/gogoproto/proto"
	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// query completes cmd as a query that prints its response as JSON, or as the
// tab-separated rows that table writes.
func query[R any](cmd *cobra.Command, ask func(*cobra.Command, client.Context, []string) (R, error), table func(io.Writer, R)) *cobra.Command {
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx, err := client.GetClientQueryContext(cmd)
		if err != nil {
			return err
		}
		res, err := ask(cmd, ctx, args)
		if err != nil {
			return err
		}
		if ctx.OutputFormat == flags.OutputFormatJSON {
			if message, ok := any(res).(proto.Message); ok {
				return ctx.PrintProto(message)
			}
			return json.NewEncoder(cmd.OutOrStdout()).Encode(res)
		}
		w := newTable(cmd)
		table(w, res)
		return w.Flush()
	}
	flags.AddQueryFlagsToCmd(cmd)
	return cmd
}

func newTable(cmd *cobra.Command) *tabwriter.Writer {
	return tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
}

// row writes one line of a table. The table's Flush reports any failure.
func row(w io.Writer, cells ...any) {
	for i, cell := range cells {
		end := "\t"
		if i == len(cells)-1 {
			end = "\n"
		}
		_, _ = fmt.Fprint(w, cell, end)
	}
}

func paramsCommand() *cobra.Command {
	return query(
		&cobra.Command{Use: "params", Short: "Show the parameters and the height from which they apply", Args: cobra.NoArgs},
		func(cmd *cobra.Command, ctx client.Context, _ []string) (*types.QueryParamsResponse, error) {
			return types.NewQueryClient(ctx).Params(cmd.Context(), &types.QueryParamsRequest{})
		},
		func(w io.Writer, res *types.QueryParamsResponse) {
			row(w, "arrival_rule", res.Params.ArrivalRule)
			writeSettings(w, switches(&res.Params))
			writeSettings(w, limits(&res.Params))
			row(w, "from_height", res.FromHeight)
		},
	)
}

func queueCommand() *cobra.Command {
	return query(
		&cobra.Command{Use: "queue", Short: "Show the batches that wait to be opened", Args: cobra.NoArgs},
		func(cmd *cobra.Command, ctx client.Context, _ []string) (*types.QueryQueueResponse, error) {
			return types.NewQueryClient(ctx).Queue(cmd.Context(), &types.QueryQueueRequest{})
		},
		func(w io.Writer, res *types.QueryQueueResponse) {
			row(w, "shut batches", len(res.Batches))
			row(w, "blocks that the oldest has waited", res.ShutBlocks)
			row(w, "opened, waiting for room", res.Open)
			row(w, "opened, waiting for a sequence", res.Held)
			if len(res.Batches) > 0 {
				row(w, "\nHEIGHT", "SHUFFLE", "PLAIN", "SEALED")
			}
			for _, batch := range res.Batches {
				row(w, batch.Height, batch.Shuffle, batch.Plain, batch.Sealed)
			}
		},
	)
}
