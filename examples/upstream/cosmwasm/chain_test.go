package main

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/CosmWasm/wasmd/x/wasm/ioutils"
	wasmkeeper "github.com/CosmWasm/wasmd/x/wasm/keeper"
	rpchttp "github.com/cometbft/cometbft/rpc/client/http"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/examples/chaintest"
)

func TestMain(m *testing.M) { chaintest.Main(m, main) }

// A contract's address follows from its code and its turn, so the genesis can give it a class.
// Three are wasmd's queue, which keeps the numbers that it is sent. The proxy sends on any message.
var (
	plainQueue  = wasmkeeper.BuildContractAddressClassic(1, 1).String()
	slowQueue   = wasmkeeper.BuildContractAddressClassic(1, 2).String()
	sealedQueue = wasmkeeper.BuildContractAddressClassic(1, 3).String()
	proxy       = wasmkeeper.BuildContractAddressClassic(2, 4).String()
)

// The last two validators pass no transaction on to their peers.
const config = `version: 1
accounts:
  - {name: alice, coins: [1000000000stake]}
  - {name: bob, coins: [1000000000stake]}
  - {name: carol, coins: [1000000000stake]}
  - {name: dave, coins: [1000000000stake]}
  - {name: erin, coins: [1000000000stake]}
validators:
  - {name: alice, bonded: 100000000stake}
  - {name: bob, bonded: 100000000stake}
  - {name: carol, bonded: 100000000stake, config: {mempool: {broadcast: false}}}
  - {name: dave, bonded: 100000000stake, config: {mempool: {broadcast: false}}}
genesis:
  app_state:
    fairorder:
      policy:
        classes:
          - {type_url: /cosmwasm.wasm.v1.MsgExecuteContract, selector: %s, delay_ms: 3000}
          - {type_url: /cosmwasm.wasm.v1.MsgExecuteContract, selector: %s, sealed_only: true}
`

type chain struct{ *chaintest.Network }

// up starts a blind chain on which erin has made the four contracts.
func up(t *testing.T) chain {
	c := chain{chaintest.Up(t, "--blind", "--config", write(t, fmt.Appendf(nil, config, slowQueue, sealedQueue)))}
	steps := [][]string{{"store", testContract(t, "queue.wasm")}, {"store", testContract(t, "reflect_2_0.wasm")}}
	for _, code := range []string{"1", "1", "1", "2"} {
		steps = append(steps, []string{"instantiate", code, "{}", "--label", "test", "--no-admin"})
	}
	var hashes []string
	for i, step := range steps {
		hashes = append(hashes, c.send(t, "erin", slices.Concat(step, []string{"--gas", "5000000"}, c.atSequence("erin", i))...))
	}
	c.succeed(t, hashes...)
	return c
}

func write(t *testing.T, content []byte) string {
	file := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(file, content, 0o600))
	return file
}

// testContract finds one of wasmd's in the module cache.
func testContract(t *testing.T, name string) string {
	dir, err := exec.CommandContext(t.Context(), "go", "list", "-m", "-f", "{{.Dir}}", "github.com/CosmWasm/wasmd").Output()
	require.NoError(t, err)
	return filepath.Join(strings.TrimSpace(string(dir)), "x", "wasm", "keeper", "testdata", name)
}

// paddedContract is the queue, with a custom section of noise that brings it to a size.
func paddedContract(t *testing.T, size int, seed byte) []byte {
	code, err := os.ReadFile(testContract(t, "queue.wasm"))
	require.NoError(t, err)
	section := make([]byte, size-len(code)-4) // its id takes one byte, and its length three
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(section)
	copy(section, "\x05noise")
	code = slices.Concat(binary.AppendUvarint(append(code, 0), uint64(len(section))), section)
	require.Len(t, code, size)
	zipped, err := ioutils.GzipIt(code) // as the client sends it
	require.NoError(t, err)
	require.Greater(t, len(zipped), size*4/5)
	return code
}

