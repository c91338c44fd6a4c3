package cli

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"

	"github.com/fairorder/fairchain/internal/crypto/beacon"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// drandRound has the fields of a drand round, then those of drand's chain
// information that a verifier needs.
type drandRound struct {
	Round      uint64 `json:"round"`
	Randomness string `json:"randomness"`
	Signature  string `json:"signature"`
	PublicKey  string `json:"public_key"`
	Scheme     string `json:"scheme"`
	KeyID      uint64 `json:"key_id"`
}

func beaconCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "beacon HEIGHT",
		Short: "Show and check the beacon round that shuffled a batch, in drand's format",
		Long: `Show the beacon round of the batch that was sealed at HEIGHT, in drand's format, after
checking its signature. A height has a round only if it sealed a batch under shuffle,
and only once that batch has opened.`,
		Args: cobra.ExactArgs(1),
		RunE: runBeacon,
	}
	flags.AddQueryFlagsToCmd(cmd)
	return cmd
}

func runBeacon(cmd *cobra.Command, args []string) error {
	height, err := strconv.ParseUint(args[0], 10, 63)
	if err != nil || height == 0 {
		return fmt.Errorf("%q is not a height: give a whole number from 1", args[0])
	}
	ctx, err := client.GetClientQueryContext(cmd)
	if err != nil {
		return err
	}
	res, err := types.NewQueryClient(ctx).Beacon(cmd.Context(), &types.QueryBeaconRequest{Height: height})
	if err != nil {
		return err
	}
	randomness, err := beacon.Verify(res.PublicKey, height, res.Beacon.Signature)
	if err != nil {
		return fmt.Errorf("the node's answer is wrong: %w", err)
	}
	round := drandRound{
		Round: height, Randomness: hex.EncodeToString(randomness[:]), Signature: hex.EncodeToString(res.Beacon.Signature),
		PublicKey: hex.EncodeToString(res.PublicKey), Scheme: beacon.Scheme, KeyID: res.Beacon.KeyId,
	}
	if ctx.OutputFormat == flags.OutputFormatJSON {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(round)
	}
	w := newTable(cmd)
	row(w, "round", round.Round)
	row(w, "randomness", round.Randomness)
	row(w, "signature", round.Signature)
	row(w, "public_key", round.PublicKey)
	row(w, "scheme", round.Scheme)
	row(w, "key_id", round.KeyID)
	return w.Flush()
}
