package cli

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/cosmos/cosmos-sdk/client"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

func explainBlockCommand() *cobra.Command {
	var req types.ExplainBlockRequest
	cmd := query(
		&cobra.Command{Use: "block HEIGHT", Short: "Show who reported what, and the order that followed", Args: oneArg("a height, or latest")},
		func(cmd *cobra.Command, ctx client.Context, args []string) (_ *types.ExplainBlockResponse, err error) {
			if args[0] != "latest" {
				if req.Height, err = strconv.ParseInt(args[0], 10, 64); err != nil || req.Height < 1 {
					return nil, fmt.Errorf("%q is not a height: give a number from 1, or latest", args[0])
				}
			}
			res, err := types.NewExplainClient(ctx).Block(cmd.Context(), &req)
			return res, plainError(err)
		},
		func(w io.Writer, res *types.ExplainBlockResponse) {
			writeBlock(w, res)
			if next := res.Offset + uint32(len(res.Transactions)); next < res.Total {
				row(w, fmt.Sprintf("\n%d more follow: add --offset %d", res.Total-next, next))
			}
		},
	)
	cmd.Flags().Uint32Var(&req.Offset, "offset", 0, "Skip so many transactions")
	cmd.Flags().Uint32Var(&req.Limit, "limit", 0, "Show at most so many transactions (default: as many as the node allows)")
	return cmd
}

func explainTxCommand() *cobra.Command {
	return query(
		&cobra.Command{Use: "tx HASH", Short: "Say where a transaction stands and why, by its hash or its carrier's", Args: oneArg("a transaction's hash")},
		func(cmd *cobra.Command, ctx client.Context, args []string) (*types.ExplainTxResponse, error) {
			res, err := types.NewExplainClient(ctx).Tx(cmd.Context(), &types.ExplainTxRequest{Hash: args[0]})
			return res, plainError(err)
		},
		writeTx,
	)
}

func oneArg(what string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("give one argument: %s", what)
		}
		return nil
	}
}

// plainError takes off the SDK's name for an error's class, which would read as
// part of the service's advice.
func plainError(err error) error {
	s, ok := status.FromError(err)
	if err == nil || !ok {
		return err
	}
	if unserved(err) {
		return errors.New("this node does not serve that query: it needs the present release, grpc.enable or api.enable in app.toml, and an application that calls RegisterExplainService")
	}
	text := s.Message()
	for _, class := range []string{": key not found", ": invalid request", ": unknown request"} {
		text = strings.TrimSuffix(text, class)
	}
	return errors.New(printable(text))
}

func unserved(err error) bool {
	return err != nil && (status.Code(err) == codes.Unimplemented || strings.Contains(err.Error(), "unknown query path"))
}
