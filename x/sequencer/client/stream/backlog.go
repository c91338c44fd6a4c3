package stream

import (
	"fmt"

	"github.com/fairorder/fairchain/x/sequencer/types"
)

const (
	// maxHeldBytes bounds the messages that are proven and not yet delivered.
	maxHeldBytes = 32 << 20
	// overheadBytes is about what a held message takes beside its record.
	overheadBytes = 512
)

// backlog turns records, which can be proven only from the newest down, into
// messages from the oldest up.
//
// When too many are held it lets them go, and keeps the head above them to come
// back to. So a long history costs one head for each maxBytes, and no record is
// fetched more than twice.
type backlog struct {
	// next is the position to deliver.
	next     uint64
	maxBytes int
	// held has the messages between two proven heads, newest first.
	high, low types.Head
	held      []Message
	heldBytes int
	// later has the heads to come back to, newest first.
	later []types.Head
}

// begin starts down from a proven head. Nothing may be held.
func (b *backlog) begin(head types.Head) { b.high, b.low, b.held, b.heldBytes = head, head, nil, 0 }

// incomplete reports whether the message at low.Count-1 is needed.
func (b *backlog) incomplete() bool { return b.low.Count > b.next }

// take goes down as far as these records lead, and ignores all others.
func (b *backlog) take(records [][]byte) (took bool, err error) {
	byHash := make(map[string][]byte, len(records))
	for _, record := range records {
		byHash[string(types.HashRecord(record))] = record
	}
	for b.incomplete() {
		record, ok := byHash[string(b.low.Hash)]
		if !ok {
			break
		}
		if err := b.hold(record); err != nil {
			return took, err
		}
		took = true
	}
	return took, nil
}

// hold takes the record whose hash is that of the low head.
func (b *backlog) hold(encoded []byte) error {
	var record types.Record
	if err := record.Unmarshal(encoded); err != nil {
		return err
	}
	m := Message{Position: b.low.Count - 1, Height: record.Height, Data: record.Data, Sender: record.Sender, Hash: b.low.Hash, Positions: map[string]uint64{}}
	var before types.Head
	for _, head := range record.After {
		if m.Positions[head.Namespace] = head.Count; head.Namespace == b.low.Namespace {
			before = head
		}
	}
	// Only an edited genesis can bring this about.
	if before.Namespace == "" || before.Count != m.Position {
		return fmt.Errorf("the chain's hash for position %d is that of a message with another place", m.Position)
	}
	size := len(encoded) + overheadBytes
	if len(b.held) > 0 && b.heldBytes+size > b.maxBytes {
		b.later = append(b.later, b.high)
		b.begin(b.low)
	}
	b.low, b.held, b.heldBytes = before, append(b.held, m), b.heldBytes+size
	return nil
}

// oldest is the message that pop would deliver.
func (b *backlog) oldest() Message { return b.held[len(b.held)-1] }

// pop needs a backlog that is complete and holds a message.
func (b *backlog) pop() Message {
	m := b.oldest()
	b.held[len(b.held)-1], b.held = Message{}, b.held[:len(b.held)-1]
	b.next++
	if last := len(b.later) - 1; len(b.held) == 0 && last >= 0 {
		b.begin(b.later[last])
		b.later = b.later[:last]
	}
	return m
}
