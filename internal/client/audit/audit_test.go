package audit

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cometbft/cometbft/crypto"
	"github.com/cometbft/cometbft/crypto/ed25519"
	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func expect(t *testing.T, cfg Config, verdict Verdict, height int64, reason string) *Report {
	t.Helper()
	report, err := Run(t.Context(), cfg)
	failure, ok := errors.AsType[*Failure](err)
	if !ok || report.Verdict != verdict || failure.Height != height || !strings.Contains(err.Error(), reason) {
		t.Fatalf("got %v, as %+v; want %s at height %d, for %q", err, failure, verdict, height, reason)
	}
	if height > 0 && report.To >= height {
		t.Fatalf("the report passes blocks up to %d, and %d failed", report.To, height)
	}
	return report
}

func (c *testChain) trust(t *testing.T, height int64) *Trust {
	return &Trust{Height: height, Hash: must(c.honest().Header(t.Context(), height)).Hash(), Period: time.Hour}
}

func TestPassesAcrossShuffleBlindAndAChangeOfRule(t *testing.T) {
	c := chain(t)
	r, err := Run(t.Context(), c.config(c.proxy(t)))
	if err != nil {
		t.Fatal(err)
	}
	if r.Verdict != Passed || r.From != 1 || r.To != c.last || r.Blocks != c.last-2 || r.Transactions != c.sent || r.Unsealed != c.sealed || r.Beacons < 3 {
		t.Errorf("%d transactions ran up to height %d, and the report is %+v", c.sent, c.last, r)
	}
	if p := r.Periods; len(p) != 2 || p[0] != (Period{3, p[1].From - 1, "median", true, true}) || p[1] != (Period{p[1].From, c.last, "ranked-pairs", false, false}) {
		t.Errorf("periods: %+v", p)
	}
	var blocks, empty int
	for _, p := range r.Proposers {
		blocks, empty = blocks+p.Blocks, empty+p.Empty
	}
	if int64(blocks) != r.Blocks || empty == 0 || empty == blocks {
		t.Errorf("proposers: %+v", r.Proposers)
	}
	var table bytes.Buffer
	if err := r.WriteTable(&table); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"Not checked: the order of block 2", "Taken on trust from the node: header 1, with hash " + fmt.Sprintf("%X", c.trust(t, 1).Hash)} {
		if !strings.Contains(table.String(), want) {
			t.Errorf("the table lacks %q:\n%s", want, &table)
		}
	}
}

func TestTrustedHeader(t *testing.T) {
	c := chain(t)
	for _, height := range []int64{2, 7, c.last} { // before, inside and after the range
		cfg := c.config(c.Nodes[0].RPC)
		cfg.From, cfg.To, cfg.Trust = 5, c.last-1, c.trust(t, height)
		if r, err := Run(t.Context(), cfg); err != nil || !r.Trust.Given || r.Blocks != c.last-5 {
			t.Errorf("trusting %d: %v, %+v", height, err, r)
		}
	}
	cfg := c.config(c.Nodes[0].RPC)
	cfg.Trust = c.trust(t, 4)
	cfg.Trust.Period = time.Millisecond
	expect(t, cfg, Unavailable, 5, "trusting period")
	cfg.Trust = c.trust(t, 4)
	cfg.Trust.Hash[0]++
	expect(t, cfg, Forged, 4, "--trust-hash")
}

func swap(txs cmttypes.Txs) cmttypes.Txs {
	txs[1], txs[2] = txs[2], txs[1]
	return txs
}

var alterReport = editEnvelope(func(e *types.MsgEnvelope) {
	var ext types.Extension
	if err := ext.Unmarshal(e.Evidence[0].Extension); err != nil {
		panic(err)
	}
	ext.Report[4] ^= 1 // in the cutoff
	e.Evidence[0].Extension = must(ext.Marshal())
})

func ruled(e *types.MsgEnvelope, txs int) bool { return e.Opened == 0 && len(e.Queued) == 0 && txs > 1 }

