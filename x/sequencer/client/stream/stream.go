// Package stream reads a namespace of x/sequencer through nodes that it does not
// trust. From one trusted header it proves every field of every message, and
// that none was left out, added or moved. A node can make a read fail, and no more.
//
//	reader, err := stream.Open(stream.Config{Namespace: "orders", Nodes: nodes, Trust: trust, Follow: true})
//	for {
//		message, err := reader.Next(ctx)
//		…
//	}
package stream

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"time"

	cmtbytes "github.com/cometbft/cometbft/libs/bytes"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
	"github.com/fairorder/fairchain/x/sequencer/types"
)

// DefaultMaxAge is for how long nodes can hide new messages unnoticed, unless
// Trust.MaxAge says otherwise.
const DefaultMaxAge = 30 * time.Second

// ErrStale says that no node proves a recent header, so newer messages may be withheld.
var ErrStale = proven.ErrStale

// Config says what to read.
type Config struct {
	Namespace string
	// Nodes are the addresses of CometBFT RPCs. One honest one that has the messages is enough.
	Nodes []string
	// Trust is required. Its MaxAge defaults to DefaultMaxAge.
	Trust wallet.Trust
	// Start is the first position to deliver.
	Start uint64
	// Follow waits for new messages, where Next would return io.EOF.
	Follow bool
	// Verify, if set, has each block's order recomputed from its evidence before
	// its messages are delivered. That downloads whole blocks.
	Verify *App
	// Log, if set, is told of long work and of a node that lied.
	Log func(line string)
}

// App decodes as the chain's application does.
type App struct {
	Codec   codec.Codec
	Decoder sdk.TxDecoder
}

// Message is one message, all of it proven.
type Message struct {
	// Position counts the namespace's messages from 0.
	Position uint64 `json:"position"`
	// Height is that of the block in which it ran.
	Height int64  `json:"height"`
	Data   []byte `json:"data"`
	Sender string `json:"sender"`
	// Hash names the message. It is the same in all of its namespaces.
	Hash cmtbytes.HexBytes `json:"hash"`
	// Positions has its position in each of them.
	Positions map[string]uint64 `json:"positions"`
}

// Open asks the nodes nothing yet.
func Open(cfg Config) (*Reader, error) {
	if err := types.ValidateNamespace(cfg.Namespace); err != nil {
		return nil, err
	}
	if t := cfg.Trust; t.Height <= 0 || len(t.Hash) != sha256.Size || min(t.Period, t.MaxAge) < 0 {
		return nil, fmt.Errorf("a stream needs a Trust with a height, that block's hash of %d bytes, and no negative duration", sha256.Size)
	}
	if len(cfg.Nodes) == 0 {
		return nil, errors.New("name at least one node")
	}
	cfg.Trust.Period, cfg.Trust.MaxAge = cmp.Or(cfg.Trust.Period, proven.DefaultPeriod), cmp.Or(cfg.Trust.MaxAge, DefaultMaxAge)
	if cfg.Log == nil {
		cfg.Log = func(string) {}
	}
	r := &Reader{
		cfg: cfg, nodes: nodes{log: cfg.Log, liars: map[*proven.Node]bool{}},
		backlog: backlog{next: cfg.Start, maxBytes: maxHeldBytes}, width: 1, patience: patience,
	}
	for _, address := range cfg.Nodes {
		n, err := proven.Dial(address)
		if err != nil {
			return nil, err
		}
		r.nodes.all = append(r.nodes.all, n)
	}
	r.chain = proven.NewChain(proven.Root(cfg.Trust), r.nodes.all)
	return r, nil
}
