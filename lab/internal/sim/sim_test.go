package sim

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/input/netmodel"
	"github.com/fairorder/fairchain/lab/internal/protocol"
)

// small has nine validators, two of them faulty, and so many races.
func small(races int) Scenario {
	s := Default()
	s.Validators, s.Load, s.Txs, s.Replicas = Numbered(slices.Repeat([]int64{1}, 9)), 2, 4*races, 1
	s.Corrupt(0.25)
	return s
}

func played(t *testing.T, s Scenario, name, attackName string) *run {
	t.Helper()
	spec, err := protocol.Find(name)
	require.NoError(t, err)
	attack, err := FindAttack(attackName)
	require.NoError(t, err)
	require.NoError(t, s.Validate())
	r, err := newRun(s, spec, attack)
	require.NoError(t, err)
	require.NoError(t, r.play())
	return r
}

func simulate(t *testing.T, s Scenario, name, attack string) Result {
	t.Helper()
	return played(t, s, name, attack).measure()
}

func requireRate(t *testing.T, want float64, got Share, context string) {
	t.Helper()
	require.Greater(t, got.Of, 50, context)
	require.False(t, got.rulesOut(want), "%s: %+v is not %v", context, got, want)
}

func TestEveryHonestNodeEndsWithOneCompleteOrderUnderBothPatterns(t *testing.T) {
	s := small(3)
	s.Replicas, s.Load, s.Txs = 0, 8, 48
	for _, s.Leaderless = range []bool{false, true} {
		for _, spec := range protocol.All() {
			for _, attack := range Attacks() {
				r := played(t, s, spec.Name, attack.Name)
				require.Len(t, r.replicas, 7)
				require.Empty(t, r.pending, "%s under %s", spec.Name, attack.Name)
				require.Len(t, slices.Compact(slices.Sorted(slices.Values(r.order))), len(r.order), "%s ran one twice", spec.Name)
			}
		}
	}
}

// firstHeard orders by whichever report reached the node first, which no two nodes share.
type firstHeard struct{}

func (firstHeard) Decide(round protocol.Round) (protocol.Output, error) {
	return protocol.Output{Groups: [][]int32{round.Reports[0].Txs}}, nil
}

func TestARuleThatSplitsTheNodesIsCaught(t *testing.T) {
	s := small(20)
	s.Replicas = 0
	_, err := Run(s, protocol.Spec{Name: "split", ReadsReports: true, New: func(protocol.Params) protocol.Protocol { return firstHeard{} }}, Attacks()[0])
	require.ErrorContains(t, err, "computed different orders")
}

func TestTheSeedFixesTheResultAndAllProtocolsGetTheSameArrivals(t *testing.T) {
	s := small(10)
	compare := func() []Result {
		results, err := Compare(s, protocol.All(), Attacks()[:2], func(int, int) {})
		require.NoError(t, err)
		return results
	}
	first := compare()
	require.Equal(t, first, compare())
	for i, rec := range played(t, s, "median", "race").traffic() {
		require.Equal(t, rec.arrivals, played(t, s, "blindperm", "copies").traffic()[i].arrivals)
	}
	s.Seed++
	require.NotEqual(t, first, compare())
}

func TestRatesThatCanBeWorkedOutByHand(t *testing.T) {
	s := small(600)
	s.Latency, s.Jitter = netmodel.Uniform(5*time.Millisecond), 0
	requireRate(t, 2.0/9, simulate(t, s, "none", "race").Success, "a free proposer wins on its own turns")
	requireRate(t, 0.5, simulate(t, s, "shuffle", "race").SameBlockSuccess, "a shuffle is a coin toss")
	requireRate(t, 0.8, simulate(t, s, "shuffle", "copies").SameBlockSuccess, "four copies win four times in five")
	result := simulate(t, s, "median", "race")
	require.Zero(t, result.Success.Count)
	require.InDelta(t, 505, result.MeanDelayMs, 25, "half a round and one hop")
	require.InDelta(t, 2505, simulate(t, s, "median+blind", "race").MeanDelayMs, 25, "and two blocks in the queue")
}

func TestEachProtocolFallsToItsKnownAttack(t *testing.T) {
	s := small(60)
	s.Attacker.Recognises = true
	for name, attack := range map[string]string{
		"none": "scheduling", "median": "median-swap", "themis": "first-hop", "ranked-pairs": "ambush", "none+shuffle": "copies",
		"aequitas": "condorcet", "themis-paper": "ambush", "quick": "ambush", "streaming-ranked-pairs": "ambush", "rashnu": "ambush",
		"wendy": "ambush", "wendy-timed": "median-swap", "pompe": "median-swap", "hashgraph": "median-swap", "chronos": "median-swap",
		"inference": "scheduling", "helix": "suppression", "pi3": "suppression", "mevade": "suppression", "blindperm": "copies",
	} {
		with, without := simulate(t, s, name, attack).Success, simulate(t, s, name, "race").Success
		require.True(t, with.exceeds(without) || with.Count == with.Of, "%s: %+v under %s, %+v without", name, with, attack, without)
	}
}

func TestAnUnreadableVictimIsSafeInEveryRace(t *testing.T) {
	for _, name := range []string{"mevade", "blindperm", "median+blind"} {
		for _, attack := range slices.DeleteFunc(Attacks(), Attack.ChoosesLate) {
			require.Equal(t, Share{0, 10}, simulate(t, small(10), name, attack.Name).Success, "%s under %s", name, attack.Name)
		}
	}
}

