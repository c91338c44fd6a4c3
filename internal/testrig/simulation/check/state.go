package check

import (
	"math"
	"slices"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// state is what anyone can query between two blocks.
type state struct {
	height int64
	params types.Params
	// ordered is false on a stock chain.
	ordered   bool
	classes   bool
	terms     types.Terms
	queue     types.Queue
	key       uint64 // the live one, or zero
	sequences map[string]uint64
	maxGas    uint64
	// A transaction up to this size fits any block.
	safeBytes int
}

func (c *Checker) readState() state {
	n := c.net.Current()
	ctx, store := n.Context(), n.Parts().Chain.Store
	s := state{height: c.net.Height(), sequences: map[string]uint64{}, maxGas: math.MaxUint64, safeBytes: int(c.net.MaxTxBytes()/4) - 2000}
	if most := c.net.ConsensusParams().Block.MaxGas; most > 0 {
		s.maxGas = uint64(most)
	}
	s.params, s.terms, s.queue = must(store.Params(ctx)), must(store.Terms(ctx)), must(store.Queue(ctx)).Queue
	s.classes = len(must(store.Policy(ctx)).Classes) > 0
	s.key, _, _ = store.Keys.Live(ctx)
	waiting := s.queue.Next > s.queue.Head || len(s.queue.Open)+len(s.queue.Held) > 0
	s.ordered = s.params.ArrivalRule != "none" || s.params.Shuffle || s.params.Blind || waiting

	accounts := slices.Clone(c.net.Accounts)
	for _, n := range c.net.Nodes {
		accounts = append(accounts, n.Operator)
	}
	for _, a := range accounts {
		s.sequences[string(a.Address)] = must(n.App.AccountKeeper.GetSequence(ctx, a.Address))
	}
	return s
}

// Sequence is an account's first unused sequence.
func (c *Checker) Sequence(a *simnet.Account) uint64 { return c.state.sequences[string(a.Address)] }

// Params are those of the next block.
func (c *Checker) Params() types.Params { return c.state.params }

// CanSeal reports whether the next block takes carriers.
func (c *Checker) CanSeal() bool { return c.state.params.Blind && c.state.key != 0 }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err) // a memory database does not fail
	}
	return value
}
