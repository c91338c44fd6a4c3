package keys

import (
	"sync"

	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/dkg"
	"github.com/fairorder/fairchain/internal/crypto/release"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// The bounds of the cache. Real chains stay well under both.
const (
	maxCachedDealings = 1024
	maxCachedKeys     = 8
)

// cache spares a node decoding the same points, or checking the same proof, more
// than once. Entries are keyed by a hash of all their inputs, so it can change no
// result. Callers must not change what it returns.
type cache struct {
	mu          sync.Mutex
	dealings    map[string]*dkg.Dealing
	commitments map[string]*release.PublicShares

	// Admission must not wait while a dealing is decoded.
	keysMu      sync.Mutex
	keys        map[string]release.Key
	ciphertexts *sealing.Memory
}

func (c *cache) dealing(session *dkg.Session, dealer int, raw []byte) (*dkg.Dealing, error) {
	key := curve.Hash("cache", session.Digest(), curve.Uint64(dealer), raw)
	return remember(&c.mu, &c.dealings, maxCachedDealings, key, func() (*dkg.Dealing, error) { return session.ParseDealing(dealer, raw) })
}

func (c *cache) publicShares(raw []byte, threshold int) (*release.PublicShares, error) {
	key := curve.Hash("cache", curve.Uint64(threshold), raw)
	return remember(&c.mu, &c.commitments, maxCachedKeys, key, func() (*release.PublicShares, error) {
		commitments, err := dkg.DecodeCommitments(raw, threshold)
		return release.NewPublicShares(commitments), err
	})
}

func (c *cache) key(key types.Key) (release.Key, error) {
	inputs := curve.Hash("cache", curve.Uint64(int(key.Threshold)), key.SealingKey, key.BeaconKey)
	return remember(&c.keysMu, &c.keys, maxCachedKeys, inputs, func() (release.Key, error) { return DecodeKey(key) })
}

func (c *cache) dropDealings() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.dealings = nil
}

// remember returns the entry for key, computing it if need be. A full map starts afresh.
func remember[V any](mu *sync.Mutex, entries *map[string]V, limit int, key []byte, compute func() (V, error)) (V, error) {
	mu.Lock()
	defer mu.Unlock()
	if value, ok := (*entries)[string(key)]; ok {
		return value, nil
	}
	value, err := compute()
	if err != nil {
		return value, err
	}
	if *entries == nil || len(*entries) >= limit {
		*entries = map[string]V{}
	}
	(*entries)[string(key)] = value
	return value, nil
}
