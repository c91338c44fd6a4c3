package state

import (
	"context"
	"iter"
	"slices"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Queue is the whole queue, in memory.
type Queue struct {
	types.Queue
	// Shut holds the batches numbered from Head up to Next.
	Shut []types.Batch
}

// Queue loads the queue.
func (s *Store) Queue(ctx context.Context) (Queue, error) {
	record, err := orZero(ctx, s.queue)
	q := Queue{Queue: record}
	for n := q.Head; n < q.Next && err == nil; n++ {
		var batch types.Batch
		batch, err = s.batches.Get(ctx, n)
		q.Shut = append(q.Shut, batch)
	}
	return q, err
}

// HasShutBatch reports whether any batch waits for shares.
func (s *Store) HasShutBatch(ctx context.Context) (bool, error) {
	record, err := orZero(ctx, s.queue)
	return record.Next > record.Head, err
}

// SaveQueue stores q, given what is stored now. A shut batch never changes.
func (s *Store) SaveQueue(ctx context.Context, stored, q Queue) error {
	if stored.Empty() && q.Empty() && stored.Next == q.Next {
		return nil
	}
	for n := stored.Head; n < min(q.Head, stored.Next); n++ {
		if err := s.batches.Remove(ctx, n); err != nil {
			return err
		}
	}
	for n := max(q.Head, stored.Next); n < q.Next; n++ {
		if err := s.batches.Set(ctx, n, q.Shut[n-q.Head]); err != nil {
			return err
		}
	}
	return s.queue.Set(ctx, q.Queue)
}

// Empty reports whether nothing waits.
func (q Queue) Empty() bool { return len(q.Shut)+len(q.Open)+len(q.Held) == 0 }

// Push returns q with a batch at its end.
func (q Queue) Push(batch types.Batch) Queue {
	q.Shut, q.Next = append(slices.Clip(q.Shut), batch), q.Next+1
	return q
}

// Pop returns q without its head batch.
func (q Queue) Pop() Queue {
	q.Shut, q.Head, q.ShutBlocks, q.ShutBy = q.Shut[1:], q.Head+1, 0, nil
	return q
}

// Entries yields everything that waits, oldest first.
func (q Queue) Entries() iter.Seq[types.Entry] {
	lists := [][]types.Entry{q.Held, q.Open}
	for _, batch := range q.Shut {
		lists = append(lists, batch.Entries)
	}
	return slices.Values(slices.Concat(lists...))
}

// Plain yields the entries that joined the queue in the open. Only they count as
// queued when a later transaction is judged. Anyone can seal a copy of another's
// transaction, early enough for it to be dropped for want of its earlier
// sequence, and that must not take the original along. One that skipped evidence
// may be a proposer's forgery, so its sequence does not count.
func (q Queue) Plain() iter.Seq[types.Entry] {
	return func(yield func(types.Entry) bool) {
		for entry := range q.Entries() {
			if len(entry.CarrierHash) == 0 && !yield(entry) {
				return
			}
		}
	}
}

// Bytes is the size of all that waits.
func (q Queue) Bytes() (n int) {
	for entry := range q.Entries() {
		n += len(entry.Body) + len(entry.Ciphertext)
	}
	return n
}

// KeysInUse lists the keys that the shut batches need, in rising order.
func (q Queue) KeysInUse() []uint64 {
	var ids []uint64
	for _, batch := range q.Shut {
		ids = append(ids, Lock(batch).KeyIDs()...)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// Lock says what it takes to open a batch.
func Lock(batch types.Batch) keys.Lock {
	lock := keys.Lock{KeyID: batch.KeyId, Round: uint64(batch.Height), Beacon: batch.Shuffle, ChunkSize: batch.ChunkSize}
	for _, entry := range batch.Entries {
		if len(entry.Ciphertext) > 0 {
			lock.Ciphertexts = append(lock.Ciphertexts, entry.Ciphertext)
		}
	}
	return lock
}