func TestALyingNodeIsCaughtAndNoBlockIsBlamed(t *testing.T) {
	c := chain(t)
	h := c.find(t, ruled).Height
	keep := func(txs cmttypes.Txs) cmttypes.Txs { return txs }
	entries := func(edit func(cmttypes.Txs) cmttypes.Txs) []lie {
		return []lie{on("block", h, func(_ request, res *coretypes.ResultBlock) { res.Block.Txs = edit(res.Block.Txs) })}
	}
	commit := func(edit func(*cmttypes.Commit)) []lie {
		return []lie{on("block", h, func(_ request, res *coretypes.ResultBlock) { edit(res.Block.LastCommit) })}
	}
	state := func(store string, edit func(request, *coretypes.ResultABCIQuery)) []lie {
		return []lie{on("abci_query", h-1, func(req request, res *coretypes.ResultABCIQuery) {
			if req.Params.Path == "/store/"+store+"/key" {
				edit(req, res)
			}
		})}
	}
	// instead answers with a true proof, of something else.
	instead := func(key string, height int64) func(request, *coretypes.ResultABCIQuery) {
		return func(req request, res *coretypes.ResultABCIQuery) {
			params := rpc.Params{"path": req.Params.Path, "data": req.Params.Data + key, "height": fmt.Sprint(height), "prove": true}
			*res = coretypes.ResultABCIQuery{}
			_ = c.honest().RPC.Call(context.Background(), "abci_query", params, res)
		}
	}
	for name, test := range map[string]struct {
		lies   []lie
		reason string
	}{
		"swapped transactions":   {entries(swap), "entries are not those"},
		"altered report":         {entries(alterReport), "entries are not those"},
		"unsigned header":        {c.rewrite(t, h, swap, nil, nil), "light client refuses"},
		"minority's header":      {c.rewrite(t, h, swap, c.validatorKeys()[:1], nil), "light client refuses"},
		"strangers' header":      {c.rewrite(t, h, swap, []crypto.PrivKey{ed25519.GenPrivKey()}, []int64{1}), "light client refuses"},
		"edited powers":          {c.rewrite(t, h, keep, c.validatorKeys(), []int64{1, 1, 99}), "light client refuses"},
		"last commit's round":    {commit(func(c *cmttypes.Commit) { c.Round++ }), "its last commit"},
		"vote marked absent":     {commit(func(c *cmttypes.Commit) { c.Signatures[0] = cmttypes.NewCommitSigAbsent() }), "last commit is not"},
		"forged value":           {state("fairorder", func(_ request, res *coretypes.ResultABCIQuery) { res.Response.Value = []byte{1} }), "another value"},
		"forged value and proof": {state("fairorder", forgeRule), "of the fairorder store"},
		"account said absent":    {state("acc", instead("00", h-1)), "of the acc store"},
		"older state":            {state("fairorder", instead("", h-2)), "not in the app hash"},
	} {
		t.Run(name, func(t *testing.T) {
			cfg := c.config(c.proxy(t, test.lies...))
			cfg.From = h - 2
			expect(t, cfg, Forged, h, test.reason)
		})
	}
	t.Run("below the trusted header", func(t *testing.T) {
		cfg := c.config(c.proxy(t, c.rewrite(t, 5, editEnvelope(func(e *types.MsgEnvelope) { e.Evidence = nil }), c.validatorKeys(), nil)...))
		cfg.Trust = c.trust(t, c.last)
		expect(t, cfg, Forged, 5, "does not lead to the trusted one")
	})
}

// forgeRule changes the stored rule, in the proof as well.
func forgeRule(_ request, res *coretypes.ResultABCIQuery) {
	for _, field := range []*[]byte{&res.Response.Value, &res.Response.ProofOps.Ops[0].Data} {
		*field = bytes.ReplaceAll(*field, []byte("ranked-pairs"), []byte("ranked-PAIRS"))
	}
}

// Here all validators have signed a bad block, which no honest run produces.
func TestABadBlockIsWrongThoughAllSignedIt(t *testing.T) {
	c := chain(t)
	shuffled := func(e *types.MsgEnvelope, _ int) bool { return e.Opened > 1 }
	for name, test := range map[string]struct {
		pick   func(*types.MsgEnvelope, int) bool
		edit   func(cmttypes.Txs) cmttypes.Txs
		reason string
	}{
		"swap":           {ruled, swap, "order:"},
		"skip":           {ruled, func(txs cmttypes.Txs) cmttypes.Txs { return append(txs[:1], txs[2:]...) }, "order:"},
		"no envelope":    {ruled, func(txs cmttypes.Txs) cmttypes.Txs { return txs[1:] }, "envelope:"},
		"altered report": {func(*types.MsgEnvelope, int) bool { return true }, alterReport, "signature:"},
		"permutation":    {shuffled, swap, "order:"},
		"beacon":         {shuffled, editEnvelope(func(e *types.MsgEnvelope) { e.Unlocks[0][0] ^= 0x20 }), "unlock:"},
		"opening": {
			func(e *types.MsgEnvelope, _ int) bool { return len(e.Unlocks) > 0 && len(e.Unlocks[0]) > 48 },
			editEnvelope(func(e *types.MsgEnvelope) { e.Unlocks[0][len(e.Unlocks[0])-1] ^= 1 }), "unlock:",
		},
	} {
		t.Run(name, func(t *testing.T) {
			h := c.find(t, test.pick).Height
			cfg := c.config(c.proxy(t, c.rewrite(t, h, test.edit, c.validatorKeys(), nil)...))
			cfg.From, cfg.To = h-1, h
			expect(t, cfg, Wrong, h, test.reason)
		})
	}
}

