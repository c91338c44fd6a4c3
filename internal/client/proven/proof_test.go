package proven // SDK 0.54+

import (
	"bytes"
	"testing"

	cmtcrypto "github.com/cometbft/cometbft/proto/tendermint/crypto"
	dbm "github.com/cosmos/cosmos-db"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/store/v2/rootmulti"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
)

// Keys with empty values are what x/auth keeps its nonces as.
var contents = map[string][]byte{"b": []byte("one"), "d": {}, "f": {}, "h": []byte("two")}

var probes = []string{"a", "b", "c", "d", "e", "f", "g", "h", "i"}

// provedApp commits a full store, another with other contents, and an empty one.
func provedApp(t testing.TB) (appHash []byte, proof func(store, key string) []cmtcrypto.ProofOp) {
	ms := rootmulti.NewStore(dbm.NewMemDB(), log.NewNopLogger())
	keys := storetypes.NewKVStoreKeys("full", "other", "empty")
	for _, key := range keys {
		ms.MountStoreWithDB(key, storetypes.StoreTypeIAVL, nil)
	}
	if err := ms.LoadLatestVersion(); err != nil {
		t.Fatal(err)
	}
	for key, value := range contents {
		ms.GetKVStore(keys["full"]).Set([]byte(key), value)
	}
	ms.GetKVStore(keys["other"]).Set([]byte("c"), []byte("three"))
	id := ms.Commit()
	return id.Hash, func(store, key string) []cmtcrypto.ProofOp {
		return must(ms.Query(&storetypes.RequestQuery{Path: "/" + store + "/key", Data: []byte(key), Height: id.Version, Prove: true})).ProofOps.Ops
	}
}

func truthful(key string, value []byte) bool {
	want, present := contents[key]
	return present == (value != nil) && bytes.Equal(value, want)
}

func TestEveryKeyIsProvedAndNoProofProvesAFalsehood(t *testing.T) {
	appHash, proof := provedApp(t)
	for _, key := range probes {
		if value, err := prove(appHash, "full", []byte(key), proof("full", key)); err != nil || !truthful(key, value) {
			t.Errorf("key %s: value %#v, error %v", key, value, err)
		}
		if value, err := prove(appHash, "empty", []byte(key), proof("empty", key)); err != nil || value != nil {
			t.Errorf("key %s of the empty store: value %#v, error %v", key, value, err)
		}
		for _, store := range []string{"full", "other", "empty"} {
			for _, other := range probes {
				ops := proof(store, other)
				for _, ops := range [][]cmtcrypto.ProofOp{ops, {ops[0], proof("full", key)[1]}} {
					if value, err := prove(appHash, "full", []byte(key), ops); err == nil && !truthful(key, value) {
						t.Errorf("the proof of %s in %s gives %s the value %#v", other, store, key, value)
					}
				}
			}
		}
	}
}

func TestAGapHoldsItsOwnKeyAndNoneThatExists(t *testing.T) {
	_, proof := provedApp(t)
	for _, absent := range []string{"a", "c", "e", "g", "i"} {
		g := gapOf(proof("full", absent))
		for _, key := range probes {
			if g.holds(key) != (key == absent) || !g.holds(absent+"z") {
				t.Errorf("the gap of %s is %+v, which is wrong on %s", absent, g, key)
			}
		}
	}
}

func FuzzProve(f *testing.F) {
	appHash, proof := provedApp(f)
	for _, key := range probes {
		ops := proof("full", key)
		f.Add(key, ops[0].Data, ops[1].Data)
	}
	f.Fuzz(func(t *testing.T, key string, inStore, inApp []byte) {
		var value []byte
		err := Guarded(func() (err error) {
			value, err = prove(appHash, "full", []byte(key), []cmtcrypto.ProofOp{{Data: inStore}, {Data: inApp}})
			return err
		})
		if err == nil && !truthful(key, value) {
			t.Fatalf("key %q is given the value %#v", key, value)
		}
	})
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
