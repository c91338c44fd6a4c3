package wallet

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	pollInterval = 400 * time.Millisecond
	// answerWait is how long a node may take before it counts as silent.
	answerWait = 20 * time.Second
)

// Result is how a transaction ran. With a Trust, all but Log is proven.
type Result struct {
	// Hash is the transaction's own, and never its carrier's.
	Hash   string
	Height int64
	Index  uint32
	// Code is 0 for a success.
	Code uint32
	// Log says why it failed.
	Log string
}

// Dropped says that every node that answers has given a transaction up. That is
// their word: a sealed one that was decrypted first is public, and may be valid later.
type Dropped struct{ Reason string }

func (d *Dropped) Error() string { return "the transaction was dropped: " + d.Reason }

// view is what one node says. The zero view holds off a verdict.
type view struct {
	node    int
	result  *Result
	dropped *Dropped
	// silent is set if the node has no say.
	silent bool
	// note explains a wait that comes to nothing.
	note string
}

// Wait returns once the transaction has run, whatever its code. The error is a
// *Dropped, or else ctx has ended and the transaction may still run.
//
// With a Trust it returns a block after the run, since the next header proves the result.
func (s *Sent) Wait(ctx context.Context) (Result, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	news, views := make(chan view), make([]view, len(s.client.nodes))
	for i := range views {
		go s.watch(ctx, i, news)
	}
	note := "no node has answered"
	for {
		select {
		case <-ctx.Done():
			return Result{}, fmt.Errorf("%s was sent and has no result yet (%s): %w", s.Hash, note, context.Cause(ctx))
		case v := <-news:
			if v.result != nil {
				return *v.result, nil
			}
			views[v.node], note = v, proven.Printable(v.note)
		}
		dropped := slices.IndexFunc(views, func(v view) bool { return v.dropped != nil })
		if dropped >= 0 && !slices.ContainsFunc(views, func(v view) bool { return v.dropped == nil && !v.silent }) {
			return Result{}, views[dropped].dropped
		}
	}
}

func (s *Sent) watch(ctx context.Context, node int, news chan<- view) {
	for gaveUp := false; ; {
		select {
		case <-time.After(pollInterval):
		case <-ctx.Done():
			return
		}
		v := s.ask(ctx, s.client.nodes[node])
		if v.node = node; ctx.Err() != nil {
			return
		}
		// A node can lose sight of a transaction for a moment, as a block commits. So it must say so twice.
		again := gaveUp
		if gaveUp = v.dropped != nil || v.silent; gaveUp && !again {
			v = view{node: node, note: v.note}
		}
		select {
		case news <- v:
		case <-ctx.Done():
		}
	}
}

func (s *Sent) ask(ctx context.Context, n *proven.Node) view {
	ctx, cancel := context.WithTimeout(ctx, answerWait)
	defer cancel()
	res, err := types.NewExplainClient(n.Queries()).Tx(ctx, &types.ExplainTxRequest{Hash: s.Hash})
	failure, answered := errors.AsType[rpc.Failure](err)
	switch {
	case answered && failure.Code == sdkerrors.ErrKeyNotFound.ABCICode():
		return s.sendAgain(ctx, n)
	case err != nil:
		return view{silent: !answered, note: err.Error()}
	case res.Status == "dropped":
		return dropped(res.Reason)
	case res.Status == "run" && res.Hash == s.runs.String():
		return s.prove(ctx, n, res)
	case res.Status == "run" && res.Code != 0:
		return dropped("its carrier stays sealed, since " + res.Reason)
	}
	return view{note: res.Status + ": " + res.Reason}
}

// sendAgain serves a node that missed the transaction or lost it. If it has
// expired meanwhile, the refusal says so.
func (s *Sent) sendAgain(ctx context.Context, n *proven.Node) view {
	err := n.RPC.Send(ctx, s.body)
	if err == nil {
		return view{note: "it was sent again"}
	}
	// A node without an index loses track of a carrier once it has opened.
	res, innerErr := types.NewExplainClient(n.Queries()).Tx(ctx, &types.ExplainTxRequest{Hash: s.runs.String()})
	if innerErr == nil && res.Status == "run" {
		return s.prove(ctx, n, res)
	}
	if failure, refused := errors.AsType[rpc.Failure](err); refused && !rpc.IsDuplicate(err) {
		return dropped(failure.Log)
	}
	return view{silent: true, note: err.Error()}
}

func (s *Sent) prove(ctx context.Context, n *proven.Node, res *types.ExplainTxResponse) view {
	result := Result{Hash: s.runs.String(), Height: res.Height, Index: res.Index, Code: res.Code, Log: res.Reason}
	if s.client.chain != nil {
		ran, err := s.client.chain.Result(ctx, n, result.Height, s.runs)
		if err != nil {
			return view{silent: proven.IsForged(err), note: err.Error()}
		}
		result.Index, result.Code = ran.Index, ran.Code
	}
	if result.Log = proven.Printable(result.Log); result.Code == 0 {
		result.Log = ""
	}
	return view{result: &result}
}

func dropped(reason string) view {
	return view{dropped: &Dropped{Reason: proven.Printable(reason)}, note: "one node dropped it: " + reason}
}
