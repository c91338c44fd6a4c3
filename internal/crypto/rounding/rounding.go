// Package rounding turns stake into a small number of whole shares.
//
// It promises two bounds, and checks both exactly over every set of validators:
// no set with half of the stake or less reaches the threshold, and every set
// with over two thirds does.
package rounding

import (
	"errors"
	"math"
	"math/bits"
)

// A Margin tightens both bounds, in thousandths of the total stake.
type Margin uint64

// MaxShares bounds the shares of one key, so that a share's index fits two bytes.
const MaxShares = math.MaxUint16

// An Allocation gives each validator its shares.
type Allocation struct {
	Shares    []int
	Threshold int
}

// Round hands out shares one at a time by Webster's method, and stops at the
// first total that meets both bounds with the margin. A validator never has
// fewer shares than a lighter one, or than an equal one that comes after it.
func Round(powers []int64, margin Margin) (Allocation, error) {
	if _, ok := totalPower(powers); !ok {
		return Allocation{}, errors.New("the total power must be positive and fit 62 bits")
	}
	shares := make([]int, len(powers))
	for total, nextTry := 1, 1; total <= MaxShares; total++ {
		shares[mostDeserving(powers, shares)]++
		if total < nextTry {
			continue
		}
		if lowest, highest := thresholds(powers, shares, margin); lowest <= highest {
			return Allocation{Shares: shares, Threshold: lowest}, nil
		}
		// Trying every total would be cubic in the number of validators. Past
		// 256 shares, stepping costs under half a percent more of them.
		nextTry = total + 1 + total/256
	}
	return Allocation{}, errors.New("no number of shares meets the bounds")
}

// Holds reports whether the allocation meets both bounds with the margin under
// these powers, one for each entry of Shares.
func (a Allocation) Holds(powers []int64, margin Margin) bool {
	if _, ok := totalPower(powers); !ok || len(powers) != len(a.Shares) {
		return false
	}
	lowest, highest := thresholds(powers, a.Shares, margin)
	return lowest <= a.Threshold && a.Threshold <= highest
}

// mostDeserving returns the first validator with the greatest power/(2·shares+1).
func mostDeserving(powers []int64, shares []int) int {
	best := 0
	for i := range powers {
		if less(uint64(powers[best]), uint64(2*shares[i]+1), uint64(powers[i]), uint64(2*shares[best]+1)) {
			best = i
		}
	}
	return best
}

// thresholds returns the range of thresholds that meet both bounds. A set has
// over two thirds exactly when those outside it have under one third.
func thresholds(powers []int64, shares []int, margin Margin) (lowest, highest int) {
	total, _ := totalPower(powers)
	cheapest := knapsack(powers, shares)
	for count, power := range cheapest {
		if power == unreachable {
			continue
		}
		if !less(total, 500+uint64(margin), power, 1000) {
			lowest = count + 1
		}
		if less(power, 3000, total, 1000+3*uint64(margin)) {
			highest = len(cheapest) - 1 - count
		}
	}
	return lowest, highest
}

const unreachable = 1 << 62

// knapsack returns, for each count of shares, the least power of a set that holds exactly that many.
func knapsack(powers []int64, shares []int) []uint64 {
	cheapest := []uint64{0}
	for i, held := range shares {
		for range held {
			cheapest = append(cheapest, unreachable)
		}
		for count := len(cheapest) - 1; held > 0 && count >= held; count-- {
			cheapest[count] = min(cheapest[count], cheapest[count-held]+uint64(powers[i]))
		}
	}
	return cheapest
}

func totalPower(powers []int64) (total uint64, ok bool) {
	for _, power := range powers {
		if total += uint64(power); power < 0 || total >= unreachable {
			return 0, false
		}
	}
	return total, total > 0
}

// less reports whether a·b < c·d, without overflow.
func less(a, b, c, d uint64) bool {
	leftHigh, leftLow := bits.Mul64(a, b)
	rightHigh, rightLow := bits.Mul64(c, d)
	return leftHigh < rightHigh || leftHigh == rightHigh && leftLow < rightLow
}
