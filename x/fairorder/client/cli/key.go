package cli

import (
	"encoding/hex"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

func keyCommand() *cobra.Command {
	return query(
		&cobra.Command{Use: "key", Short: "Show the threshold key, the state of its making, and who is missing", Args: cobra.NoArgs},
		func(cmd *cobra.Command, ctx client.Context, _ []string) (*types.QueryKeyResponse, error) {
			return types.NewQueryClient(ctx).Key(cmd.Context(), &types.QueryKeyRequest{})
		},
		keyTable,
	)
}

func keyTable(w io.Writer, res *types.QueryKeyResponse) {
	switch key := res.Key; {
	case key != nil:
		row(w, "key", fmt.Sprintf("%d, live since height %d", key.Id, key.SinceHeight))
		row(w, "threshold", fmt.Sprintf("%d of %d shares", key.Threshold, key.TotalShares))
		row(w, "sealing key", hex.EncodeToString(key.SealingKey))
		row(w, "beacon key", hex.EncodeToString(key.BeaconKey))
	case res.Attempt != nil:
		row(w, "key", "none yet")
	default:
		row(w, "key", "none; the validators make one when shuffle or blind is on")
	}
	for _, key := range res.OldKeys {
		row(w, "old key", fmt.Sprintf("%d, %s since height %d", key.Id, lastWord(key.Status), key.SinceHeight))
	}
	members, missing := res.Members, "no shares on disk"
	if attempt := res.Attempt; attempt != nil {
		members, missing = attempt.Members, "awaited"
		row(w, "making", fmt.Sprintf("key %d since height %d, because %s", attempt.Id, attempt.StartHeight, attempt.Reason))
		row(w, "phase", fmt.Sprintf("%s (%d of 3), for %d blocks", lastWord(attempt.Phase), attempt.Phase, attempt.PhaseBlocks))
	}
	if len(members) > 0 {
		row(w, "missing", fmt.Sprintf("%d of %d validators", len(res.Missing), len(members)))
		row(w, "")
		row(w, "VALIDATOR", "POWER", "SHARES", "STATE")
	}
	for _, m := range members {
		state := progress(m)
		if slices.Contains(res.Missing, m.Validator) {
			state += "; MISSING: " + missing
		}
		row(w, m.Validator, m.Power, m.Shares, state)
	}
}

// progress names the furthest step that a member has reached, or its fault.
func progress(m types.KeyMember) string {
	switch {
	case m.Barred:
		return "complained falsely"
	case m.Dealing == types.KeyDealing_KEY_DEALING_DISQUALIFIED:
		return "dealt badly"
	case m.Confirmed:
		return "confirmed"
	case m.Dealing == types.KeyDealing_KEY_DEALING_QUALIFIED:
		return "dealt"
	case m.DealtBytes > 0:
		return fmt.Sprintf("dealt %d bytes", m.DealtBytes)
	case len(m.EncryptionKey) > 0:
		return "announced"
	}
	return "silent"
}

// lastWord turns KEY_PHASE_DEAL into "deal".
func lastWord(enum fmt.Stringer) string {
	name := enum.String()
	return strings.ToLower(name[strings.LastIndex(name, "_")+1:])
}