func enqueue(value int) string { return fmt.Sprintf(`{"enqueue":{"value":%d}}`, value) }

type answer struct {
	TxHash string
	Code   int
	RawLog string `json:"raw_log"`
}

// try gives node0's answer to a command of `tx wasm`.
func (c chain) try(t *testing.T, account string, args ...string) (a answer) {
	t.Helper()
	c.Run(t, &a, c.As(account, slices.Concat([]string{"tx", "wasm"}, args)...)...)
	return a
}

func (c chain) send(t *testing.T, account string, args ...string) (hash string) {
	t.Helper()
	a := c.try(t, account, args...)
	require.Zero(t, a.Code, a.RawLog)
	return a.TxHash
}

// atSequence gives the flags that sign ahead of the chain. The genesis numbers accounts in turn.
func (c chain) atSequence(account string, sequence int) []string {
	number := slices.IndexFunc(c.Accounts, func(a struct{ Name, Address string }) bool { return a.Name == account })
	return []string{"--offline", "--account-number", fmt.Sprint(number), "--sequence", fmt.Sprint(sequence)}
}

// sign gives the file of what a command of `tx wasm` would send.
func (c chain) sign(t *testing.T, account string, args ...string) string {
	t.Helper()
	unsigned := c.Save(t, c.As(account, slices.Concat([]string{"tx", "wasm"}, args, []string{"--generate-only"})...)...)
	return c.Save(t, c.As(account, "tx", "sign", unsigned)...)
}

func (c chain) encode(t *testing.T, signed string) cmttypes.Tx {
	t.Helper()
	text, err := c.Try("tx", "encode", signed)
	require.NoError(t, err)
	tx, err := base64.StdEncoding.DecodeString(string(text))
	require.NoError(t, err)
	return tx
}

// arrive has each transaction reach every validator before the next reaches any. It
// takes milliseconds, so they compete for one block.
func (c chain) arrive(t *testing.T, signed ...string) (hashes []string) {
	t.Helper()
	var txs []cmttypes.Tx
	for _, file := range signed {
		txs = append(txs, c.encode(t, file))
	}
	for _, tx := range txs {
		for _, node := range slices.Backward(c.Nodes) {
			client, err := rpchttp.New(node.RPC, "/websocket")
			require.NoError(t, err)
			// Gossip may be first, so the answer says nothing. That it ran is checked later.
			_, _ = client.BroadcastTxSync(t.Context(), tx)
		}
		time.Sleep(5 * time.Millisecond) // stamps count in milliseconds
		hashes = append(hashes, fmt.Sprintf("%X", tx.Hash()))
	}
	return hashes
}

// result waits for a transaction to run.
func (c chain) result(t *testing.T, hash string) (a answer) {
	t.Helper()
	c.Await(t, hash)
	require.Eventually(t, func() bool { // the index follows the block
		out, err := c.Try("query", "tx", hash, "--home", c.Nodes[0].Home, "--output", "json")
		return err == nil && json.Unmarshal(out, &a) == nil
	}, time.Minute, 200*time.Millisecond)
	return a
}

func (c chain) succeed(t *testing.T, hashes ...string) {
	t.Helper()
	for _, hash := range hashes {
		if c.Await(t, hash).Code != 0 {
			require.Fail(t, "a transaction failed", c.result(t, hash).RawLog)
		}
	}
}

// values returns what a queue holds, oldest first.
func (c chain) values(t *testing.T, queue string) (values []int) {
	t.Helper()
	var state struct{ Models []struct{ Value []byte } }
	c.Run(t, &state, "query", "wasm", "contract-state", "all", queue, "--home", c.Nodes[0].Home)
	for _, model := range state.Models {
		var item struct{ Value int }
		require.NoError(t, json.Unmarshal(model.Value, &item))
		values = append(values, item.Value)
	}
	return values
}
