package supervisor

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

const startPatience = 3 * time.Minute

// awaitReady waits until the running nodes make blocks together, and for the
// threshold key if the chain needs one.
func (s *supervisor) awaitReady(ctx context.Context) error {
	nodes := make([]*rpc.Node, len(s.Home.Nodes))
	for i, n := range s.Home.Nodes {
		nodes[i] = rpc.NewNode(n.RPC())
	}
	// A resumed chain answers at its old height before it has moved.
	target := int64(-1)
	return rpc.Until(ctx, startPatience, func() error {
		for i, node := range nodes {
			if p := s.node(i); p.stopping.Load() {
				continue
			}
			status, err := s.answering(ctx, i, node)
			if err != nil {
				return err
			}
			if target < 0 {
				target = status.Height + 2
			}
			if status.Height < target || status.CatchingUp {
				return s.notReady(i, errors.New("it makes no blocks"))
			}
			if err := (&rpc.Client{Nodes: nodes[i : i+1]}).CheckKey(ctx); err != nil {
				return s.notReady(i, err)
			}
		}
		return nil
	})
}

// answering gives a node's status once its RPC, REST and gRPC all listen.
func (s *supervisor) answering(ctx context.Context, i int, rpc *rpc.Node) (rpc.Status, error) {
	status, err := rpc.Status(ctx)
	if err == nil {
		err = s.Home.CheckServices(ctx, i)
	}
	if err != nil {
		return status, s.notReady(i, err)
	}
	return status, nil
}

func (s *supervisor) notReady(i int, cause error) error {
	return fmt.Errorf("%s is not ready after %s: %w (log: %s)", s.Home.Nodes[i].Name, startPatience, cause, s.Home.LogFile(i))
}
