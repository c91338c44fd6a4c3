package server

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/cometbft/cometbft/libs/tempfile"
	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	sdkserver "github.com/cosmos/cosmos-sdk/server"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
)

var (
	chainIDLine = regexp.MustCompile(`(?m)^chain-id\s*=\s*["'](.+?)["']`)
	thisMachine = regexp.MustCompile(`//(localhost|127\.0\.0\.1|0\.0\.0\.0|\[::1\])(:\d+)/?$`)
)

// followGenesis gives client.toml the genesis's chain id, if its commands go to
// this node. After an export under a new id they would sign for the old chain.
// The node itself does not need the file, so a failure is only logged.
func followGenesis(cmd *cobra.Command) {
	node := sdkserver.GetServerContextFromCmd(cmd)
	target := thisMachine.FindStringSubmatch(client.GetClientContextFromCmd(cmd).NodeURI)
	if target == nil || !strings.HasSuffix(node.Config.RPC.ListenAddress, target[2]) {
		return
	}
	file := filepath.Join(node.Config.RootDir, "config", "client.toml")
	if id, err := rewriteChainID(file, node.Config.GenesisFile()); err != nil {
		node.Logger.Error("could not check the chain-id in client.toml against the genesis", "cause", err)
	} else if id != "" {
		node.Logger.Info("gave client.toml the chain id of the genesis", "chain_id", id)
	}
}

// rewriteChainID returns the new id, or nothing if the file is right or names none.
func rewriteChainID(clientFile, genesisFile string) (string, error) {
	text, err := os.ReadFile(clientFile)
	old := chainIDLine.FindSubmatch(text)
	if old == nil {
		return "", err
	}
	genesis, err := os.Open(genesisFile)
	if err != nil {
		return "", err
	}
	defer genesis.Close()
	id, err := genutiltypes.ParseChainIDFromGenesis(genesis)
	if err != nil || id == string(old[1]) {
		return "", err
	}
	return id, tempfile.WriteFileAtomic(clientFile, chainIDLine.ReplaceAllLiteral(text, []byte("chain-id = "+strconv.Quote(id))), 0o600)
}
