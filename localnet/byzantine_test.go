package localnet_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

// TestEveryFaultAtOnce gives six faulty validators 30% of the stake between them.
func TestEveryFaultAtOnce(t *testing.T) {
	t.Parallel()
	faults := []string{"lie", "censor", "withhold", "garbage", "equivocate", "skew"}
	var byzantine []string
	node := map[string]string{}
	for i, fault := range faults {
		node[fault] = fmt.Sprintf("node%d", i+2)
		byzantine = append(byzantine, node[fault]+"="+fault)
	}
	n := start(t, "--config", configOf(t, []int{35, 35, 5, 5, 5, 5, 5, 5}, "", ""), "--blind", "--mempool", "flood", "--byzantine", strings.Join(byzantine, ","))

	n.load(t, 60, "--sealed", "--rate", "10")
	var blocks []rpc.Block
	var reports map[string][]rpc.Report
	until(t, func() error {
		awaitHeight(t, n.Nodes[0].RPC, int64(len(blocks))+1)
		blocks = n.blocks(t)
		reports = n.reports(t, blocks)
		// Its second report is in the blocks that it proposes, where it must count.
		for _, r := range reports[node["equivocate"]] {
			if n.nameOf(blocks[r.Height-1].Proposer) == node["equivocate"] {
				return nil
			}
		}
		return errors.New("no block of the equivocator holds its report")
	})
	n.audit(t)

	named := func(r rpc.Report) bool { return len(r.Stamps) > 0 }
	require.Empty(t, reports[node["withhold"]])
	require.Empty(t, reports[node["garbage"]])
	require.NotEmpty(t, reports[node["censor"]])
	require.False(t, slices.ContainsFunc(reports[node["censor"]], named))
	require.Greater(t, reports[node["skew"]][0].CutoffMs, time.Now().Add(30*time.Minute).UnixMilli())
	require.Positive(t, reversedPairs(reports[node["lie"]], n.honestStamps(t, blocks)))
}

// reversedPairs counts the pairs that reports date against every honest stamp.
func reversedPairs(reports []rpc.Report, honest map[rpc.Hash][]int64) (count int) {
	for _, report := range reports {
		for a, aMs := range report.Stamps {
			for b, bMs := range report.Stamps {
				if len(honest[a]) > 0 && len(honest[b]) > 0 && aMs < bMs && slices.Min(honest[a]) > slices.Max(honest[b])+50 {
					count++
				}
			}
		}
	}
	return count
}
