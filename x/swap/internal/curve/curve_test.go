package curve

import (
	"flag"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// The property tests run from a fixed seed, unless -rapid.seed gives another.
func TestMain(m *testing.M) {
	if flag.Set("rapid.seed", "1") != nil || flag.Set("rapid.checks", "3000") != nil {
		panic("rapid's flags have changed")
	}
	m.Run()
}

var one = big.NewInt(1)

// amount is tiny as often as it is large, since rounding shows in the tiny ones.
func amount(t *rapid.T, mostBits int) *big.Int {
	bits := rapid.SampledFrom([]int{2, 4, 12, 40, 100, mostBits}).Draw(t, "bits")
	n := new(big.Int).SetBytes(rapid.SliceOfN(rapid.Byte(), 32, 32).Draw(t, "bytes"))
	if n.Rsh(n, uint(MaxBits-bits)).Sign() == 0 {
		return one
	}
	return n
}

func pair(t *rapid.T, bits int) Pair { return Pair{amount(t, bits), amount(t, bits)} }
func pool(t *rapid.T, bits int) Pool { return Pool{Reserves: pair(t, bits), Shares: amount(t, bits)} }
func side(t *rapid.T) int            { return rapid.IntRange(0, 1).Draw(t, "side") }
func (p Pool) k() *big.Int           { return mul(p.Reserves[0], p.Reserves[1]) }

func atMost(t *rapid.T, a, b *big.Int) {
	t.Helper()
	require.LessOrEqual(t, a.Cmp(b), 0, "%s is over %s", a, b)
}

func TestAKnownSwap(t *testing.T) {
	p, err := New(Pair{big.NewInt(1_000_000), big.NewInt(4_000_000)})
	require.NoError(t, err)
	require.EqualValues(t, 2_000_000, p.Shares.Int64())
	_, out, err := p.Swap(0, big.NewInt(10_000))
	require.NoError(t, err)
	require.EqualValues(t, 39_486, out.Int64()) // 4,000,000 × 9,970 / 1,009,970
}

// The product rises, and one unit more would make it fall once the fee is set aside.
func TestASwapGivesTheMostThatKeepsTheProduct(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, i, in := pool(t, 200), side(t), amount(t, 200)
		after, out, err := p.Swap(i, in)
		if err != nil {
			require.ErrorIs(t, err, ErrTooSmall)
		} else {
			require.Positive(t, after.k().Cmp(p.k()))
		}
		lessFee := add(mul(p.Reserves[i], big.NewInt(1000)), mul(in, big.NewInt(997)))
		left, k := sub(p.Reserves[1-i], out), mul(p.k(), big.NewInt(1000))
		atMost(t, k, mul(lessFee, left))
		require.Positive(t, k.Cmp(mul(lessFee, sub(left, one))))
	})
}

func TestNoRoundTripGains(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, i, in := pool(t, 120), side(t), amount(t, 120)
		if there, out, err := p.Swap(i, in); err == nil {
			_, back, _ := there.Swap(1-i, out)
			require.Negative(t, back.Cmp(in))
		}
		most := pair(t, 120)
		if there, paid, shares, err := p.Deposit(most); err == nil {
			_, back, _ := there.Withdraw(shares)
			for i := range paid {
				atMost(t, paid[i], most[i])
				atMost(t, back[i], paid[i])
			}
		}
	})
}

// step does something at random, and gives the pool unchanged if that is refused.
func step(t *rapid.T, p Pool) Pool {
	var after Pool
	var err error
	switch rapid.IntRange(0, 2).Draw(t, "action") {
	case 0:
		after, _, err = p.Swap(side(t), amount(t, MaxBits))
	case 1:
		after, _, _, err = p.Deposit(pair(t, MaxBits))
	default:
		after, _, err = p.Withdraw(amount(t, MaxBits))
	}
	if err != nil || after.Shares.Sign() == 0 {
		return p
	}
	return after
}

func TestAShareNeverLosesValueAndNothingOverflows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := pool(t, MaxBits)
		for range 5 {
			after := step(t, p)
			require.NoError(t, check(after.Reserves[0], after.Reserves[1], after.Shares))
			atMost(t, mul(p.k(), mul(after.Shares, after.Shares)), mul(after.k(), mul(p.Shares, p.Shares)))
			p = after
		}
	})
}

// However dear the first depositor has made a share, it takes nothing from the next.
func TestDearSharesGainTheFirstDepositorNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := Pool{Reserves: pair(t, 120), Shares: big.NewInt(rapid.Int64Range(1, 3).Draw(t, "shares"))}
		joined, paid, shares, err := p.Deposit(pair(t, 120))
		if err != nil {
			require.ErrorIs(t, err, ErrTooSmall)
			return
		}
		left, first, err := joined.Withdraw(p.Shares)
		require.NoError(t, err)
		closed, second, err := left.Withdraw(shares)
		require.NoError(t, err)
		for i := range first {
			atMost(t, first[i], p.Reserves[i])
			atMost(t, paid[i], second[i])
			require.Zero(t, closed.Reserves[i].Sign())
		}
	})
}

func TestAmountsOutOfRangeAreErrors(t *testing.T) {
	most := sub(new(big.Int).Lsh(one, MaxBits), one)
	p := Pool{Reserves: Pair{one, big.NewInt(9)}, Shares: most}
	for in, want := range map[*big.Int]error{most: ErrTooLarge, new(big.Int): ErrTooSmall, big.NewInt(-9): ErrTooSmall} {
		_, _, err := p.Swap(0, in)
		require.ErrorIs(t, err, want)
		_, _, _, err = p.Deposit(Pair{in, in})
		require.ErrorIs(t, err, want)
		_, _, err = Pool{Reserves: p.Reserves, Shares: one}.Withdraw(in)
		require.ErrorIs(t, err, want)
	}
}
