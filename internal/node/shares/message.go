package shares

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// A message is the prefix, the height that sealed the batch, and a holder's shares
// as a vote has them. The prefix holds the format's version. No protobuf message
// starts with a zero byte, so CheckTx refuses it and it never reaches a block.
type message []byte

const (
	prefix      = "\x00fsh\x01"
	headerBytes = len(prefix) + 8
)

// The bounds on messages that come before this node's own commit.
const (
	maxEarlyMessages = 1024
	maxEarlyBytes    = 4 << 20
)

// IsMessage tells a share message from a transaction.
func IsMessage(gossiped []byte) bool {
	return len(gossiped) >= headerBytes && bytes.HasPrefix(gossiped, []byte(prefix))
}

func newMessage(round uint64, shares []byte) message {
	return append(binary.BigEndian.AppendUint64([]byte(prefix), round), shares...)
}

func (m message) round() uint64 { return binary.BigEndian.Uint64(m[len(prefix):]) }

func (m message) shares() []byte { return m[headerBytes:] }

// earlyMessages cannot be checked yet. They are kept because CometBFT delivers
// each only once, and a peer often commits a moment before this node does.
type earlyMessages []message

func (e *earlyMessages) add(m message) bool {
	size := len(m)
	for _, held := range *e {
		size += len(held)
	}
	if len(*e) >= maxEarlyMessages || size > maxEarlyBytes {
		return false
	}
	*e = append(*e, m)
	return true
}

// take removes the first message whose height has come.
func (e *earlyMessages) take(height uint64) (message, bool) {
	i := slices.IndexFunc(*e, func(m message) bool { return m.round() <= height })
	if i < 0 {
		return nil, false
	}
	m := (*e)[i]
	*e = slices.Delete(*e, i, i+1)
	return m, true
}

func (e *earlyMessages) forgetAbove(height uint64) {
	*e = slices.DeleteFunc(*e, func(m message) bool { return m.round() > height })
}
