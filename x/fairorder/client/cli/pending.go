package cli

import (
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkquery "github.com/cosmos/cosmos-sdk/types/query"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// pendingPage is a PendingResponse whose numbers JSON prints as numbers.
type pendingPage struct {
	Txs []pendingTx `json:"txs"`
	// NextSequence is given only for one signer.
	NextSequence *uint64 `json:"next_sequence,omitempty"`
	Pagination   struct {
		NextKey []byte `json:"next_key"`
		Total   uint64 `json:"total"`
	} `json:"pagination"`
}

type pendingTx struct {
	Hash      string `json:"hash"`
	State     string `json:"state"`
	Reason    string `json:"reason"`
	Signer    string `json:"signer"`
	Sequence  uint64 `json:"sequence"`
	Unordered bool   `json:"unordered"`
	Gas       uint64 `json:"gas"`
	SizeBytes uint32 `json:"size_bytes"`
	Height    int64  `json:"height"`
}

func pendingCommand() *cobra.Command {
	var signer, pageKey string
	page := &sdkquery.PageRequest{CountTotal: true}
	cmd := query(
		&cobra.Command{Use: "pending", Short: "List the transactions that this node holds, and why each waits", Args: cobra.NoArgs},
		func(cmd *cobra.Command, ctx client.Context, _ []string) (_ *pendingPage, err error) {
			if page.Key, err = base64.StdEncoding.DecodeString(pageKey); err != nil {
				return nil, fmt.Errorf("--page-key %q is not one that this command printed: leave it out for the first page", pageKey)
			}
			if len(page.Key) > 0 && page.Offset > 0 {
				return nil, errors.New("--page-key and --offset exclude each other: use one")
			}
			if cmd.Flags().Changed("signer") {
				if signer, err = signerAddress(ctx, signer); err != nil {
					return nil, err
				}
			}
			res, err := types.NewMempoolClient(ctx).Pending(cmd.Context(), &types.PendingRequest{Signer: signer, Pagination: page})
			if err != nil {
				return nil, plainError(err)
			}
			return pageOf(res, signer != ""), nil
		},
		writePending,
	)
	f := cmd.Flags()
	f.StringVar(&signer, "signer", "", "Show only this address's or key's, and the sequence that it should use next")
	f.Uint64Var(&page.Limit, flags.FlagLimit, sdkquery.DefaultLimit, "Show at most so many")
	f.Uint64Var(&page.Offset, flags.FlagOffset, 0, "Skip so many")
	f.StringVar(&pageKey, flags.FlagPageKey, "", "Go on after the page that gave this key")
	return cmd
}

func signerAddress(ctx client.Context, signer string) (string, error) {
	if _, err := sdk.AccAddressFromBech32(signer); err == nil {
		return signer, nil
	}
	if ctx.Keyring != nil {
		if key, err := ctx.Keyring.Key(signer); err == nil {
			address, err := key.GetAddress()
			return address.String(), err
		}
	}
	return "", fmt.Errorf("--signer %q is neither a key's name nor a %s1… address", signer, sdk.GetConfig().GetBech32AccountAddrPrefix())
}

func pageOf(res *types.PendingResponse, oneSigner bool) *pendingPage {
	page := &pendingPage{Txs: make([]pendingTx, len(res.Txs))}
	for i, tx := range res.Txs {
		page.Txs[i] = pendingTx(tx)
	}
	if oneSigner {
		page.NextSequence = &res.NextSequence
	}
	page.Pagination.NextKey, page.Pagination.Total = res.Pagination.GetNextKey(), res.Pagination.GetTotal()
	return page
}

func writePending(w io.Writer, page *pendingPage) {
	if len(page.Txs) == 0 {
		row(w, "This node holds none.")
	} else {
		row(w, "TRANSACTION", "SIGNER", "SEQUENCE", "GAS", "SINCE", "STATE", "WHY")
	}
	for _, tx := range page.Txs {
		sequence := orDash(tx.Signer != "" && !tx.Unordered, tx.Sequence)
		row(w, printable(tx.Hash), cmp.Or(printable(tx.Signer), "-"), sequence, tx.Gas, tx.Height, printable(tx.State), printable(tx.Reason))
	}
	if key := page.Pagination.NextKey; len(key) > 0 {
		row(w, "\nMore follow: add --page-key "+base64.StdEncoding.EncodeToString(key))
	}
	if page.NextSequence != nil {
		row(w, fmt.Sprintf("\nThe next sequence is %d.", *page.NextSequence))
	}
}
