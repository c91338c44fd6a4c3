package audit

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/cometbft/cometbft/crypto"
	cmtjson "github.com/cometbft/cometbft/libs/json"
	"github.com/cometbft/cometbft/privval"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

type request struct {
	Method string
	Params struct{ Height, Path, Data string }
}

// lie edits the result of a request.
type lie func(request, json.RawMessage) json.RawMessage

// on lies about one method at one height, or at all for zero.
func on[T any](method string, height int64, edit func(request, *T)) lie {
	return func(req request, raw json.RawMessage) json.RawMessage {
		var result T
		if req.Method != method || height != 0 && req.Params.Height != strconv.FormatInt(height, 10) || cmtjson.Unmarshal(raw, &result) != nil {
			return raw
		}
		edit(req, &result)
		return must(cmtjson.Marshal(&result))
	}
}

// proxy serves the first node's answers on loopback, with lies applied.
func (c *testChain) proxy(t *testing.T, lies ...lie) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		var req request
		var reply map[string]json.RawMessage
		res, err := http.Post(c.Nodes[0].RPC, "application/json", bytes.NewReader(body))
		if err != nil {
			w.WriteHeader(http.StatusBadGateway)
			return
		}
		defer res.Body.Close()
		if json.Unmarshal(body, &req) != nil || json.NewDecoder(res.Body).Decode(&reply) != nil {
			w.WriteHeader(http.StatusBadGateway)
			return
		}
		for _, lie := range lies {
			if result, ok := reply["result"]; ok {
				reply["result"] = lie(req, result)
			}
		}
		_ = json.NewEncoder(w).Encode(reply)
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// honest asks the first node itself.
func (c *testChain) honest() *proven.Node { return must(proven.Dial(c.Nodes[0].RPC)) }

// find returns the first block whose envelope and other entries satisfy a test.
func (c *testChain) find(t *testing.T, test func(e *types.MsgEnvelope, txs int) bool) *cmttypes.Block {
	t.Helper()
	n := c.honest()
	for height := int64(firstProvable); height <= c.last; height++ {
		b := must(n.Block(t.Context(), must(n.Header(t.Context(), height))))
		if test(must(types.DecodeEnvelope(b.Txs[0])), len(b.Txs)-1) {
			return b
		}
	}
	t.Fatal("the chain has no such block")
	return nil
}

func editEnvelope(edit func(*types.MsgEnvelope)) func(cmttypes.Txs) cmttypes.Txs {
	return func(txs cmttypes.Txs) cmttypes.Txs {
		envelope := must(types.DecodeEnvelope(txs[0]))
		edit(envelope)
		txs[0] = must(types.EncodeEnvelope(envelope))
		return txs
	}
}

// rewrite serves a block with other entries, under a header that matches them
// and that is signed by these keys, which may be the validators' own.
func (c *testChain) rewrite(t *testing.T, height int64, edit func(cmttypes.Txs) cmttypes.Txs, keys []crypto.PrivKey, powers []int64) []lie {
	n := c.honest()
	light := must(n.LightBlock(t.Context(), height))
	b, set := must(n.Block(t.Context(), light.Header)), light.ValidatorSet
	b.Data = cmttypes.Data{Txs: edit(b.Txs)}
	b.DataHash = b.Data.Hash()
	if powers != nil {
		var validators []*cmttypes.Validator
		for i, key := range keys {
			validators = append(validators, cmttypes.NewValidator(key.PubKey(), powers[i]))
		}
		set = cmttypes.NewValidatorSet(validators)
		b.ValidatorsHash = set.Hash()
	}
	commit := &cmttypes.Commit{Height: height, BlockID: light.Commit.BlockID, Signatures: make([]cmttypes.CommitSig, set.Size())}
	commit.BlockID.Hash = b.Header.Hash()
	for i, v := range set.Validators {
		commit.Signatures[i] = cmttypes.CommitSig{BlockIDFlag: cmttypes.BlockIDFlagCommit, ValidatorAddress: v.Address, Timestamp: time.Now(), Signature: make([]byte, 64)}
	}
	for _, key := range keys {
		i, _ := set.GetByAddress(key.PubKey().Address())
		vote := &cmtproto.Vote{Type: cmtproto.PrecommitType, Height: height, BlockID: commit.BlockID.ToProto(), Timestamp: commit.Signatures[i].Timestamp}
		commit.Signatures[i].Signature = must(key.Sign(cmttypes.VoteSignBytes(b.ChainID, vote)))
	}
	return []lie{
		on("block", height, func(_ request, res *coretypes.ResultBlock) { res.Block = b }),
		on("header", height, func(_ request, res *coretypes.ResultHeader) { res.Header = &b.Header }),
		on("commit", height, func(_ request, res *coretypes.ResultCommit) { res.Header, res.Commit = &b.Header, commit }),
		on("validators", height, func(_ request, res *coretypes.ResultValidators) {
			res.Validators, res.Total = set.Validators, set.Size()
		}),
	}
}

// validatorKeys are those of the test chain's own validators.
func (c *testChain) validatorKeys() (keys []crypto.PrivKey) {
	for _, n := range c.Nodes {
		keys = append(keys, privval.LoadFilePVEmptyState(filepath.Join(n.Home, "config", "priv_validator_key.json"), "").Key.PrivKey)
	}
	return keys
}
