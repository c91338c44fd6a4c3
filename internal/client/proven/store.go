package proven

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"sync"

	cmttypes "github.com/cometbft/cometbft/types"
	"golang.org/x/sync/errgroup"

	corestore "cosmossdk.io/core/store"
)

// parallelReads is how many pieces of a value are fetched at once.
const parallelReads = 16

var errPointReads = errors.New("proved state can only be read, and key by key")

// Snapshot is the state that a verified header commits to: the one before its
// block. It is safe for concurrent use.
type Snapshot struct {
	node    *Node
	height  int64
	appHash []byte

	mu    sync.Mutex
	reads map[[2]string]func() ([]byte, error)
	// gaps, by store, spare most reads of nonces: new ones sort next to each other.
	gaps map[string][]gap
	// failure is the first read that failed. Keepers wrap such an error, panic
	// with it or take it for absence, so whatever they conclude after it is void.
	failure error
}

type snapshotKey struct{}

// NewSnapshot reads from the node, and checks against the header, which must be verified.
func NewSnapshot(n *Node, header *cmttypes.Header) *Snapshot {
	return &Snapshot{
		node: n, height: header.Height - 1, appHash: header.AppHash,
		reads: map[[2]string]func() ([]byte, error){}, gaps: map[string][]gap{},
	}
}

// Into returns a context from which a Store reads this snapshot.
func (s *Snapshot) Into(ctx context.Context) context.Context {
	return context.WithValue(ctx, snapshotKey{}, s)
}

// Failure is the first read that failed, or nil.
func (s *Snapshot) Failure() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.failure
}

// Get returns a key's value, or nil if the key is proved absent.
func (s *Snapshot) Get(ctx context.Context, store string, key []byte) ([]byte, error) {
	s.mu.Lock()
	name := [2]string{store, string(key)}
	read, ok := s.reads[name]
	if !ok && (s.failure != nil || slices.ContainsFunc(s.gaps[store], func(g gap) bool { return g.holds(name[1]) })) {
		defer s.mu.Unlock()
		return nil, s.failure
	}
	if !ok {
		read = sync.OnceValues(func() ([]byte, error) { return s.fetch(ctx, store, []byte(name[1])) })
		s.reads[name] = read
	}
	s.mu.Unlock()
	return read()
}

func (s *Snapshot) fetch(ctx context.Context, store string, key []byte) (value []byte, err error) {
	err = Guarded(func() error {
		claimed, ops, err := s.node.Proof(ctx, store, key, s.height)
		if err != nil {
			return err
		}
		if value, err = prove(s.appHash, store, key, ops); err == nil && !bytes.Equal(value, claimed) {
			err = errors.New("the proof is for another value")
		}
		if err != nil {
			return Forged("key %X of the %s store at height %d: %w", key, store, s.height, err)
		}
		if value == nil {
			s.noteGap(store, gapOf(ops))
		}
		return nil
	})
	if err == nil {
		return value, nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.failure == nil {
		s.failure = err
	}
	return nil, err
}

func (s *Snapshot) noteGap(store string, g gap) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.gaps[store] = append(s.gaps[store], g)
}

// Store serves the store of that name from the context's snapshot.
type Store string

// OpenKVStore implements corestore.KVStoreService.
func (name Store) OpenKVStore(ctx context.Context) corestore.KVStore {
	return openStore{ctx, string(name)}
}

type openStore struct {
	ctx  context.Context
	name string
}

func (s openStore) Get(key []byte) ([]byte, error) {
	return s.ctx.Value(snapshotKey{}).(*Snapshot).Get(s.ctx, s.name, key)
}

// Prefetch implements chunkstore.Prefetcher.
func (s openStore) Prefetch(keys [][]byte) {
	var reads errgroup.Group
	reads.SetLimit(parallelReads)
	for _, key := range keys {
		reads.Go(func() error { _, err := s.Get(key); return err })
	}
	_ = reads.Wait() // the snapshot keeps a failure
}

func (s openStore) Has(key []byte) (bool, error) {
	value, err := s.Get(key)
	return value != nil, err
}

func (openStore) Set(_, _ []byte) error                            { return errPointReads }
func (openStore) Delete([]byte) error                              { return errPointReads }
func (openStore) Iterator(_, _ []byte) (corestore.Iterator, error) { return nil, errPointReads }
func (openStore) ReverseIterator(_, _ []byte) (corestore.Iterator, error) {
	return nil, errPointReads
}