func TestNoBrokenAnswerPasses(t *testing.T) {
	c := chain(t)
	h := c.find(t, ruled).Height
	for _, method := range []string{"status", "commit", "header", "validators", "block", "abci_query"} {
		for _, answer := range []string{
			`null`, `{}`, `[]`, `"\u001b[2J"`,
			`{"block":{},"header":{},"signed_header":{"header":{},"commit":{}},"validators":[null],"response":{"proofOps":{"ops":[{},{}]}}}`,
			`{"block":{"last_commit":{}},"validators":[{"voting_power":"1"}],"response":{"code":1,"log":"\u001b[2J"}}`,
		} {
			cfg := c.config(c.proxy(t, func(req request, raw json.RawMessage) json.RawMessage {
				if req.Method == method {
					return json.RawMessage(answer)
				}
				return raw
			}))
			cfg.From, cfg.To = h, h
			if r, err := Run(t.Context(), cfg); err == nil || r.Verdict == Passed || r.Verdict == Wrong || strings.Contains(err.Error(), "\x1b") {
				t.Errorf("%s answers %s: verdict %s, error %q", method, answer, r.Verdict, err)
			}
		}
	}
}

func TestANodeThatIsDownOrBehindIsUnavailable(t *testing.T) {
	c := chain(t)
	closed := httptest.NewServer(http.NotFoundHandler())
	expect(t, c.config(closed.URL), Unavailable, 0, "does not answer as a CometBFT RPC")
	closed.Close()
	expect(t, c.config(closed.URL), Unavailable, 0, "no answer")
	cfg := c.config(c.Nodes[0].RPC)
	cfg.To = 1e9
	expect(t, cfg, Unavailable, 1e9, "its latest block is")
}

func TestAPrunedNodeNamesItsEarliestHeight(t *testing.T) {
	c := chain(t)
	cfg := c.config(c.Nodes[2].RPC)
	// The node prunes as it goes, so a pass may take another try.
	if err := rpc.Until(t.Context(), time.Minute, func() error {
		cfg.From, cfg.To = 3, 0
		r, _ := Run(t.Context(), cfg)
		if r.Verdict != Unavailable || r.Failure.Earliest <= 3 || !strings.Contains(r.Failure.Error(), fmt.Sprint("--from ", r.Failure.Earliest)) {
			return fmt.Errorf("from 3: verdict %s: %w", r.Verdict, r.Failure)
		}
		cfg.From = r.Failure.Earliest - 1
		if _, err := Run(t.Context(), cfg); err == nil {
			t.Fatalf("height %d can be proved too", cfg.From)
		}
		cfg.From = 0
		whole, err := Run(t.Context(), cfg)
		if err == nil && (!whole.Pruned || whole.From != r.Failure.Earliest || whole.Blocks == 0) {
			err = fmt.Errorf("by default: %+v", whole)
		}
		return err
	}); err != nil {
		t.Fatal(err)
	}
}

func TestFollowOutlastsAnOutage(t *testing.T) {
	c := chain(t)
	var down atomic.Bool
	node := c.proxy(t, func(_ request, raw json.RawMessage) json.RawMessage {
		if down.Load() {
			panic(http.ErrAbortHandler)
		}
		return raw
	})
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	cfg, outages := c.config(node), 0
	cfg.From, cfg.To, cfg.Follow = must(c.client.Height(ctx)), 0, true
	cfg.Waiting = func(error) { outages++; down.Store(false) }
	cfg.Progress = func(r *Report) {
		if down.Store(outages == 0); outages > 0 && r.To > cfg.From+3 {
			cancel()
		}
	}
	if r, err := Run(ctx, cfg); err != nil || outages == 0 || r.To <= cfg.From+3 || r.Blocks != r.To-cfg.From+1 {
		t.Fatalf("after %d outages: %v, %+v", outages, err, r)
	}
}
