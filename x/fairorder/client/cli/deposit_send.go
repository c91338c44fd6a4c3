package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtx "github.com/cosmos/cosmos-sdk/x/auth/tx"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const depositWait = 2 * time.Minute

// depositResult is what the deposit commands print. A failure is an error instead.
type depositResult struct {
	TxHash string `json:"txhash"`
	Code   uint32 `json:"code"`
	Height int64  `json:"height"`
	ID     uint64 `json:"id"`
}

// runDepositTx waits for the block, which is where a new deposit gets its id.
func runDepositTx(cmd *cobra.Command, ctx client.Context, msg sdk.Msg, args []string) error {
	if ctx.GenerateOnly || ctx.Simulate || ctx.Offline || ctx.IsAux || ctx.BroadcastMode == flags.BroadcastAsync {
		return tx.GenerateOrBroadcastTxCLI(ctx, cmd.Flags(), msg)
	}
	if err := confirm(cmd, ctx, fmt.Sprintf("deposit %s %s, from %s", cmd.Name(), strings.Join(args, " "), ctx.FromAddress)); err != nil {
		return err
	}
	var answer bytes.Buffer
	if err := tx.GenerateOrBroadcastTxCLI(ctx.WithSkipConfirmation(true).WithOutput(&answer).WithOutputFormat(flags.OutputFormatJSON), cmd.Flags(), msg); err != nil {
		return err
	}
	var accepted sdk.TxResponse
	if err := ctx.Codec.UnmarshalJSON(answer.Bytes(), &accepted); err != nil {
		return err
	}
	if accepted.Code != 0 {
		return fmt.Errorf("the node refused the transaction: %s", accepted.RawLog)
	}
	var ran *sdk.TxResponse
	if err := rpc.Until(cmd.Context(), depositWait, func() (err error) { ran, err = authtx.QueryTx(ctx, accepted.TxHash); return err }); err != nil {
		return fmt.Errorf("%s was sent, and has no result yet: follow it with `query fairorder tx`: %w", accepted.TxHash, err)
	}
	if ran.Code != 0 {
		return fmt.Errorf("%s failed in block %d: %s", ran.TxHash, ran.Height, ran.RawLog)
	}
	result := depositResult{TxHash: ran.TxHash, Height: ran.Height, ID: depositID(ran)}
	if ctx.OutputFormat == flags.OutputFormatJSON {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(result)
	}
	w := newTable(cmd)
	row(w, "id", result.ID)
	row(w, "txhash", result.TxHash)
	row(w, "height", result.Height)
	return w.Flush()
}

func depositID(ran *sdk.TxResponse) uint64 {
	for _, event := range ran.Events {
		// The SDK adds this attribute, which a typed event cannot parse.
		for i, attribute := range event.Attributes {
			if attribute.Key == "msg_index" {
				event.Attributes = event.Attributes[:i]
			}
		}
		parsed, _ := sdk.ParseTypedEvent(event) // Most events are not typed.
		if deposit, ok := parsed.(*types.EventDeposit); ok {
			return deposit.Id
		}
	}
	return 0
}
