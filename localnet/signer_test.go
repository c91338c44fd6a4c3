package localnet_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cometbft/cometbft/crypto/ed25519"
	cmtlog "github.com/cometbft/cometbft/libs/log"
	"github.com/cometbft/cometbft/privval"
	privvalproto "github.com/cometbft/cometbft/proto/tendermint/privval"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

// Both validators are needed for every block, key and opening, and both sign
// remotely. node0 keeps under a limit that node1's requests exceed.
func TestValidatorsSignRemotely(t *testing.T) {
	t.Parallel()
	const limit = 2048
	settings := "config: {consensus: {timeout_commit: 500ms}}"
	n := start(t, "--config", configOf(t, []int{100, 100}, settings, ""), "--shuffle", "--blind")
	n.do(t, nil, "stop", "node0", "node1")
	limited, unlimited := n.moveToSigner(t, 0), n.moveToSigner(t, 1)
	editFile(t, filepath.Join(n.Nodes[0].Home, "config", "app.toml"), `signer-max-bytes = 0`, fmt.Sprint("signer-max-bytes = ", limit))
	// Without its shares node0 asks for a new key, which is then made through the signers.
	require.NoError(t, os.RemoveAll(filepath.Join(n.Nodes[0].Home, "config", "fairorder")))
	n.do(t, nil, "start", "node0", "node1")
	until(t, func() error {
		if id := n.key(t).Key.GetId(); id < 2 {
			return fmt.Errorf("the live key is %d", id)
		}
		return nil
	})
	n.awaitShareholders(t, 2)

	n.load(t, 20, "--sealed")
	until(t, func() error {
		n.burstDuringPrevote(t, limited)
		if limited.largest.Load() < limit/2 || unlimited.largest.Load() <= limit {
			return errors.New("no report was large")
		}
		return nil
	})
	n.audit(t)
	t.Logf("the largest requests had %d and %d bytes", limited.largest.Load(), unlimited.largest.Load())
	require.LessOrEqual(t, limited.largest.Load(), int64(limit))
}

type remoteSigner struct {
	largest atomic.Int64
	// pause holds up the next prevote, until the channel that is sent here is closed.
	pause chan chan struct{}
}

// burstDuringPrevote sends transactions too late for the proposer's roster, so
// that reports must spell them out, and waits until all have run.
func (n *network) burstDuringPrevote(t *testing.T, signer *remoteSigner) {
	t.Helper()
	sender, txs := n.account(t, 2), make([][]byte, 100)
	for i := range txs {
		msg := banktypes.NewMsgSend(sender.Address, sender.Address, ufair(1))
		txs[i] = surely(n.client.Sign(sender, rpc.Draft{Msgs: []sdk.Msg{msg}, Unordered: true}))
	}
	sent := make(chan struct{})
	signer.pause <- sent
	var refusals error
	for _, tx := range txs {
		refusals = errors.Join(refusals, n.client.Nodes[0].Send(t.Context(), tx))
	}
	close(sent)
	require.NoError(t, refusals)
	for _, tx := range txs {
		n.awaitIndexed(t, rpc.HashOf(tx))
	}
}

// moveToSigner takes a stopped node's key away, to CometBFT's signer server.
func (n *network) moveToSigner(t *testing.T, index int) *remoteSigner {
	t.Helper()
	home, vault := n.Nodes[index].Home, t.TempDir()
	key, state := filepath.Join(vault, "key.json"), filepath.Join(vault, "state.json")
	require.NoError(t, os.Rename(filepath.Join(home, "config", "priv_validator_key.json"), key))
	require.NoError(t, os.Rename(filepath.Join(home, "data", "priv_validator_state.json"), state))
	address := n.spareAddress(t, index)
	editFile(t, filepath.Join(home, "config", "config.toml"), `priv_validator_laddr = .*`, `priv_validator_laddr = "tcp://`+address+`"`)

	endpoint := privval.NewSignerDialerEndpoint(cmtlog.NewNopLogger(), privval.DialTCPFn(address, time.Minute, ed25519.GenPrivKey()),
		privval.SignerDialerEndpointConnRetries(100), privval.SignerDialerEndpointTimeoutReadWrite(time.Minute))
	server := privval.NewSignerServer(endpoint, n.ChainID, privval.LoadFilePV(key, state))
	remote := &remoteSigner{pause: make(chan chan struct{})}
	server.SetRequestHandler(func(signer cmttypes.PrivValidator, req privvalproto.Message, chainID string) (privvalproto.Message, error) {
		remote.largest.Store(max(remote.largest.Load(), int64(req.Size())))
		if req.GetSignVoteRequest().GetVote().GetType() == cmtproto.PrevoteType {
			select {
			case over := <-remote.pause:
				<-over
			default:
			}
		}
		return privval.DefaultValidationRequestHandler(signer, req, chainID)
	})
	require.NoError(t, server.Start())
	t.Cleanup(func() {
		require.NoError(t, n.Do(context.Background(), nil, "stop", n.Nodes[index].Name))
		_ = server.Stop()
	})
	return remote
}

func editFile(t *testing.T, path, pattern, text string) {
	t.Helper()
	old, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Regexp(t, pattern, string(old))
	require.NoError(t, os.WriteFile(path, regexp.MustCompile(pattern).ReplaceAllLiteral(old, []byte(text)), 0o600))
}
