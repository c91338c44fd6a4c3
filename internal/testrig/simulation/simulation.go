// Package simulation runs the real app under a seeded mix of faults, and has
// package check judge every vote and block. Then the faults end, and every
// accepted transaction must run or be dropped for a true reason.
//
// A seed fixes everything, so it replays any failure.
package simulation

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/internal/testrig/simulation/check"
)

const (
	// settleBlocks is how long the chain has to clear its backlog once the faults end.
	settleBlocks = 150
	// patientBlocks is the same for the few seeds in which nobody fills a gap, so
	// that nodes must give up waiting by themselves.
	patientBlocks = 350
)

// Result is what a run came to.
type Result struct {
	LastBlock []byte
	// Reached counts the situations that it met.
	Reached map[string]int
}

type sim struct {
	dice
	t       simnet.T
	trace   io.Writer
	world   world
	net     *simnet.Network
	checker *check.Checker
	links   links
	wallets wallets
	changes changes
	// stormy is set until the faults end.
	stormy bool
	// spoken holds what each faulty validator has signed in the last decided round.
	spoken map[*simnet.Node][]*simnet.Vote
}

// Run runs one seed, and writes what happens to the trace.
func Run(t simnet.T, seed uint64, trace io.Writer) Result {
	s := &sim{dice: dice{rand.New(rand.NewPCG(seed, 0))}, t: t, trace: trace, stormy: true}
	s.world = s.drawWorld(seed)
	s.net = simnet.New(t, s.world.config)
	for i := range s.wallets.deposits {
		s.wallets.deposits[i] = s.net.Deposit(i)
	}
	faulty := map[*simnet.Node]bool{}
	for _, i := range s.world.faulty {
		faulty[s.net.Nodes[i]] = true
	}
	s.checker = check.New(t, s.net, faulty)
	s.net.Gossip = s.gossip
	s.log("%v", s.world)

	for range s.world.blocks {
		s.disturb()
		s.change()
		s.transact()
		s.height()
	}
	s.settle()
	s.checkLogs()
	return Result{LastBlock: s.net.Last().Hash(), Reached: s.checker.Reached}
}

// settle ends the faults, and runs until nothing is pending.
func (s *sim) settle() {
	s.log("the faults end")
	s.stormy = false
	s.heal()
	s.net.Advance(5 * time.Second)
	limit := settleBlocks
	if s.world.patient {
		limit = patientBlocks
	}
	for i := 0; ; i++ {
		pending := s.checker.Unsettled()
		switch {
		case len(pending) == 0:
			return
		case i == limit:
			s.t.Fatalf("%d blocks after the faults ended, %d are unsettled:\n%s", limit, len(pending), strings.Join(pending[:min(len(pending), 40)], "\n"))
		case i%4 == 3 && !s.world.patient:
			s.fillGaps()
		}
		s.height()
	}
}

// checkLogs is the part of G1 that the handlers would otherwise hide: they turn
// any failure of their own into a log line and a safe answer.
func (s *sim) checkLogs() {
	// A validator that was away or unheard while a key was made has no shares of it, and says so.
	expected := []string{"rejected a proposal", "this node's clock", "the threshold key"}
	for _, n := range s.net.Nodes {
		for _, line := range n.Errors() {
			if !slices.ContainsFunc(expected, func(text string) bool { return strings.Contains(line, text) }) {
				s.t.Fatalf("G1 is broken: %s logs %s", n, line)
			}
		}
	}
}

func (s *sim) tracing() bool { return s.trace != io.Discard }

func (s *sim) log(format string, args ...any) {
	if s.tracing() {
		fmt.Fprintf(s.trace, "%d %s %s\n", s.net.Height()+1, s.net.Now().Format("04:05.000"), fmt.Sprintf(format, args...))
	}
}

// note counts a fault or a change, and logs it.
func (s *sim) note(what string, who any) {
	s.checker.Reached[what]++
	s.log("%s: %v", what, who)
}

// dice is the run's only source of chance.
type dice struct{ *rand.Rand }

func (d dice) chance(percent int) bool { return d.IntN(100) < percent }

// between includes both ends.
func (d dice) between(low, high int) int { return low + d.IntN(high-low+1) }

func (d dice) delay(most time.Duration) time.Duration {
	return time.Duration(d.Int64N(int64(most) + 1))
}

func (d dice) bytes(n int) []byte {
	out := make([]byte, n)
	for i := range out {
		out[i] = byte(d.Uint32())
	}
	return out
}

func pick[T any](d dice, items ...T) T { return items[d.IntN(len(items))] }

// some keeps each item with the given chance.
func some[T any](d dice, percent int, items []T) []T {
	return slices.DeleteFunc(slices.Clone(items), func(T) bool { return !d.chance(percent) })
}

func shuffled[T any](d dice, items []T) []T {
	items = slices.Clone(items)
	d.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

// move is one named thing that the driver can do.
type move[F any] struct {
	name string
	do   F
}

func (m move[F]) String() string { return m.name }
