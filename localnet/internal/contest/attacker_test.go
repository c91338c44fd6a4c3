package contest

import (
	"testing"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/types"
	swaptypes "github.com/fairorder/fairchain/x/swap/types"
)

var victim = rpc.Derive("victim")

func sign(t testing.TB, msg sdk.Msg) []byte {
	t.Helper()
	tx, err := rpc.Signer{}.Sign(victim, rpc.Draft{Msgs: []sdk.Msg{msg}})
	require.NoError(t, err)
	return tx
}

func sell(t testing.TB, denom string) []byte {
	t.Helper()
	return sign(t, &swaptypes.MsgSwap{Sender: victim.Address.String(), PoolId: 1, CoinIn: sdk.NewInt64Coin(denom, 1)})
}

func spend(t testing.TB, prize string) []byte {
	t.Helper()
	msg, err := Claim{Player: victim.Address.String(), Prize: prize}.Spend(nil)
	require.NoError(t, err)
	return sign(t, msg)
}

func carrier(t testing.TB) []byte {
	t.Helper()
	return sign(t, &types.MsgSeal{Sender: victim.Address.String()})
}

// prepared returns an attacker with two seats, which it learnt of one at a time.
func prepared(attack Attack) *Attacker {
	a := NewAttacker(nil, nil)
	plan := Plan{Victim: victim.Address.String(), Attack: attack, Guess: Side(1, "iron")}
	plan.Moves = []Move{{Prize: Side(1, "gold"), Tx: []byte("gold")}, {Prize: Side(1, "iron"), Tx: []byte("iron")}, {Tx: []byte("idle0")}}
	a.Learn(plan)
	plan.Moves = []Move{{Seat: 1, Prize: "chest", Tx: []byte("chest")}, {Seat: 1, Tx: []byte("idle1")}, {Seat: 1, Tx: []byte("idle2")}}
	a.Learn(plan)
	return a
}

func made(plan Plan) (txs []string) {
	for _, move := range plan.Moves {
		txs = append(txs, string(move.Tx))
	}
	return txs
}

func TestItCopiesWhatItReadsAndGuessesAtTheRest(t *testing.T) {
	for tx, want := range map[string][]string{
		string(sell(t, "gold")):   {"gold", "idle1"},
		string(spend(t, "chest")): {"chest", "idle0"},
		string(sell(t, "lead")):   {"idle0", "idle1"},
		string(carrier(t)):        {"iron", "idle1"},
	} {
		a := prepared(LateChoice)
		require.Equal(t, want, made(a.React([]byte(tx))))
		require.Empty(t, made(a.React([]byte(tx))), "it reacts once")
		require.True(t, a.Planted(rpc.HashOf([]byte("idle2"))))
	}
}

func TestTheOpenerCutsBeforeTheMoveThatSuits(t *testing.T) {
	cut := func(a *Attacker, denom string) int {
		return a.Cut([][]byte{[]byte("other"), []byte("gold"), []byte("iron"), sell(t, denom)})
	}
	for denom, want := range map[string]int{"gold": 1, "iron": 2, "lead": 4} {
		a := prepared(Opener)
		require.Empty(t, made(a.React(carrier(t))))
		require.Equal(t, want, cut(a, denom))
	}
	require.Equal(t, 4, cut(prepared(Answer), "gold"))
}

func FuzzAttacker(f *testing.F) {
	f.Add(sell(f, "gold"))
	f.Add(spend(f, "chest"))
	f.Add(carrier(f))
	f.Fuzz(func(t *testing.T, tx []byte) {
		prepared(Opener).Cut([][]byte{tx})
		require.Contains(t, []int{0, 2}, len(prepared(LateChoice).React(tx).Moves), "one move for each seat, or none")
	})
}
