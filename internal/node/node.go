// Package node gathers the parts of one running node. They and the packages below
// this folder may use clocks, locks and files, and never decide whether a block
// is valid: only internal/consensus does.
package node

import (
	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/internal/node/keyholder"
	"github.com/fairorder/fairchain/internal/node/mempool"
	"github.com/fairorder/fairchain/internal/node/shares"
)

// Parts are what abci.Install builds.
type Parts struct {
	Chain   block.Chain
	Log     *arrivals.Log
	Mempool *mempool.Mempool
	Holder  *keyholder.Holder
	Shares  *shares.Pool
}
