package localnet_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	paritySeed  = flag.Uint64("parity.seed", 1, "the first seed of the scripts that are played against a stock chain")
	paritySeeds = flag.Uint64("parity.seeds", 6, "how many seeds to play")
)

// TestCases54To62_ClientsSeeAStockChain plays the same scripts against a stock
// chain, which the SDK starts, and against ours under both mempools. Answers may
// differ only as docs/wallets.md says.
func TestCases54To62_ClientsSeeAStockChain(t *testing.T) {
	t.Parallel()
	newHome(t) // it builds the binary, which may take minutes
	parityEpoch = time.Now()
	scripts := slices.Clone(fixedScripts)
	for i := range *paritySeeds {
		scripts = append(scripts, seededScript(*paritySeed+i))
	}
	var logs [3][]*exchange
	var chains sync.WaitGroup
	names := []string{"stock", "app", "flood"}
	for i, mempool := range []string{"flood", "app", "flood"} {
		chains.Go(func() {
			t.Run(names[i], func(t *testing.T) { logs[i] = playAll(t, mempool, i == 0, scripts) })
		})
	}
	chains.Wait()
	if t.Failed() || len(logs[0]) == 0 {
		return
	}

	table := documentedDifferences(t)
	for i := 1; i < len(logs); i++ {
		require.Len(t, logs[i], len(logs[0]))
		unseen := maps.Clone(table)
		for step, ours := range logs[i] {
			compareExchanges(t, names[i], logs[0][step], ours, table)
			delete(unseen, ours.row)
		}
		assert.Empty(t, unseen, "no script shows these rows of docs/wallets.md")
	}
	t.Logf("compared %d answers under each mempool", len(logs[0]))
}

func compareExchanges(t *testing.T, mempool string, stock, ours *exchange, table map[string][2]string) {
	t.Helper()
	label := fmt.Sprintf("under %s, %s", mempool, ours.label)
	if broken := stock.answer["broken"] + ours.answer["broken"]; broken != "" {
		t.Errorf("%s: %s", label, broken)
	}
	if !strings.Contains(ours.answer[ours.wantedPath], ours.wantedText) {
		t.Errorf("%s: %s lacks %q in %v", label, ours.wantedPath, ours.wantedText, ours.answer)
	}
	found := differences(stock.answer, ours.answer)
	if ours.row == "" {
		if len(found) > 0 {
			t.Errorf("%s:\n%s", label, strings.Join(found[:min(len(found), 4)], "\n"))
		}
		return
	}
	cells, documented := table[ours.row]
	if !documented || len(found) == 0 {
		t.Errorf("%s: docs/wallets.md must have the row %q if, and only if, the answers differ", label, ours.row)
	}
	for side, x := range []*exchange{stock, ours} {
		if missing := unmet(cells[side], x.answer); len(missing) > 0 {
			t.Errorf("%s: docs/wallets.md promises %q, and the answer is %v", label, missing, x.answer)
		}
	}
}

// documentedDifferences gives the manual's cells for a stock node and for ours, by row.
func documentedDifferences(t *testing.T) map[string][2]string {
	t.Helper()
	page, err := os.ReadFile("../docs/wallets.md")
	require.NoError(t, err)
	_, rest, found := strings.Cut(string(page), "| You | A stock node | This node |\n| --- | --- | --- |\n")
	require.True(t, found, "docs/wallets.md has no table of differences")
	rows, _, _ := strings.Cut(rest, "\n\n")
	table := map[string][2]string{}
	for row := range strings.Lines(rows) {
		cells := strings.Split(strings.Trim(row, "| \n"), " | ")
		require.Len(t, cells, 3, row)
		table[cells[0]] = [2]string{cells[1], cells[2]}
	}
	return table
}

var promised = regexp.MustCompile("Code (\\d+)|`([^`]+)`")

// unmet lists the codes and quoted texts of a cell that an answer lacks.
func unmet(cell string, a answer) (missing []string) {
	for _, match := range promised.FindAllStringSubmatch(cell, -1) {
		code := a["result.code"] + a["tx_response.code"]
		if match[1] != "" && match[1] != code || !strings.Contains(fmt.Sprint(a), match[2]) {
			missing = append(missing, match[0])
		}
	}
	return missing
}

var (
	// Two chains never agree on heights, times, or a place in a block.
	chainsOwnPath = regexp.MustCompile(`(^|\.)(height|timestamp)$|^(result|result\.txs\.\d+|value\.TxResult)\.index$`)
	chainsOwnText = regexp.MustCompile(`(block height: |at height: |gasUsed: |gas used: ')\d+|block time: [^,]+|\[[^\s\]]+\.go:\d+\]`)
)

func differences(stock, ours answer) (found []string) {
	paths := maps.Clone(stock)
	maps.Copy(paths, ours)
	for _, path := range slices.Sorted(maps.Keys(paths)) {
		a, inStock := stock[path]
		b, inOurs := ours[path]
		same := chainsOwnPath.MatchString(path) || chainsOwnText.ReplaceAllString(a, "$1") == chainsOwnText.ReplaceAllString(b, "$1")
		if inStock != inOurs || !same && !sameGas(path, a, b) {
			found = append(found, fmt.Sprintf("  %s\n    stock: %.300q\n    ours:  %.300q", path, a, b))
		}
	}
	return found
}

// sameGas allows a tenth, since gas depends on what the fee collector holds by then,
// and the 2,000 or so that BaseApp spends before it decodes.
func sameGas(path, a, b string) bool {
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	return strings.HasSuffix(path, "gas_used") && errX == nil && errY == nil && math.Abs(x-y) <= max(x/10, 2000)
}
