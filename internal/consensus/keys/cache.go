package keys

import (
	"sync"

	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/dkg"
)

// The bounds of the cache. Real chains stay well under both.
const (
	maxCachedDealings    = 1024
	maxCachedCommitments = 8
)

// cache spares a node decoding the same points for consensus and again for its
// holder. Entries are keyed by a hash of all their inputs, so it can change no
// result. Callers must not change what it returns.
type cache struct {
	mu          sync.Mutex
	dealings    map[string]*dkg.Dealing
	commitments map[string]dkg.Commitments
}

func (c *cache) dealing(session *dkg.Session, dealer int, raw []byte) (*dkg.Dealing, error) {
	key := curve.Hash("cache", session.Digest(), curve.Uint64(dealer), raw)
	return remember(&c.mu, &c.dealings, maxCachedDealings, key, func() (*dkg.Dealing, error) { return session.ParseDealing(dealer, raw) })
}

func (c *cache) decodeCommitments(raw []byte, threshold int) (dkg.Commitments, error) {
	key := curve.Hash("cache", curve.Uint64(threshold), raw)
	return remember(&c.mu, &c.commitments, maxCachedCommitments, key, func() (dkg.Commitments, error) { return dkg.DecodeCommitments(raw, threshold) })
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
