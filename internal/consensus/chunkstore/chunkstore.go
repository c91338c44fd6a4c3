// Package chunkstore stores each long value as several short ones.
//
// IAVL caches a fixed number of nodes for each store, whatever their size, and
// keeps those of old heights among them. A store that replaced one long value in
// every block would fill that cache with gigabytes.
//
// This is a stored format. A value of up to 1,024 bytes is stored as it is. Of a
// longer one, its key holds the first 1,024 bytes and then the number of further
// pieces. Piece i, from 0, is under 0xFF, the key and i. Both numbers take four
// bytes, high byte first. No other key may start with 0xFF.
package chunkstore

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	corestore "cosmossdk.io/core/store"
)

const (
	size     = 1024
	headSize = size + 4
	prefix   = 0xFF
	// window is how many pieces a Prefetcher is told of at once.
	window = 256
)

// Prefetcher is a store whose reads are slow, and can overlap.
type Prefetcher interface {
	Prefetch(keys [][]byte)
}

// Service opens Whole's stores, and splits the values that are written to them.
type Service struct{ Whole corestore.KVStoreService }

// OpenKVStore implements corestore.KVStoreService.
func (s Service) OpenKVStore(ctx context.Context) corestore.KVStore {
	return store{s.Whole.OpenKVStore(ctx)}
}

type store struct{ raw corestore.KVStore }

func pieceKey(key []byte, i int) []byte {
	return binary.BigEndian.AppendUint32(slices.Concat([]byte{prefix}, key), uint32(i))
}

// further counts the pieces that follow what a key holds.
func further(head []byte) int {
	if len(head) != headSize {
		return 0
	}
	return int(binary.BigEndian.Uint32(head[size:]))
}

func (s store) Has(key []byte) (bool, error) { return s.raw.Has(key) }

func (s store) Get(key []byte) ([]byte, error) {
	head, err := s.raw.Get(key)
	if err != nil {
		return nil, err
	}
	return s.join(key, head)
}

func (s store) join(key, head []byte) ([]byte, error) {
	count := further(head)
	if count == 0 {
		return head, nil
	}
	parts := [][]byte{head[:size]}
	for from := 0; from < count; from += window {
		keys := make([][]byte, min(window, count-from))
		for i := range keys {
			keys[i] = pieceKey(key, from+i)
		}
		if slow, ok := s.raw.(Prefetcher); ok {
			slow.Prefetch(keys)
		}
		for _, k := range keys {
			piece, err := s.raw.Get(k)
			if err != nil {
				return nil, err
			}
			if piece == nil {
				return nil, fmt.Errorf("the store lacks piece %X of a value", k)
			}
			parts = append(parts, piece)
		}
	}
	return slices.Concat(parts...), nil
}

func (s store) Set(key, value []byte) error {
	head, count := value, 0
	if len(value) > size {
		// Each is a copy, since a cached slice would keep the whole value alive.
		for piece := range slices.Chunk(value[size:], size) {
			if err := s.raw.Set(pieceKey(key, count), bytes.Clone(piece)); err != nil {
				return err
			}
			count++
		}
		head = slices.Concat(value[:size], binary.BigEndian.AppendUint32(nil, uint32(count)))
	}
	if err := s.trim(key, count); err != nil {
		return err
	}
	return s.raw.Set(key, head)
}

func (s store) Delete(key []byte) error {
	if err := s.trim(key, 0); err != nil {
		return err
	}
	return s.raw.Delete(key)
}

// trim deletes the stored value's pieces, but for the first few.
func (s store) trim(key []byte, keep int) error {
	head, err := s.raw.Get(key)
	for i := keep; err == nil && i < further(head); i++ {
		err = s.raw.Delete(pieceKey(key, i))
	}
	return err
}

func (s store) Iterator(start, end []byte) (corestore.Iterator, error) {
	return s.iterate(s.raw.Iterator, start, end)
}

func (s store) ReverseIterator(start, end []byte) (corestore.Iterator, error) {
	return s.iterate(s.raw.ReverseIterator, start, end)
}

func (s store) iterate(open func(start, end []byte) (corestore.Iterator, error), start, end []byte) (corestore.Iterator, error) {
	if end == nil {
		end = []byte{prefix}
	}
	heads, err := open(start, end)
	if err != nil {
		return nil, err
	}
	return iterator{heads, s}, nil
}

type iterator struct {
	corestore.Iterator
	store store
}

// Value panics on a damaged store, as the SDK's iterators do: it has no error to return.
func (it iterator) Value() []byte {
	value, err := it.store.join(it.Key(), it.Iterator.Value())
	if err != nil {
		panic(err)
	}
	return value
}
