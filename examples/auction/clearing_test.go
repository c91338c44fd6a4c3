package auction

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
)

func TestClearingKeepsLimitsAndCoinsAndTradesTheMost(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 2000 {
		top := []uint32{8, math.MaxUint32}[round%2]
		orders := make([]MsgOrder, random.IntN(9))
		for i := range orders {
			orders[i] = MsgOrder{Buy: random.IntN(2) == 0, Lots: 1 + random.Uint32N(top), Limit: 1 + random.Uint32N(top)}
		}
		price, fills := clearing(orders)
		var in, out sdk.Coins
		var filled, most uint64
		for i, order := range orders {
			in, out, filled = in.Add(owed(order, 0, 0)...), out.Add(owed(order, fills[i], price)...), filled+fills[i]
			require.LessOrEqual(t, fills[i], uint64(order.Lots))
			require.True(t, fills[i] == 0 || accepts(order, price), "%v at %d", order, price)
			most = max(most, volumeAt(orders, uint64(order.Limit)))
		}
		require.Equal(t, in.String(), out.String())
		require.Equal(t, 2*most, filled, "%v", orders)
	}
}

func accepts(order MsgOrder, price uint64) bool {
	return order.Buy && price <= uint64(order.Limit) || !order.Buy && price >= uint64(order.Limit)
}

func volumeAt(orders []MsgOrder, price uint64) uint64 {
	lots := map[bool]uint64{}
	for _, order := range orders {
		if accepts(order, price) {
			lots[order.Buy] += uint64(order.Lots)
		}
	}
	return min(lots[true], lots[false])
}
