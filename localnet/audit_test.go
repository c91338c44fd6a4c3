package localnet_test

import (
	"context"
	"fmt"
	"io"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/client/rpc"
)

func (n *network) blocks(t *testing.T) (blocks []rpc.Block) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	last := n.height(t)
	require.NoError(t, n.client.Follow(ctx, 1, func(b rpc.Block) bool {
		blocks = append(blocks, b)
		return b.Height < last
	}))
	return blocks
}

// audit requires that every node reaches the same state, that no transaction is
// in the chain twice, and that verify accepts every block.
func (n *network) audit(t *testing.T) {
	t.Helper()
	blocks := n.blocks(t)
	last := blocks[len(blocks)-1]
	for _, node := range n.Nodes {
		// A node runs a block only if the app hash in it is the node's own.
		awaitHeight(t, node.RPC, last.Height)
		own, err := rpc.NewNode(node.RPC).Block(t.Context(), last.Height)
		require.NoError(t, err)
		require.NotEmpty(t, own.AppHash)
		require.Equal(t, last.AppHash, own.AppHash, node.Name)
	}
	seen := map[rpc.Hash]int64{}
	for _, block := range blocks {
		for _, tx := range block.Txs {
			hash := rpc.HashOf(tx)
			require.Zero(t, seen[hash], "%s is in block %d too", hash, block.Height)
			seen[hash] = block.Height
		}
	}
	out, err := n.Run(t.Context(), "verify", "--node", n.Nodes[0].RPC)
	require.NoError(t, err, "%s", out)
}

// reports gives every report in the chain, whose parameters must never have changed.
func (n *network) reports(t *testing.T, blocks []rpc.Block) map[string][]rpc.Report {
	t.Helper()
	params, err := n.client.Params(t.Context())
	require.NoError(t, err)
	reader, byNode := rpc.EvidenceReader{Params: params}, map[string][]rpc.Report{}
	for _, block := range blocks {
		for _, report := range reader.Read(block).Reports {
			name := n.nameOf(report.Validator)
			byNode[name] = append(byNode[name], report)
		}
	}
	return byNode
}

func (n *network) nameOf(consensusAddress string) string {
	for _, node := range n.Nodes {
		if node.Consensus == consensusAddress {
			return node.Name
		}
	}
	return consensusAddress
}

// honestStamps gives each transaction's stamps at the honest nodes that reported it.
func (n *network) honestStamps(t *testing.T, blocks []rpc.Block) map[rpc.Hash][]int64 {
	t.Helper()
	reports, stamps := n.reports(t, blocks), map[rpc.Hash][]int64{}
	for _, node := range n.Nodes {
		own := map[rpc.Hash]int64{}
		for _, report := range reports[node.Name] {
			maps.Copy(own, report.Stamps)
		}
		for hash, ms := range own {
			if node.Byzantine == "" {
				stamps[hash] = append(stamps[hash], ms)
			}
		}
	}
	return stamps
}

// checkG2 tests every pair of transactions that all the honest nodes reported. It
// uses none of the rule's code.
func (n *network) checkG2(t *testing.T) {
	t.Helper()
	blocks := n.blocks(t)
	stamps := n.honestStamps(t, blocks)
	var order []rpc.Hash
	for _, block := range blocks {
		for _, tx := range block.Txs {
			if hash := rpc.HashOf(tx); len(stamps[hash]) == len(n.client.Nodes) {
				order = append(order, hash)
			}
		}
	}
	require.Greater(t, len(order), 500, "too few were reported by all")
	require.NoError(t, reversedPair(order, stamps))

	last := len(order) - 1
	order[0], order[last] = order[last], order[0]
	require.Error(t, reversedPair(order, stamps), "the check misses a planted swap")
}

func reversedPair(order []rpc.Hash, stamps map[rpc.Hash][]int64) error {
	// Of all that has run, latest is what the honest nodes began to see last.
	latest := order[0]
	for _, tx := range order {
		latestMs := slices.Min(stamps[latest])
		if slices.Max(stamps[tx]) < latestMs {
			return fmt.Errorf("%s (stamps %v) ran after %s (stamps %v)", tx, stamps[tx], latest, stamps[latest])
		}
		if slices.Min(stamps[tx]) > latestMs {
			latest = tx
		}
	}
	return nil
}

// checkDecodable reads every block as an explorer would.
func (n *network) checkDecodable(t *testing.T) {
	t.Helper()
	decode := app.NewEncoding().TxConfig.TxDecoder()
	blocks := n.blocks(t)
	awaitHeight(t, n.Nodes[0].RPC, int64(len(blocks)))
	for _, block := range blocks {
		for _, tx := range block.Txs {
			_, err := decode(tx)
			require.NoError(t, err, "block %d", block.Height)
		}
		txs := n.Nodes[0].API + "/cosmos/tx/v1beta1/txs"
		get(t, fmt.Sprintf("%s/block/%d", txs, block.Height))
		until(t, func() error {
			found := get(t, fmt.Sprintf("%s?query=tx.height%%3D%d&limit=5", txs, block.Height))
			if !regexp.MustCompile(fmt.Sprintf(`"total":\s*"%d"`, len(block.Txs))).MatchString(found) {
				return fmt.Errorf("a search for block %d lacks some of its %d entries", block.Height, len(block.Txs))
			}
			return nil
		})
	}
}

func get(t *testing.T, url string) string {
	t.Helper()
	response, err := http.Get(url)
	require.NoError(t, err)
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	require.Equal(t, http.StatusOK, response.StatusCode, "%s: %.300s", url, body)
	return string(body)
}
