package keyholder

import (
	"os"
	"strings"
	"testing"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func TestDriftBringsANewKeyBeforeABoundBreaks(t *testing.T) {
	n := keyedNet(t)
	for _, v := range n.nodes {
		v.power = 1000
	}
	for n.query().Attempt == nil {
		n.nodes[0].power += 10
		n.block()
	}
	// Two validators would have over two thirds, and only two shares, above 3000.
	require.InDelta(t, 2900, n.nodes[0].power, 99)
	require.Equal(t, "the stake has drifted", n.query().Attempt.Reason)
	require.True(t, n.opens(n.nodes...), "the old key serves meanwhile")
	n.runToKey(2)
	require.Greater(t, n.member(n.nodes[0]).Shares, n.member(n.nodes[1]).Shares)
}

func TestValidatorsJoinAndLeave(t *testing.T) {
	n := keyedNet(t)
	small := n.add(1)
	n.run(40)
	require.Equal(t, uint64(1), n.query().Key.Id, "a small newcomer needs no new key")

	n.add(20)
	n.runToKey(2)
	n.nodes[0].power, small.power = 0, 0
	n.runToKey(3)
	require.Len(t, n.query().Members, 4)
	require.Nil(t, n.nodes[0].holder.Shares(n.ctx, n.lock()))
	require.True(t, n.opens(n.running()...))
}

func TestAKeyWhoseHoldersHaveLeftStopsAccepting(t *testing.T) {
	n := keyedNet(t)
	ciphertext := n.seal("late")
	n.nodes[0].power, n.nodes[1].power = 0, 0
	n.block()
	_, err := n.store.Admit(n.ctx, carrier, ciphertext)
	require.ErrorContains(t, err, "no threshold key")
	n.runToKey(2)
}

func TestAnOldKeyHasItsGraceDrainsAndIsErased(t *testing.T) {
	n := keyedNet(t)
	old, oldKey := n.seal("old"), n.query().Key
	n.nodes[0].power = 100
	n.runToKey(2)
	require.NotEqual(t, oldKey.SealingKey, n.query().Key.SealingKey)
	lock := n.lock(n.seal("new"), old)
	n.inUse = lock.KeyIDs()
	require.Equal(t, []uint64{1, 2}, n.inUse)

	n.run(keys.GraceBlocks - 1)
	_, err := n.store.Admit(n.ctx, carrier, old)
	require.NoError(t, err)
	n.block()
	_, err = n.store.Admit(n.ctx, carrier, old)
	require.ErrorContains(t, err, "seal again to key 2")

	n.run(5)
	opened, ok := n.open(lock, n.shares(lock, n.nodes...))
	require.True(t, ok)
	require.Equal(t, [][]byte{[]byte("new"), []byte("old")}, opened.Plaintexts)

	n.inUse = nil
	n.block()
	key, err := n.store.Key(n.ctx, 1)
	require.NoError(t, err)
	require.Equal(t, types.KeyStatus_KEY_STATUS_ERASED, key.Status)
	require.Equal(t, oldKey.BeaconKey, key.BeaconKey, "old beacons can still be checked")
	for _, v := range n.nodes {
		require.NoFileExists(t, v.holder.folder.path(sharePrefix, 1))
		require.FileExists(t, v.holder.folder.path(sharePrefix, 2))
	}
}

func TestALostKeyFreesItsBatchAndIsReplaced(t *testing.T) {
	n := keyedNet(t)
	lock := n.lock(n.seal("never read"))
	late := n.shares(lock, n.nodes...)
	require.NoError(t, n.store.Lose(n.ctx, lock.KeyIDs()))
	require.Equal(t, types.KeyStatus_KEY_STATUS_LOST, n.status(1))
	require.Nil(t, n.nodes[0].holder.Shares(n.ctx, lock))
	opened, ok := n.open(lock, late)
	require.True(t, ok)
	require.Equal(t, keys.Opened{Plaintexts: [][]byte{nil}, Lost: []bool{true}}, opened)

	require.Equal(t, 7, n.runToKey(2))
	require.NoFileExists(t, n.nodes[0].holder.folder.path(sharePrefix, 1))
	mixed := n.lock(lock.Ciphertexts[0], n.seal("read"))
	opened, ok = n.open(mixed, n.shares(mixed, n.nodes...))
	require.True(t, ok && opened.Shuffled)
	require.Equal(t, []bool{true, false}, opened.Lost)
	require.Equal(t, [][]byte{nil, []byte("read")}, opened.Plaintexts)
}

func TestCase13_AMissingOrWrongShareFile(t *testing.T) {
	foreign := newNet(t, equal(4)...)
	foreign.ctx = foreign.ctx.WithChainID("another")
	foreign.runToKey(1)
	foreignFile, err := os.ReadFile(foreign.nodes[0].holder.folder.path(sharePrefix, 1))
	require.NoError(t, err)

	for complaint, contents := range map[string][]byte{
		"no such file":              nil,
		"is damaged":                foreignFile[:len(foreignFile)/2],
		"does not hold shares":      foreignFile,
		"hold shares of this chain": []byte(`{"version": 1, "key_id": 1, "first_share": 1}`),
		"has version 2":             []byte(`{"version": 2, "first_share": "new"}`),
		"belongs to key 7":          []byte(`{"version": 1, "key_id": 7}`),
	} {
		t.Run(complaint, func(t *testing.T) {
			n := keyedNet(t)
			v := n.nodes[0]
			path := v.holder.folder.path(sharePrefix, 1)
			require.NoError(t, os.Remove(path))
			if contents != nil {
				require.NoError(t, os.WriteFile(path, contents, 0o600))
			}
			n.restart(v)
			n.run(3)
			require.Nil(t, v.holder.Shares(n.ctx, n.lock()))
			require.Equal(t, 1, strings.Count(v.log.String(), "no usable shares"), v.log.String())
			require.Contains(t, v.log.String(), complaint)
			require.Contains(t, v.log.String(), path)
			require.Equal(t, []string{v.name}, n.query().Missing)
			require.True(t, n.opens(n.nodes...))

			n.runToKey(2)
			require.True(t, n.opens(n.nodes[:3]...))
		})
	}
}

func TestARestoredBackupNeedsNoRestart(t *testing.T) {
	n := keyedNet(t)
	v := n.nodes[0]
	require.NoError(t, os.Rename(v.dir, v.dir+".backup"))
	n.restart(v)
	require.False(t, n.opens(n.nodes[:3]...))
	require.NoError(t, os.Rename(v.dir+".backup", v.dir))
	require.True(t, n.opens(n.nodes[:3]...))
}

func TestALiarCannotForceKeysFasterThanTheBound(t *testing.T) {
	n := keyedNet(t)
	n.nodes[0].say = func(_ sdk.Context, honest []byte) []byte {
		if honest == nil {
			return keys.EncodeMessage(keys.KindLacking, n.query().Key.Id)
		}
		return honest
	}
	require.Greater(t, int64(n.runToKey(4)), int64(3*(10+2*4)))
}

func TestReplayingTheChainKeepsTheFiles(t *testing.T) {
	n := newNet(t, equal(4)...)
	n.wanted = false
	n.block()
	before := n.ctx
	n.ctx, _ = n.ctx.CacheContext()
	n.wanted = true
	n.runToKey(1)
	n.nodes[0].holder.Forget(before)
	require.FileExists(t, n.nodes[0].holder.folder.path(sharePrefix, 1))
}
