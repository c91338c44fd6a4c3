package race

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

func TestClassify(t *testing.T) {
	early := Stamps{VictimMs: 10, AnswerMs: 20}
	for other, want := range map[Stamps]Arrival{
		{VictimMs: 19, AnswerMs: 30}: Covered,
		{VictimMs: 20, AnswerMs: 30}: Tied,
		{VictimMs: 21, AnswerMs: 30}: Overtaken, // though each node saw the victim first
		{VictimMs: 11, AnswerMs: 9}:  Overtaken,
		{VictimMs: 12, CutoffMs: 12}: Covered,
		{VictimMs: 8, CutoffMs: 9}:   Unknown,
		{CutoffMs: 25}:               Overtaken,
		{CutoffMs: 15}:               Unknown,
		{}:                           Unknown,
	} {
		require.Equal(t, want, classify([]Stamps{early, other}), "%+v", other)
	}
}

func TestACutoffSaysNothingOfWhatABlockHasTaken(t *testing.T) {
	victim, answer := rpc.Hash{1}, rpc.Hash{2}
	reports := []rpc.Report{
		{Height: 4, CutoffMs: 5},
		{Height: 6, CutoffMs: 99, Stamps: map[rpc.Hash]int64{victim: 50}},
	}
	require.Equal(t, Unknown, classify([]Stamps{stamps(reports, victim, answer, 5)}))
	require.Equal(t, Covered, classify([]Stamps{stamps(reports, victim, answer, 6)}))
}

func TestACoveredWinIsAnError(t *testing.T) {
	r := Result{ByArrival: map[Arrival]*Tally{Covered: {}, Overtaken: {}}}
	r.add(Race{Winner: "attacker", Arrival: Overtaken})
	r.add(Race{Winner: "victim", Arrival: Covered})
	require.NoError(t, r.Err())
	r.add(Race{Winner: "attacker", Arrival: Covered})
	require.ErrorContains(t, r.Err(), "G2")
}
