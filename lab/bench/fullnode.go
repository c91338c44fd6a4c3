package bench

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/fairorder/fairchain/internal/client/launch"
	"github.com/fairorder/fairchain/internal/client/rpc"
)

// startFullNode starts a node that is no validator, with the first validator's
// settings and all of them as peers.
func (n localnet) startFullNode() (node *rpc.Node, stop func()) {
	r, home := n.r, filepath.Join(n.r.TempDir(), "full")
	r.must(errors.Join(os.MkdirAll(filepath.Join(home, "config"), 0o700), os.MkdirAll(filepath.Join(home, "data"), 0o700)))
	for _, name := range []string{"genesis.json", "config.toml", "app.toml"} {
		contents, err := os.ReadFile(filepath.Join(n.status.Nodes[0].Home, "config", name))
		r.must(err)
		r.must(os.WriteFile(filepath.Join(home, "config", name), contents, 0o600))
	}
	var peers []string
	for _, validator := range n.status.Nodes {
		peers = append(peers, validator.P2P)
	}
	binary, binaryErr := os.Executable()
	port, portErr := launch.FreeBasePort()
	log, logErr := os.Create(filepath.Join(home, "node.log"))
	r.must(errors.Join(binaryErr, portErr, logErr))
	defer log.Close()

	address := fmt.Sprintf("tcp://127.0.0.1:%d", port+1)
	cmd := exec.CommandContext(r.ctx, binary, "start", "--home", home, "--log_no_color",
		"--p2p.laddr", fmt.Sprintf("tcp://127.0.0.1:%d", port), "--p2p.persistent_peers", strings.Join(peers, ","),
		"--rpc.laddr", address, "--rpc.pprof_laddr=", "--grpc.enable=false", "--api.enable=false")
	cmd.Stdout, cmd.Stderr = log, log
	r.must(cmd.Start())
	return rpc.NewNode(address), func() { _, _ = cmd.Process.Kill(), cmd.Wait() }
}

// awaitSync waits until a node has run what the validators have, and takes transactions.
func (n localnet) awaitSync(node *rpc.Node) {
	height, err := n.client.Height(n.r.ctx)
	n.r.must(err)
	n.r.must(rpc.Until(n.r.ctx, time.Minute, func() error {
		status, err := node.Status(n.r.ctx)
		if err == nil && (status.CatchingUp || status.Height < height) {
			err = fmt.Errorf("the full node is at block %d, and the validators at %d", status.Height, height)
		}
		return err
	}))
}
