package threshold

import (
	"encoding/hex"
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/crypto/cryptotest"
	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// hexBytes is bytes that JSON holds as hexadecimal.
type hexBytes []byte

func (b hexBytes) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, b), nil }

func (b *hexBytes) UnmarshalText(text []byte) (err error) {
	*b, err = hex.AppendDecode(nil, text)
	return err
}

func TestDrandRoundsVerify(t *testing.T) {
	var quicknet struct {
		PublicKey hexBytes `json:"public_key"`
		Rounds    []struct {
			Round                 uint64
			Signature, Randomness hexBytes
		}
	}
	require.NoError(t, json.Unmarshal(cryptotest.Data(t, "drand/quicknet-rounds.json"), &quicknet))
	require.Len(t, quicknet.Rounds, 5)
	for _, r := range quicknet.Rounds {
		randomness, err := VerifyBeacon(quicknet.PublicKey, r.Round, r.Signature)
		require.NoError(t, err)
		require.Equal(t, r.Randomness, hexBytes(randomness[:]))
		_, err = VerifyBeacon(quicknet.PublicKey, r.Round+1, r.Signature)
		require.Error(t, err)
	}
}

func TestTheIdentityIsNoBeaconKey(t *testing.T) {
	_, err := VerifyBeacon(curve.Encode2(curve.G2{}), 1, curve.Encode1(curve.G1{}))
	require.ErrorContains(t, err, "identity")
}

func TestSealChecksItsTargetAndNeverRepeats(t *testing.T) {
	to := Target{ChainID: "chain", KeyID: 1, SealingKey: curve.Encode1(curve.Gen1), Signer: []byte{1}}
	first, err := Seal(nil, to, []byte("same"))
	require.NoError(t, err)
	second, err := Seal(nil, to, []byte("same"))
	require.NoError(t, err)
	require.NotEqual(t, first, second)

	for want, spoil := range map[string]func(*Target){
		"chain id": func(to *Target) { to.ChainID = "" },
		"signer":   func(to *Target) { to.Signer = nil },
		"48 bytes": func(to *Target) { to.SealingKey = nil },
		"identity": func(to *Target) { to.SealingKey = curve.Encode1(curve.G1{}) },
	} {
		spoilt := to
		spoil(&spoilt)
		_, err := Seal(nil, spoilt, nil)
		require.ErrorContains(t, err, want)
	}
}
