package gateway_test

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// swap replaces some bytes wherever an answer holds them in base64.
func swap(result map[string]any, from, to []byte) any {
	return json.RawMessage(encoded.ReplaceAllFunc(must(json.Marshal(result)), func(word []byte) []byte {
		if plain, err := base64.StdEncoding.DecodeString(string(word)); err == nil && bytes.Contains(plain, from) {
			return []byte(b64(bytes.ReplaceAll(plain, from, to)))
		}
		return word
	}))
}

func TestANodeCannotNameItsKey(t *testing.T) {
	c := chain(t)
	key := must(types.NewQueryClient(c).Key(t.Context(), &types.QueryKeyRequest{})).Key
	old := strconv.FormatInt(c.trust.Height, 10)
	for want, l := range map[string]lie{
		"is false: key 41": func(call call, truth func() map[string]any) any {
			if call.Method == "abci_query" {
				return swap(truth(), key.SealingKey, curve.Encode1(curve.Gen1))
			}
			return nil
		},
		"is false: header": func(call call, truth func() map[string]any) any {
			if call.Method != "commit" || call.Params.Height == old {
				return nil
			}
			result := truth()
			result["signed_header"].(map[string]any)["header"].(map[string]any)["app_hash"] = strings.Repeat("AB", 32)
			return result
		},
		"the light client refuses": func(call call, truth func() map[string]any) any {
			if call.Method != "commit" || call.Params.Height == old {
				return nil
			}
			result := truth()
			signatures := result["signed_header"].(map[string]any)["commit"].(map[string]any)["signatures"]
			signatures.([]any)[0].(map[string]any)["signature"] = b64(make([]byte, 64))
			return result
		},
		"gave no proof": func(call call, _ func() map[string]any) any {
			if call.Method == "abci_query" && strings.HasPrefix(call.Params.Data, "41") {
				return answer(key)
			}
			return nil
		},
	} {
		node := c.spy(t)
		g := serve(t, c.config(t, node.url))
		node.tell(l)
		c.pass(t, 1)
		require.ErrorContains(t, g.send(t, c.tx(c.account(), 0)), want)
		require.Empty(t, node.carriers(t), "it fails closed")

		proven, err := must(wallet.Connect(c.trust, node.url, c.node())).Key(t.Context())
		require.NoError(t, err, "one honest node is enough")
		require.Equal(t, *key, proven)
	}
}

func TestAKeyNeedsTheTrustedHeaderAndAFreshOne(t *testing.T) {
	c := chain(t)
	key := func(trust wallet.Trust, node string) error {
		_, err := must(wallet.Connect(trust, node)).Key(t.Context())
		return err
	}
	require.NoError(t, key(c.trust, c.node()))
	require.ErrorContains(t, key(wallet.Trust{}, c.node()), "needs a trusted header")
	require.ErrorContains(t, key(wallet.Trust{Height: c.trust.Height - 1, Hash: c.trust.Hash}, c.node()), "and the trusted one is")
	require.ErrorContains(t, key(wallet.Trust{Height: c.trust.Height, Hash: c.trust.Hash, Period: time.Millisecond}, c.node()), "trusting period")

	// This node stays at a height whose header and proofs are all true.
	behind := c.spy(t)
	behind.tell(func(call call, truth func() map[string]any) any {
		if call.Method != "status" {
			return nil
		}
		result := truth()
		result["sync_info"].(map[string]any)["latest_block_height"] = strconv.FormatInt(c.trust.Height+1, 10)
		return result
	})
	require.NoError(t, key(wallet.Trust{Height: c.trust.Height, Hash: c.trust.Hash, MaxAge: time.Hour}, behind.url))
	require.ErrorContains(t, key(wallet.Trust{Height: c.trust.Height, Hash: c.trust.Hash, MaxAge: time.Millisecond}, behind.url), "the node is behind")
}
