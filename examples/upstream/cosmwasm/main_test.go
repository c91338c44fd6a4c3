package main

import (
	"encoding/base64"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestCosmWasm(t *testing.T) {
	c := up(t)
	t.Run("a large contract is stored", c.storesLargeContract)
	t.Run("also when half of the validators got it", c.storesWhatHalfGot)
	t.Run("calls run in arrival order whatever their fee", c.runsCallsInArrivalOrder)
	t.Run("a delay applies to one contract", c.delaysOneContract)
	t.Run("one contract takes only sealed calls", c.sealsOneContract)
	t.Run("a contract cannot carry a call past its class", c.classesCallsBetweenContracts)
	t.Run("verify passes", func(t *testing.T) { require.GreaterOrEqual(t, c.Verified(t), 6) })
}

const (
	largeBytes = 800_000 // x/wasm takes under 800 KiB
	largeGas   = "20000000"
)

// requireStored fetches the latest code from each node.
func (c chain) requireStored(t *testing.T, want []byte) {
	var listed struct {
		Infos []struct {
			ID string `json:"code_id"`
		} `json:"code_infos"`
	}
	c.Run(t, &listed, "query", "wasm", "list-code", "--home", c.Nodes[0].Home)
	file := filepath.Join(t.TempDir(), "stored.wasm")
	for _, node := range c.Nodes {
		require.Eventually(t, func() bool {
			_, err := c.Try("query", "wasm", "code", listed.Infos[len(listed.Infos)-1].ID, file, "--node", node.RPC)
			return err == nil
		}, time.Minute, 500*time.Millisecond)
		got, err := os.ReadFile(file)
		require.NoError(t, err)
		require.True(t, string(got) == string(want), "%s has other code", node.RPC)
	}
}

func (c chain) storesLargeContract(t *testing.T) {
	code := paddedContract(t, largeBytes, 1)
	c.succeed(t, c.send(t, "alice", "store", write(t, code), "--gas", largeGas))
	c.requireStored(t, code)
}

func (c chain) storesWhatHalfGot(t *testing.T) {
	code := paddedContract(t, largeBytes, 2)
	// It skips one of bob's sequences, and so waits while the test looks at who has it.
	skipped := c.sign(t, "bob", "execute", plainQueue, `{"dequeue":{}}`)
	var hash string
	for _, node := range c.Nodes[2:] {
		hash = c.send(t, "bob", append([]string{"store", write(t, code), "--gas", largeGas, "--node", node.RPC}, c.atSequence("bob", 2)...)...)
	}

	// Gossip would have brought it by the time that a later transaction has run.
	c.succeed(t, c.send(t, "alice", "execute", plainQueue, `{"dequeue":{}}`))
	var holders []int
	for i, node := range c.Nodes {
		if _, err := c.Try("query", "fairorder", "tx", hash, "--node", node.RPC); err == nil {
			holders = append(holders, i)
		}
	}
	require.Equal(t, []int{2, 3}, holders)

	c.succeed(t, c.arrive(t, skipped)[0], hash)
	c.requireStored(t, code)
}

func (c chain) runsCallsInArrivalOrder(t *testing.T) {
	fees := []int{30, 4000, 0, 50_000, 200}
	var calls []string
	for i, fee := range fees {
		calls = append(calls, c.sign(t, c.Accounts[i].Name, "execute", plainQueue, enqueue(fee), "--fees", fmt.Sprint(fee, "stake")))
	}
	c.succeed(t, c.arrive(t, calls...)...)
	require.Equal(t, fees, c.values(t, plainQueue))
}

func (c chain) delaysOneContract(t *testing.T) {
	hashes := c.arrive(t, c.sign(t, "alice", "execute", slowQueue, enqueue(1)), c.sign(t, "bob", "execute", plainQueue, enqueue(2)))
	c.succeed(t, hashes...)
	slow, later := c.Await(t, hashes[0]), c.Await(t, hashes[1])
	require.True(t, later.Height < slow.Height || later.Height == slow.Height && later.Index < slow.Index, "%+v ran before %+v", slow, later)
}

func (c chain) sealsOneContract(t *testing.T) {
	for _, address := range []string{sealedQueue, strings.ToUpper(sealedQueue)} {
		require.Contains(t, c.try(t, "carol", "execute", address, enqueue(1)).RawLog, "only from a sealed transaction")
	}
	c.succeed(t, c.Seal(t, "carol", c.sign(t, "carol", "execute", sealedQueue, enqueue(7))))
	require.Equal(t, []int{7}, c.values(t, sealedQueue))
}

func (c chain) classesCallsBetweenContracts(t *testing.T) {
	through := func(queue string, value int) []string {
		inner := base64.StdEncoding.EncodeToString([]byte(enqueue(value)))
		call := fmt.Sprintf(`{"reflect_msg":{"msgs":[{"wasm":{"execute":{"contract_addr":%q,"msg":%q,"funds":[]}}}]}}`, queue, inner)
		return []string{"execute", proxy, call, "--gas", "500000"}
	}
	c.succeed(t, c.send(t, "erin", through(plainQueue, 11)...))
	require.Contains(t, c.values(t, plainQueue), 11, "a contract with no class is called as ever")

	require.Contains(t, c.result(t, c.send(t, "erin", through(slowQueue, 12)...)).RawLog, "whose delay is 3s")
	require.Contains(t, c.result(t, c.send(t, "erin", through(strings.ToUpper(sealedQueue), 13)...)).RawLog, "runs only from a sealed transaction")

	c.succeed(t, c.Seal(t, "erin", c.sign(t, "erin", through(sealedQueue, 14)...)))
	require.Contains(t, c.values(t, sealedQueue), 14)
}