func TestInferenceRejectsUnderUnstableDelays(t *testing.T) {
	s := small(25)
	require.Zero(t, simulate(t, s, "inference", "race").Rejected)
	s.Jitter = 40 * time.Millisecond
	require.Greater(t, simulate(t, s, "inference", "race").Rejected, s.Txs/2)
	require.Zero(t, simulate(t, s, "median", "race").Rejected)
}

func TestAequitasStallsOnABusyWideNetwork(t *testing.T) {
	s := small(1)
	s.Load, s.Txs, s.Round, s.ReportTxs, s.RaceEvery = 2000, 2000, 100*time.Millisecond, 700, 100
	stalled := simulate(t, s, "aequitas", "race")
	require.GreaterOrEqual(t, stalled.StalledRounds, patience)
	require.Greater(t, stalled.Stuck, s.Txs/2)
	require.Zero(t, simulate(t, s, "ranked-pairs", "race").Stuck)
}

func TestEachFamilyMeetsItsOwnDefinitionAndNotTheOthers(t *testing.T) {
	s := small(40)
	s.Load, s.Txs, s.Skew = 20, 1600, 0
	voting, timestamps := simulate(t, s, "ranked-pairs", "condorcet").Violations, simulate(t, s, "median", "race").Violations
	require.Zero(t, voting.Batch)
	require.Positive(t, voting.Robust)
	require.Zero(t, timestamps.Robust)
	require.Positive(t, simulate(t, s, "median", "median-swap").Violations.Batch)
	require.True(t, voting.Permuted && timestamps.Permuted)

	random := simulate(t, s, "shuffle", "race").Violations
	require.False(t, random.Permuted)
	require.True(t, random.Batch > 0 && random.Robust > 0)
	require.True(t, simulate(t, s, "helix", "race").Violations.Permuted, "grinding shows")
}

func TestTheCountOfReversedPairsMissesNone(t *testing.T) {
	s := small(10)
	s.Load, s.Txs, s.Skew = 10, 200, 50*time.Millisecond
	r := played(t, s, "pi3", "suppression")
	var batch, fRobust int
	spans := r.spans()
	for i, b := range spans {
		for _, a := range spans[i+1:] {
			if !slices.ContainsFunc(r.where(func(Validator) bool { return true }), func(v int) bool { return a.arrivals[v] >= b.arrivals[v] }) {
				batch++
			}
			if a.median.Precedes(b.median) {
				fRobust++
			}
		}
	}
	require.Positive(t, batch)
	require.Equal(t, []int{batch, fRobust}, []int{r.violations().Batch, r.violations().Robust})
}

func TestClockSkewHurtsTimestampsAndNotVotes(t *testing.T) {
	s := small(20)
	s.Load, s.Txs = 20, 800
	inversions := func(name string, skew time.Duration) []Inversion {
		s.Skew = skew
		return simulate(t, s, name, "race").Inversions
	}
	require.Greater(t, inversions("median", 500*time.Millisecond)[3].Inverted.Count, inversions("median", 0)[3].Inverted.Count)
	require.InDelta(t, inversions("themis", 0)[3].Inverted.Count, inversions("themis", 500*time.Millisecond)[3].Inverted.Count, 2)
}

func TestFaultyNodesOnACutDecideTheOrder(t *testing.T) {
	s := Default()
	s.Load, s.Txs, s.Replicas = 1, 120, 1
	require.Zero(t, simulate(t, s, "ranked-pairs", "relay").Success.Count)
	var err error
	s.Peers, err = s.Cut(4)
	require.NoError(t, err)
	require.True(t, simulate(t, s, "ranked-pairs", "relay").Success.exceeds(simulate(t, s, "ranked-pairs", "race").Success))
	require.Greater(t, s.MessagesPerTx(), len(s.Validators)-1)
}

func TestAFloodTakesTheShortestPath(t *testing.T) {
	s := small(1)
	s.Validators, s.Latency = Numbered([]int64{1, 1, 1, 1}), netmodel.Uniform(time.Second)
	s.Validators[1].Faulty = true
	var err error
	s.Peers, err = s.ParseGraph("from,to\nnode0,node1\nnode1,node2\nnode2,node3\nnode3,node0\n")
	require.NoError(t, err)
	require.Equal(t, []time.Duration{0, time.Second, 2 * time.Second, time.Second}, s.arrivals(journey{steady: true}))
	require.Equal(t, 2*time.Second, s.arrivals(journey{steady: true, relayHold: time.Hour})[2], "round the slow relay")

	s.Peers, err = s.ParseGraph("from,to\nnode0,node1\n")
	require.NoError(t, err)
	require.ErrorContains(t, s.Validate(), `no path from "node0" to "node2"`)
}

func TestACommitteeIsCheaperAndSometimesCaptured(t *testing.T) {
	s := small(200)
	all := simulate(t, s, "ranked-pairs", "false-reports")
	s.Committee = 4
	sampled := simulate(t, s, "ranked-pairs", "false-reports")
	require.Zero(t, all.CapturedRounds)
	p, q := 2.0/9, 7.0/9
	requireRate(t, 1-q*q*q*(q+4*p), Share{sampled.CapturedRounds, sampled.Rounds}, "two or more faulty seats of four")
	require.Less(t, 2*sampled.ReportBytesPerRound, all.ReportBytesPerRound)
	require.True(t, sampled.Success.exceeds(all.Success))
}

func TestWilsonInterval(t *testing.T) {
	low, high := Share{20, 100}.Interval()
	require.InDelta(t, 0.1334, low, 1e-4)
	require.InDelta(t, 0.2888, high, 1e-4)
}
