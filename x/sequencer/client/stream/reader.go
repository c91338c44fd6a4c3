package stream

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
	"github.com/fairorder/fairchain/x/sequencer/types"
)

const (
	pollInterval = 250 * time.Millisecond
	// patience outlasts an index that is a block behind, and a chain's first blocks.
	patience = 5 * time.Second
	// callTimeout ends a step with a node that stalls, unless it needs a large answer.
	callTimeout = 20 * time.Second
	logInterval = 2 * time.Second
)

// A Reader delivers each position once, in order. It is not safe for concurrent use.
type Reader struct {
	cfg   Config
	nodes nodes
	chain *proven.Chain
	// header proved the newest head. It is nil at first.
	header  *cmttypes.Header
	backlog backlog
	// width is how many positions the next search asks for.
	width int
	// verified is the last height whose order has passed, or 0.
	verified int64
	patience time.Duration
	logged   time.Time
}

// Next returns the next message. Without Follow it returns io.EOF after all that
// the newest header proved at the first call.
//
// It fails only when no node will do. An error loses nothing: call it again to go
// on from the same position.
func (r *Reader) Next(ctx context.Context) (Message, error) {
	var failingSince time.Time
	for ctx.Err() == nil {
		var err error
		switch {
		case r.backlog.incomplete():
			if err = r.nodes.try(ctx, r.fetch); err == nil && r.backlog.incomplete() {
				r.progress("proving back to position %d: at %d", r.backlog.next, r.backlog.low.Count)
			}
		case r.unverified():
			err = r.nodes.try(ctx, r.verify)
		case len(r.backlog.held) > 0:
			return r.backlog.pop(), nil
		case r.header != nil && !r.cfg.Follow:
			return Message{}, io.EOF
		default:
			err = r.poll(ctx)
		}
		if err == nil {
			failingSince = time.Time{}
			continue
		}
		if failingSince.IsZero() {
			failingSince = time.Now()
		}
		if ctx.Err() == nil && time.Since(failingSince) >= r.patienceWith(err) {
			return Message{}, notEOF(err)
		}
		pause(ctx)
	}
	return Message{}, context.Cause(ctx)
}

// patienceWith is for how long such an error may last before Next returns it.
func (r *Reader) patienceWith(err error) time.Duration {
	switch {
	case errors.Is(err, proven.ErrExpired), isWrong(err), proven.IsForged(err) && len(r.nodes.all) == 1:
		return 0
	case errors.Is(err, rpc.ErrUnreachable) && r.cfg.Follow && r.header != nil:
		return r.cfg.Trust.MaxAge // the node may be restarting
	}
	return r.patience
}

// notEOF keeps a dropped connection from passing for the stream's end.
func notEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return errors.New(err.Error())
	}
	return err
}

// poll proves the namespace's head under the newest header, if that is new.
func (r *Reader) poll(ctx context.Context) error {
	// Slow nodes go on after Newest returns, until this ends them, so that one
	// which is honest still gets its header in.
	asking, cancel := context.WithCancelCause(ctx)
	time.AfterFunc(callTimeout, func() { cancel(errTimeout) })
	header, err := r.chain.Newest(asking)
	switch {
	case err != nil:
		return printable{err}
	case r.header != nil && header.Height == r.header.Height:
		pause(ctx)
		return nil
	}
	return r.nodes.try(ctx, func(ctx context.Context, n *proven.Node) error {
		ctx, cancel := context.WithTimeout(ctx, callTimeout)
		defer cancel()
		stored, err := proven.NewSnapshot(n, header).Get(ctx, types.StoreKey, slices.Concat(types.HeadsPrefix.Bytes(), []byte(r.cfg.Namespace)))
		if err != nil {
			return err
		}
		var head types.Head
		if err := head.Unmarshal(stored); err != nil {
			return err
		}
		r.header, r.logged = header, time.Now()
		r.backlog.begin(head)
		return nil
	})
}

// Trust returns the newest header that the reader has used. Keep it with your
// position: the one that you began with expires.
func (r *Reader) Trust() wallet.Trust {
	trust := r.cfg.Trust
	if r.header != nil {
		trust.Height, trust.Hash = r.header.Height, r.header.Hash()
	}
	return trust
}

// Close drops the idle connections.
func (r *Reader) Close() {
	for _, n := range r.nodes.all {
		n.Close()
	}
}

// progress logs only work that has taken a while.
func (r *Reader) progress(format string, args ...any) {
	if time.Since(r.logged) >= logInterval {
		r.logged = time.Now()
		r.cfg.Log(fmt.Sprintf(format, args...))
	}
}

func pause(ctx context.Context) {
	select {
	case <-time.After(pollInterval):
	case <-ctx.Done():
	}
}
