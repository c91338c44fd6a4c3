package keyholder

import (
	"encoding/hex"
	"encoding/json"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/crypto/beacon"
)

// The module internal/crypto/drandcheck gives these rounds to drand's verifier.
func TestTheRoundsThatDrandChecksAreStillOurs(t *testing.T) {
	const file = "testdata/rounds.json"
	n := keyedNet(t)
	var rounds []map[string]any
	for i, round := range []uint64{1, 1000, 1 << 40} {
		lock := keys.Lock{KeyID: 1, Round: round, Beacon: true}
		opened, ok := n.open(lock, n.shares(lock, n.nodes[i%2:][:3]...))
		require.True(t, ok)
		rounds = append(rounds, map[string]any{
			"round": round, "signature": hex.EncodeToString(opened.Signature), "randomness": hex.EncodeToString(opened.Seed[:]),
		})
	}
	made, err := json.MarshalIndent(map[string]any{
		"scheme": beacon.Scheme, "public_key": hex.EncodeToString(n.query().Key.BeaconKey), "rounds": rounds,
	}, "", "  ")
	require.NoError(t, err)
	if *update {
		require.NoError(t, os.WriteFile(file, append(made, '\n'), 0o600))
	}
	stored, err := os.ReadFile(file)
	require.NoError(t, err)
	require.JSONEq(t, string(stored), string(made))
}
