package threshold

import (
	"bytes"
	"encoding/json"
	"flag"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/crypto/beacon"
	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
)

var update = flag.Bool("update", false, "write the vectors again; only a new format version should need it")

// vectorsFile is also read by the tests of clients/js.
const vectorsFile = "testdata/vectors.json"

type vector = map[string]any

// makeVectors seals and signs under a key whose secret is no secret, and opens
// each ciphertext again.
func makeVectors(t *testing.T) vector {
	secret := curve.HashToScalar("vectors")
	key, beaconKey := curve.Mul1(secret, curve.Gen1), curve.Encode2(curve.Mul2(secret, curve.Gen2))
	var seals, rounds []vector
	for i, size := range []int{0, 31, 32, 256, 1100} {
		to := Target{ChainID: "vectors-é", KeyID: 1 << (10 * i), SealingKey: curve.Encode1(key), Signer: curve.Hash("signer")[:20]}
		random, plaintext := bytes.Repeat([]byte{byte(i)}, 64), bytes.Repeat([]byte{0x80, 0, 7}, size)[:size]
		ciphertext, err := Seal(bytes.NewReader(random), to, plaintext)
		require.NoError(t, err)
		short, err := sealing.Scheme2.Seal(bytes.NewReader(random), sealing.Target{ChainID: to.ChainID, KeyID: to.KeyID, Key: key, Signer: to.Signer}, plaintext)
		require.NoError(t, err)
		for _, raw := range [][]byte{ciphertext, short} {
			parsed, err := sealing.Parse(raw)
			require.NoError(t, err)
			batch := sealing.NewBatch(key, []sealing.Ciphertext{parsed})
			opened, _, err := batch.Check(batch.Open([]curve.G1{curve.Mul1(secret, batch.Bases()[0])}))
			require.NoError(t, err)
			require.Equal(t, plaintext, opened[0])
		}
		seals = append(seals, vector{
			"chain_id": to.ChainID, "key_id": to.KeyID, "sealing_key": hexBytes(to.SealingKey), "signer": hexBytes(to.Signer),
			"random": hexBytes(random), "plaintext": hexBytes(plaintext), "ciphertext": hexBytes(ciphertext), "ciphertext_2": hexBytes(short),
		})

		signature := curve.Encode1(curve.Mul1(secret, beacon.Base(to.KeyID)))
		randomness, err := VerifyBeacon(beaconKey, to.KeyID, signature)
		require.NoError(t, err)
		rounds = append(rounds, vector{
			"public_key": hexBytes(beaconKey), "round": to.KeyID, "signature": hexBytes(signature),
			"randomness": hexBytes(randomness[:]), "permutation": Permutation(randomness, 3*i),
		})
	}
	return vector{"seals": seals, "rounds": rounds}
}

func TestVectorsAreUnchanged(t *testing.T) {
	made, err := json.MarshalIndent(makeVectors(t), "", " ")
	require.NoError(t, err)
	if *update {
		require.NoError(t, os.WriteFile(vectorsFile, append(made, '\n'), 0o600))
	}
	stored, err := os.ReadFile(vectorsFile)
	require.NoError(t, err)
	require.JSONEq(t, string(stored), string(made))
}
