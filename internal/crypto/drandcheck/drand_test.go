// Package drandcheck has drand's own verifier check our beacon. It is a module
// of its own, so that drand's dependencies stay out of every chain's build.
package drandcheck

import (
	"encoding/hex"
	"encoding/json"
	"os"
	"testing"

	"github.com/drand/drand/v2/common"
	"github.com/drand/drand/v2/crypto"
)

// The file is written by the validators of a test in internal/consensus/keys, which fails
// if they would now write anything else.
const roundsFile = "../../node/keyholder/testdata/rounds.json"

func TestDrandAcceptsOurBeacon(t *testing.T) {
	var beacon struct {
		Scheme    string
		PublicKey string `json:"public_key"`
		Rounds    []struct {
			Round                 uint64
			Signature, Randomness string
		}
	}
	raw, err := os.ReadFile(roundsFile)
	must(t, err)
	must(t, json.Unmarshal(raw, &beacon))
	if len(beacon.Rounds) == 0 {
		t.Fatal("there are no rounds")
	}
	scheme, err := crypto.SchemeFromName(beacon.Scheme)
	must(t, err)
	key := scheme.KeyGroup.Point()
	must(t, key.UnmarshalBinary(fromHex(t, beacon.PublicKey)))

	for _, r := range beacon.Rounds {
		round := &common.Beacon{Round: r.Round, Signature: fromHex(t, r.Signature)}
		must(t, scheme.VerifyBeacon(round, key))
		if got := hex.EncodeToString(crypto.RandomnessFromSignature(round.Signature)); got != r.Randomness {
			t.Errorf("round %d: drand's randomness is %s, and ours %s", r.Round, got, r.Randomness)
		}
		if round.Round++; scheme.VerifyBeacon(round, key) == nil {
			t.Errorf("round %d also passes as the next", r.Round)
		}
	}
}

func fromHex(t *testing.T, text string) []byte {
	t.Helper()
	b, err := hex.DecodeString(text)
	must(t, err)
	return b
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
