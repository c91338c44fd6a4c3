package keyholder

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/collections"

	"github.com/cosmos/cosmos-sdk/codec"
	sdkruntime "github.com/cosmos/cosmos-sdk/runtime"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
	"github.com/fairorder/fairchain/x/fairorder/threshold"
)

func TestCase20_AlteredReplayedAndRewrappedCiphertextsAreRefused(t *testing.T) {
	n := newNet(t, equal(4)...)
	_, err := n.store.Admit(n.ctx, carrier, keyedNet(t).seal("early"))
	require.ErrorContains(t, err, "no threshold key yet")

	n.runToKey(1)
	ciphertext := n.seal("the victim's")
	admitted, err := n.store.Admit(n.ctx, carrier, ciphertext)
	require.NoError(t, err)
	require.Equal(t, keys.Admitted{KeyID: 1, MaxPlaintextBytes: 31}, admitted)
	n.nodes[0].power = 100
	n.runToKey(2)

	for i := range ciphertext {
		altered := slices.Clone(ciphertext)
		altered[i] ^= 3 // In the id's last byte, this names the other key.
		_, err = n.store.Admit(n.ctx, carrier, altered)
		require.Error(t, err, "byte %d", i)
		_, err = n.store.Admit(n.ctx, carrier, ciphertext[:i])
		require.Error(t, err, "cut at %d", i)
	}
	_, err = n.store.Admit(n.ctx, carrier, append(ciphertext, make([]byte, 32)...))
	require.ErrorContains(t, err, "altered")
	_, err = n.store.Admit(n.ctx.WithChainID("another"), carrier, ciphertext)
	require.ErrorContains(t, err, "another chain")
	_, err = n.store.Admit(n.ctx, sdk.AccAddress("a thief"), ciphertext)
	require.ErrorContains(t, err, "signer")
}

func TestCase04_SharesOfAnotherBatchOrKeyAreNotCounted(t *testing.T) {
	n := keyedNet(t)
	underOldKey := n.shares(keys.Lock{KeyID: 1, Round: 9, Beacon: true}, n.nodes[0])[0].Payload
	require.NoError(t, n.store.Lose(n.ctx, n.lock().KeyIDs()))
	n.runToKey(2)
	a, b := n.seal("a"), n.seal("b")
	beacon, sealed := keys.Lock{KeyID: 2, Round: 9, Beacon: true}, keys.Lock{KeyID: 2, Round: 9, Ciphertexts: [][]byte{a}}
	mine := func(lock keys.Lock) []byte { return n.nodes[0].holder.Shares(n.ctx, lock) }

	for name, c := range map[string]struct {
		lock  keys.Lock
		stale []byte
	}{
		"height":     {beacon, mine(keys.Lock{KeyID: 2, Round: 8, Beacon: true})},
		"key":        {beacon, underOldKey},
		"ciphertext": {sealed, mine(keys.Lock{KeyID: 2, Round: 9, Ciphertexts: [][]byte{b}})},
		"secret":     {sealed, mine(beacon)},
		"holder":     {beacon, n.nodes[1].holder.Shares(n.ctx, beacon)},
	} {
		const headers = 1 + lockTagBytes + sectionHeaderBytes
		relabelled := slices.Concat(mine(c.lock)[:headers], c.stale[headers:])
		for _, payload := range [][]byte{c.stale, relabelled} {
			stale := []keys.Message{{Validator: n.nodes[0].addr, Payload: payload}}
			_, ok := n.open(c.lock, append(stale, n.shares(c.lock, n.nodes[1:3]...)...))
			require.False(t, ok, name)
			_, ok = n.open(c.lock, append(stale, n.shares(c.lock, n.nodes[:3]...)...))
			require.True(t, ok, "%s: it must not displace the good share", name)
		}
	}
}

func TestALockThatNeedsNothing(t *testing.T) {
	n := newNet(t, equal(4)...)
	proof, ok, err := n.store.Combine(n.ctx, keys.Lock{}, nil)
	require.NoError(t, err)
	require.True(t, ok)
	require.Empty(t, proof)
	require.Nil(t, n.nodes[0].holder.Shares(n.ctx, keys.Lock{}))
	_, err = n.store.Open(n.ctx, keys.Lock{}, []byte{0})
	require.ErrorContains(t, err, "left over")
}

