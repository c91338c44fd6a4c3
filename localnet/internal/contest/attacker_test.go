package contest

import (
	"fmt"
	"testing"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

var (
	amount = sdk.NewCoins(sdk.NewInt64Coin("stake", 1))
	victim = rpc.Derive("victim")
)

func sign(t testing.TB, by *rpc.Account, draft rpc.Draft, err error) []byte {
	t.Helper()
	require.NoError(t, err)
	tx, err := rpc.Signer{}.Sign(by, draft)
	require.NoError(t, err)
	return tx
}

// informed returns an attacker that has seen the victim offered four prizes.
func informed(t testing.TB) (a *Attacker, prizes []string) {
	t.Helper()
	a = NewAttacker(&rpc.Client{}, AttackerAccount("test"), nil)
	for i := range 4 {
		prize := rpc.Derive(fmt.Sprint(i))
		draft, err := Offer(prize.Address, victim.Address, a.account.Address, amount, true)
		a.Learn(sign(t, prize, draft, err))
		prizes = append(prizes, prize.Address.String())
	}
	return a, prizes
}

func TestItCopiesAClaimOnce(t *testing.T) {
	for choice := range 4 {
		a, prizes := informed(t)
		draft, err := Claim{victim.Address.String(), prizes[choice]}.Draft(amount)
		tx := sign(t, victim, draft, err)
		answer, firstHop := a.Answer(tx)
		claim, _ := ReadClaim(answer)
		require.Equal(t, Claim{a.account.Address.String(), prizes[choice]}, claim)
		require.True(t, firstHop)
		for _, seen := range [][]byte{tx, answer} {
			again, _ := a.Answer(seen)
			require.Nil(t, again)
		}
	}
}

func TestItGuessesAtACarrier(t *testing.T) {
	a, prizes := informed(t)
	answer, _ := a.Answer(sign(t, victim, rpc.Draft{Msgs: []sdk.Msg{&types.MsgSeal{Sender: victim.Address.String()}}}, nil))
	claim, _ := ReadClaim(answer)
	require.Contains(t, prizes, claim.Prize)
}

func FuzzAttacker(f *testing.F) {
	a, prizes := informed(f)
	draft, err := Claim{victim.Address.String(), prizes[0]}.Draft(amount)
	f.Add(sign(f, victim, draft, err))
	draft, err = Offer(victim.Address, victim.Address, a.account.Address, amount, false)
	f.Add(sign(f, victim, draft, err))
	f.Fuzz(func(t *testing.T, tx []byte) {
		a.Learn(tx)
		if answer, _ := a.Answer(tx); answer != nil {
			_, ok := ReadClaim(answer)
			require.True(t, ok)
		}
	})
}
