package check

import (
	"bytes"
	"encoding/binary"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
)

// Gossiped checks what a node sends to its peers, and reports whether it is
// shares. They must be for a batch that the node has itself committed.
func (c *Checker) Gossiped(from *simnet.Node, message []byte) (shares bool) {
	rest, shares := bytes.CutPrefix(message, []byte("\x00fsh\x01"))
	if !shares {
		return false
	}
	c.Reached["shares gossiped"]++
	height := int64(binary.BigEndian.Uint64(rest))
	if height > from.Height() || len(c.net.BlockAt(height).Envelope().Queued) == 0 {
		c.fail("G5 and G6", "%s gossips shares for height %d, where it has committed no batch", from, height)
	}
	return true
}
