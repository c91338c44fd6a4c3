package auction

import (
	"cmp"
	"slices"
)

// clearing finds the one price at which the most lots trade, and what each order gets.
// Better limits are filled first, and equal ones in the batch's order.
func clearing(orders []MsgOrder) (price uint64, fills []uint64) {
	var buys, sells []int
	for i, order := range orders {
		if order.Buy {
			buys = append(buys, i)
		} else {
			sells = append(sells, i)
		}
	}
	slices.SortStableFunc(buys, func(a, b int) int { return cmp.Compare(orders[b].Limit, orders[a].Limit) })
	slices.SortStableFunc(sells, func(a, b int) int { return cmp.Compare(orders[a].Limit, orders[b].Limit) })

	fills = make([]uint64, len(orders))
	left := func(i int) uint64 { return uint64(orders[i].Lots) - fills[i] }
	for len(buys) > 0 && len(sells) > 0 && orders[buys[0]].Limit >= orders[sells[0]].Limit {
		buy, sell := buys[0], sells[0]
		lots := min(left(buy), left(sell))
		fills[buy], fills[sell] = fills[buy]+lots, fills[sell]+lots
		// The last pair that crosses has the tightest limits, so its middle suits all.
		price = (uint64(orders[buy].Limit) + uint64(orders[sell].Limit)) / 2
		if left(buy) == 0 {
			buys = buys[1:]
		}
		if left(sell) == 0 {
			sells = sells[1:]
		}
	}
	return price, fills
}
