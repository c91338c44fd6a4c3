package stream

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/internal/client/rpc"
)

// slow is how long a step may take before the next node gets its turn. Without
// it a node could hold a reader back by answering just in time.
const slow = time.Second

var errTimeout = fmt.Errorf("%w in %s", rpc.ErrUnreachable, callTimeout)

// nodes stays with one node for as long as that serves.
type nodes struct {
	all     []*proven.Node
	current int
	log     func(string)
	// liars are logged once. They keep their turn, as all that they say is checked.
	liars map[*proven.Node]bool
}

// try gives a step to each node in turn, until one does it.
func (ns *nodes) try(ctx context.Context, step func(context.Context, *proven.Node) error) error {
	var all error
	lies := map[*proven.Node]error{}
	for range ns.all {
		n, began := ns.all[ns.current], time.Now()
		err := proven.Guarded(func() error { return step(ctx, n) })
		if err != nil || time.Since(began) > slow {
			ns.current = (ns.current + 1) % len(ns.all)
		}
		switch {
		case err == nil:
			ns.expose(lies)
			return nil
		case isWrong(err) || ctx.Err() != nil:
			return printable{err}
		case proven.IsForged(err):
			err = fmt.Errorf("the data of %s is false: %w", n.RPC, err)
			lies[n] = err
		case !errors.Is(err, rpc.ErrUnreachable):
			err = fmt.Errorf("%s: %w", n.RPC, err)
		}
		if err = (printable{err}); all != nil {
			err = fmt.Errorf("%w; %w", all, err)
		}
		all = err
	}
	return all
}

func (ns *nodes) expose(lies map[*proven.Node]error) {
	for n, lie := range lies {
		if !ns.liars[n] {
			ns.liars[n] = true
			ns.log("moved on to another node: " + proven.Printable(lie.Error()))
		}
	}
}

// printable is an error that may quote a node.
type printable struct{ error }

func (p printable) Error() string { return proven.Printable(p.error.Error()) }

func (p printable) Unwrap() error { return p.error }
