package chunkstore_test

import (
	"bytes"
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	dbm "github.com/cosmos/cosmos-db"
	"github.com/stretchr/testify/require"

	corestore "cosmossdk.io/core/store"

	"github.com/fairorder/fairchain/internal/consensus/chunkstore"
)

type memory struct{ *dbm.MemDB }

func (m memory) OpenKVStore(context.Context) corestore.KVStore { return m }

func open(t *testing.T) (split, raw corestore.KVStore) {
	t.Helper()
	m := memory{dbm.NewMemDB()}
	return chunkstore.Service{Whole: m}.OpenKVStore(t.Context()), m
}

func contents(t *testing.T, iterate func(_, _ []byte) (corestore.Iterator, error)) map[string][]byte {
	t.Helper()
	it, err := iterate(nil, nil)
	require.NoError(t, err)
	all := map[string][]byte{}
	for ; it.Valid(); it.Next() {
		all[string(it.Key())] = it.Value()
	}
	require.NoError(t, it.Close())
	return all
}

func TestItActsAsAMapAndLeavesNothingBehind(t *testing.T) {
	noise := rand.NewChaCha8([32]byte{1})
	dice := rand.New(noise)
	split, raw := open(t)
	model := map[string][]byte{}
	keys := []string{"a", "a\x00", "a\x00\x00\x00\x00", "b"}
	lengths := []int{0, 1, 1023, 1024, 1025, 1028, 2048, 2049, 5000, 257 * 1024, 257*1024 + 1}
	for range 200 {
		key := keys[dice.IntN(len(keys))]
		if dice.IntN(4) == 0 {
			delete(model, key)
			require.NoError(t, split.Delete([]byte(key)))
		} else {
			model[key] = make([]byte, lengths[dice.IntN(len(lengths))])
			_, _ = noise.Read(model[key])
			require.NoError(t, split.Set([]byte(key), model[key]))
		}
		got, err := split.Get([]byte(key))
		require.NoError(t, err)
		require.Equal(t, model[key], got)
		require.Equal(t, model, contents(t, split.Iterator))
		require.Equal(t, model, contents(t, split.ReverseIterator))

		needed := 0
		for value := range maps.Values(model) {
			needed += max(1, (len(value)+1023)/1024)
		}
		stored := contents(t, raw.Iterator)
		require.Len(t, stored, needed)
		for value := range maps.Values(stored) {
			require.Less(t, cap(value), 1200)
		}
	}
}

func TestTheStoredFormat(t *testing.T) {
	split, raw := open(t)
	a, b := bytes.Repeat([]byte("a"), 1024), bytes.Repeat([]byte("b"), 1024)
	require.NoError(t, split.Set([]byte("k"), slices.Concat(a, b, []byte("c"))))
	require.Equal(t, map[string][]byte{
		"k":                     slices.Concat(a, []byte{0, 0, 0, 2}),
		"\xffk\x00\x00\x00\x00": b,
		"\xffk\x00\x00\x00\x01": []byte("c"),
	}, contents(t, raw.Iterator))
}

func TestAMissingPieceIsAnError(t *testing.T) {
	split, raw := open(t)
	require.NoError(t, raw.Set([]byte("k"), bytes.Repeat([]byte{0x7F}, 1028)))
	_, err := split.Get([]byte("k"))
	require.ErrorContains(t, err, "lacks piece FF6B00000000")
}
