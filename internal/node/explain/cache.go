package explain

import (
	"sync"

	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// The cache holds at least the last block asked for, and otherwise no more than this.
const (
	cachedBlocks = 256
	cachedBytes  = 32 << 20
)

// cache spares the node a block's check for each page, and for each of the
// traders who ask about the same race.
type cache struct {
	mu     sync.Mutex
	blocks *simplelru.LRU[int64, *types.ExplainBlockResponse]
	bytes  int
}

func newCache() *cache {
	c := &cache{}
	// NewLRU fails only for a size below one.
	c.blocks, _ = simplelru.NewLRU(cachedBlocks, func(_ int64, b *types.ExplainBlockResponse) { c.bytes -= weight(b) })
	return c
}

// weight is about what a block takes in memory, which is more than on the wire.
func weight(b *types.ExplainBlockResponse) int { return 2*b.Size() + 200*len(b.Transactions) }

func (c *cache) get(height int64) (*types.ExplainBlockResponse, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.blocks.Get(height)
}

func (c *cache) add(b *types.ExplainBlockResponse) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.blocks.Contains(b.Height) {
		return
	}
	c.blocks.Add(b.Height, b)
	for c.bytes += weight(b); c.bytes > cachedBytes && c.blocks.Len() > 1; {
		c.blocks.RemoveOldest()
	}
}
