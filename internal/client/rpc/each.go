package rpc

import (
	"context"
	"errors"
	"slices"
	"time"
)

// stragglerWait is how long Each waits for the others once one node has answered.
const stragglerWait = 500 * time.Millisecond

// Each asks all the nodes at once, and gives the answers that came, fastest
// first. A slow node delays it by little, and its call goes on until ctx ends.
// With no answer, the error is that of the first node that could be reached.
func Each[N, T any](ctx context.Context, nodes []N, ask func(N) (T, error)) ([]T, error) {
	type reply struct {
		from   int
		answer T
		err    error
	}
	replies := make(chan reply, len(nodes))
	for i, n := range nodes {
		go func() {
			answer, err := ask(n)
			replies <- reply{from: i, answer: answer, err: err}
		}()
	}
	var answers []T
	var enough <-chan time.Time
	errs := make([]error, len(nodes))
	for range nodes {
		select {
		case r := <-replies:
			if errs[r.from] = r.err; r.err == nil {
				answers = append(answers, r.answer)
			}
			if len(answers) > 0 && enough == nil {
				enough = time.After(stragglerWait)
			}
		case <-enough:
			return answers, nil
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
	switch {
	case len(answers) > 0:
		return answers, nil
	case len(nodes) == 0:
		return nil, errors.New("no node to ask")
	}
	return nil, errs[max(0, slices.IndexFunc(errs, func(err error) bool { return !errors.Is(err, ErrUnreachable) }))]
}
