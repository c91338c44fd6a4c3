package cli

import (
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/internal/client/trustflags"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
	"github.com/fairorder/fairchain/x/fairorder/seal"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const flagSealingKey = "sealing-key"

func addTrustFlags(cmd *cobra.Command) { trustflags.Add(cmd.Flags(), proven.DefaultMaxAge) }

// readTrust leaves the height 0 if no header was given.
func readTrust(cmd *cobra.Command) (wallet.Trust, error) {
	root, err := trustflags.Read(cmd.Flags())
	return wallet.Trust(root), err
}

// connect takes the first node's word for a header if none was given.
func connect(cmd *cobra.Command, trust wallet.Trust, nodes []string) (*wallet.Client, error) {
	if trust.Height == 0 {
		first, err := wallet.TrustNode(cmd.Context(), nodes[0])
		if err != nil {
			return nil, err
		}
		trust.Height, trust.Hash = first.Height, first.Hash
	}
	return wallet.Connect(trust, nodes...)
}

func keyToSealTo(cmd *cobra.Command, ctx client.Context) (types.Key, error) {
	trust, err := readTrust(cmd)
	if err != nil {
		return types.Key{}, err
	}
	// Proofs go over HTTP, and the SDK's context can also hold a socket or a node in this process.
	if _, err := rpc.ParseNode(ctx.NodeURI); err != nil && trust.Height == 0 {
		key, err := seal.LiveKey(cmd.Context(), ctx)
		return key, checkKey(cmd, key, err)
	}
	nodes, err := connect(cmd, trust, []string{ctx.NodeURI})
	if err != nil {
		return types.Key{}, err
	}
	defer nodes.Close()
	key, err := nodes.Key(cmd.Context())
	return key, checkKey(cmd, key, err)
}

// checkKey passes on an error, or compares the key with --sealing-key.
func checkKey(cmd *cobra.Command, key types.Key, err error) error {
	expected := cmd.Flags().Lookup(flagSealingKey)
	if err != nil || !expected.Changed {
		return err
	}
	// The table of `query fairorder key` has hex, and its JSON base64.
	text, named := strings.TrimSpace(expected.Value.String()), hex.EncodeToString(key.SealingKey)
	if !strings.EqualFold(text, named) && text != base64.StdEncoding.EncodeToString(key.SealingKey) {
		return fmt.Errorf("the node's sealing key is %s, not the one in --%s: the key has changed, or the node lies", named, flagSealingKey)
	}
	return nil
}