func TestSharesFitTheirBudget(t *testing.T) {
	n := newNet(t, 50, 20, 15, 10, 5)
	n.runToKey(1)
	heaviest := int(n.query().Key.MaxShares)
	require.Greater(t, heaviest, 1)
	c, err := n.store.Chunking(n.ctx, 0, false)
	require.NoError(t, err)
	require.Equal(t, sealing.ChunkSize, c.MaxCiphertexts())

	budget := 21 + 3*48*heaviest
	for _, sized := range []bool{false, true} {
		c, err = n.store.Chunking(n.ctx, budget, sized)
		require.NoError(t, err)
		require.GreaterOrEqual(t, c.MaxCiphertexts(), 2*sealing.ChunkSize)
		lock := n.lock()
		for i := range c.MaxCiphertexts() {
			lock.Ciphertexts = append(lock.Ciphertexts, n.seal(fmt.Sprint(i)))
		}
		lock.ChunkSize = c.Size(len(lock.Ciphertexts))
		require.Equal(t, sized, lock.ChunkSize != 0)
		require.Len(t, n.nodes[0].holder.Shares(n.ctx, lock), budget)
		lock.Ciphertexts = append(lock.Ciphertexts, n.seal("one more"))
		require.Greater(t, len(n.nodes[0].holder.Shares(n.ctx, lock)), budget)
	}
}

func TestFewSharesGetSmallEqualChunks(t *testing.T) {
	n := keyedNet(t)
	c, err := n.store.Chunking(n.ctx, 1<<16, true)
	require.NoError(t, err)
	for ciphertexts, want := range map[int]uint32{0: 0, 1: 1, 16: 16, 17: 9, 256: 16} {
		require.Equal(t, want, c.Size(ciphertexts), ciphertexts)
	}
}

// pointReads is a store as the verify command has it: proved key by key.
type pointReads struct {
	storetypes.MultiStore
}

type noIteration struct{ storetypes.KVStore }

func (p pointReads) GetKVStore(key storetypes.StoreKey) storetypes.KVStore {
	return noIteration{p.MultiStore.GetKVStore(key)}
}
func (noIteration) Iterator(_, _ []byte) storetypes.Iterator        { panic("iteration") }
func (noIteration) ReverseIterator(_, _ []byte) storetypes.Iterator { panic("iteration") }

func TestCheckingNeedsOnlyPointReads(t *testing.T) {
	n := keyedNet(t)
	lock := n.lock(n.seal("a"))
	proof, _, err := n.store.Combine(n.ctx, lock, n.shares(lock, n.nodes...))
	require.NoError(t, err)
	ctx := n.ctx.WithMultiStore(pointReads{n.ctx.MultiStore()})
	n.store = keys.NewStore(codec.NewProtoCodec(nil), collections.NewSchemaBuilder(sdkruntime.NewKVStoreService(n.storeKey)), nil)
	require.Panics(t, func() { _, _ = n.store.ExportGenesis(ctx) })

	_, live, err := n.store.Live(ctx)
	require.NoError(t, err)
	require.True(t, live)
	_, err = n.store.Chunking(ctx, 1000, true)
	require.NoError(t, err)
	opened, err := n.store.Open(ctx, lock, proof)
	require.NoError(t, err)
	require.Equal(t, "a", string(opened.Plaintexts[0]))
}

// One validator's bytes change nothing, as shares, as a proof or as a ciphertext.
func FuzzOpening(f *testing.F) {
	n := keyedNet(f)
	lock := n.lock(n.seal("a"), n.seal("b"))
	honest := n.shares(lock, n.nodes[1:]...)
	proof, _, err := n.store.Combine(n.ctx, lock, honest)
	require.NoError(f, err)
	for _, seed := range [][]byte{proof, n.nodes[0].holder.Shares(n.ctx, lock), lock.Ciphertexts[0]} {
		f.Add(seed)
		f.Add(seed[:len(seed)-1])
		f.Add(append(slices.Clone(seed[:len(seed)-1]), 0))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		again, ok, err := n.store.Combine(n.ctx, lock, append([]keys.Message{{Validator: n.nodes[0].addr, Payload: b}}, honest...))
		require.NoError(t, err)
		require.True(t, ok)
		require.Equal(t, proof, again)

		_, err = n.store.Open(n.ctx, lock, b)
		require.Equal(t, slices.Equal(b, proof), err == nil)

		_, err = n.store.Admit(n.ctx, carrier, b)
		require.Equal(t, slices.Equal(b, lock.Ciphertexts[0]) || slices.Equal(b, lock.Ciphertexts[1]), err == nil)

		// A genesis file can put anything in the queue.
		unchecked := keys.Lock{Ciphertexts: [][]byte{b, lock.Ciphertexts[0]}}
		_, _, err = n.store.Combine(n.ctx, unchecked, n.shares(unchecked, n.nodes...))
		require.NoError(t, err)
	})
}

func TestTheBeaconDependsOnlyOnKeyAndRound(t *testing.T) {
	n := keyedNet(t)
	empty, full := n.lock(), n.lock(n.seal("the proposer's choice"))
	first, _ := n.open(empty, n.shares(empty, n.nodes[:3]...))
	second, _ := n.open(full, n.shares(full, n.nodes[1:]...))
	require.True(t, first.Shuffled)
	require.Equal(t, first.Seed, second.Seed)
	_, err := threshold.VerifyBeacon(n.query().Key.BeaconKey, empty.Round+1, first.Signature)
	require.Error(t, err)
}
