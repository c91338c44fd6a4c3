package keyholder

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/dkg"
	"github.com/fairorder/fairchain/internal/crypto/release"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func (n *net) state() (entries [][]byte) {
	it := n.ctx.KVStore(n.storeKey).Iterator(nil, nil)
	for ; it.Valid(); it.Next() {
		entries = append(entries, slices.Concat(it.Key(), it.Value()))
	}
	require.NoError(n.t, it.Close())
	return entries
}

// pointsIn returns every point of G1 at any offset of the texts.
func pointsIn(texts [][]byte) (points []curve.G1) {
	seen := map[string]bool{}
	for _, text := range texts {
		for i := 0; i+curve.G1Bytes <= len(text); i++ {
			if window := text[i:][:curve.G1Bytes]; !seen[string(window)] {
				seen[string(window)] = true
				if p, err := curve.Decode1(window); err == nil {
					points = append(points, p)
				}
			}
		}
	}
	return points
}

// A test cannot prove secrecy. This one runs the attacks that work against a
// key for each height, or a share that is not tied to its chunk, and shows on a
// ciphertext that was included that they would be noticed.
func TestWhatWasPublishedOpensNothingElse(t *testing.T) {
	n := newNet(t, equal(4)...)
	faulty := n.nodes[3]
	n.cheats(faulty, n.nodes[0]) // The complaint publishes more than an honest run does.
	n.runToKey(1)
	included, neighbour, leftOut, undecided := n.seal("included"), n.seal("neighbour"), n.seal("left out"), n.seal("undecided")

	// Two final batches, one of them of a single ciphertext. The block that was
	// never decided had the first one's height.
	var rows [][]byte
	for _, lock := range []keys.Lock{n.lock(included), n.lock(neighbour, n.seal("a"))} {
		shares := n.shares(lock, n.nodes...)
		proof, ok, err := n.store.Combine(n.ctx, lock, shares)
		require.NoError(t, err)
		require.True(t, ok)
		n.published = append(n.published, proof)
		for _, m := range shares {
			n.published, rows = append(n.published, m.Payload), append(rows, m.Payload)
		}
	}
	published := pointsIn(slices.Concat(n.published, n.state(), [][]byte{included, leftOut, undecided}))

	key, err := keys.DecodeKey(*n.query().Key)
	require.NoError(t, err)
	_, commitments, err := n.store.Committee(n.ctx, *n.query().Key)
	require.NoError(t, err)
	stolen := faulty.holder.loaded[1]

	opens := func(ciphertexts ...[]byte) bool {
		var parsed []sealing.Ciphertext
		for _, raw := range ciphertexts {
			c, err := sealing.Parse(raw)
			require.NoError(t, err)
			parsed = append(parsed, c)
		}
		request := release.NewRequest(key, 0, false, parsed, 0)
		// Each published point is tried as each honest share, and as the opener.
		offers := []release.Offer{{First: stolen.first, Rows: request.Release(stolen.shares)}}
		for _, p := range pointsIn(rows) {
			for number := 1; number <= 4; number++ {
				offers = append(offers, release.Offer{First: number, Rows: curve.Encode1(p)})
			}
		}
		_, combined := request.Collect(commitments).Combine(offers)
		twin := sealing.NewBatch(key.Sealing, parsed).Twins()[0]
		return combined || slices.ContainsFunc(published, func(p curve.G1) bool { return curve.SamePairing(p, curve.Gen2, key.Sealing, twin) })
	}
	require.True(t, opens(included), "the attack works on what was released")
	require.False(t, opens(leftOut))
	require.False(t, opens(included, undecided))
	require.False(t, opens(undecided))
}

func TestNoSecretIsInALogTheStateAnEventOrAnExport(t *testing.T) {
	n := newNet(t, equal(4)...)
	n.cheats(n.nodes[3], n.nodes[0])
	n.runToPhase(types.KeyPhase_KEY_PHASE_CONFIRM)
	public := n.state()
	secrets := [][]byte{[]byte("a plaintext that opens"), []byte("a plaintext that was left out")}
	for _, v := range n.nodes {
		seed, err := v.holder.folder.readSeed(1)
		require.NoError(t, err)
		secrets = append(secrets, seed)
	}
	n.runToKey(1)
	lock := n.lock(n.seal(string(secrets[0])))
	_, ok := n.open(lock, n.shares(lock, n.nodes...))
	require.True(t, ok)

	public = slices.Concat(public, n.state(), n.published, [][]byte{n.seal(string(secrets[1])), n.export(), jsonCodec.MustMarshalJSON(n.query())})
	for _, event := range n.ctx.EventManager().ABCIEvents() {
		public = append(public, []byte(event.String()))
	}
	for _, v := range n.nodes {
		var file shareFile
		require.NoError(t, v.holder.folder.read(sharePrefix, 1, &file, &file.fileHeader))
		for _, shares := range file.ByDealer {
			secrets = append(secrets, shares[:curve.ScalarBytes], shares[curve.ScalarBytes:])
		}
		sum := dkg.EncodeShares(v.holder.loaded[1].shares)
		secrets, public = append(secrets, sum[:curve.ScalarBytes], sum[curve.ScalarBytes:]), append(public, v.log.Bytes())
	}

	everything := bytes.Join(public, nil)
	for _, secret := range secrets {
		forms := []string{string(secret), hex.EncodeToString(secret)}
		for shift := range 3 {
			forms = append(forms, base64.StdEncoding.EncodeToString(secret[shift:][:18]))
		}
		for _, form := range forms {
			require.False(t, bytes.Contains(everything, []byte(form)), "%q", form)
		}
	}
}
