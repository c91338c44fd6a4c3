// Package curve is the arithmetic of a constant-product pool, in whole numbers.
//
// Every result is rounded in the pool's favour, by less than one unit, so what a
// share is worth never falls. No function changes its arguments.
package curve

import (
	"errors"
	"math/big"
)

// MaxBits bounds every amount, as the SDK bounds a coin's.
const MaxBits = 256

// A swap trades on feeKept of each feeWhole that it is paid.
const feeKept, feeWhole = 997, 1000

// Why an amount is refused.
var (
	ErrTooSmall = errors.New("the amount is too small to get anything")
	ErrTooLarge = errors.New("the amount is too large for this pool")
)

// Pair holds an amount of each of a pool's coins.
type Pair [2]*big.Int

// Pool has positive reserves and shares, or none of either once it is closed.
type Pool struct {
	Reserves Pair
	Shares   *big.Int
}

// New opens a pool. Its shares are the geometric mean of its reserves.
func New(reserves Pair) (Pool, error) {
	if err := check(reserves[:]...); err != nil {
		return Pool{}, err
	}
	product := mul(reserves[0], reserves[1])
	return Pool{Reserves: reserves, Shares: product.Sqrt(product)}, nil
}

// Swap sells an amount of the coin at index side, 0 or 1, for the other.
func (p Pool) Swap(side int, in *big.Int) (after Pool, out *big.Int, err error) {
	if err := check(in); err != nil {
		return p, nil, err
	}
	traded := mul(in, big.NewInt(feeKept))
	out = floor(mul(traded, p.Reserves[1-side]), add(mul(p.Reserves[side], big.NewInt(feeWhole)), traded))
	after.Shares = p.Shares
	after.Reserves[side], after.Reserves[1-side] = add(p.Reserves[side], in), sub(p.Reserves[1-side], out)
	return after, out, check(after.Reserves[side], out)
}

// Deposit buys as many shares as most covers, and charges only for those. That
// is why a first depositor gains nothing by making a share dear: the usual
// design takes the whole deposit, and keeps what is left of a share.
func (p Pool) Deposit(most Pair) (after Pool, paid Pair, shares *big.Int, err error) {
	if err := check(most[:]...); err != nil {
		return p, paid, nil, err
	}
	for i, reserve := range p.Reserves {
		if covered := floor(mul(most[i], p.Shares), reserve); shares == nil || covered.Cmp(shares) < 0 {
			shares = covered
		}
	}
	for i, reserve := range p.Reserves {
		paid[i] = ceil(mul(shares, reserve), p.Shares)
		after.Reserves[i] = add(reserve, paid[i])
	}
	after.Shares = add(p.Shares, shares)
	return after, paid, shares, check(shares, after.Shares, after.Reserves[0], after.Reserves[1])
}

// Withdraw gives shares their part of each reserve. The last share takes all.
func (p Pool) Withdraw(shares *big.Int) (after Pool, out Pair, err error) {
	if shares.Cmp(p.Shares) > 0 {
		return p, out, ErrTooLarge
	}
	for i, reserve := range p.Reserves {
		out[i] = floor(mul(shares, reserve), p.Shares)
		after.Reserves[i] = sub(reserve, out[i])
	}
	after.Shares = sub(p.Shares, shares)
	if out[0].Sign() <= 0 && out[1].Sign() <= 0 {
		return p, out, ErrTooSmall
	}
	return after, out, nil
}

func check(amounts ...*big.Int) error {
	for _, amount := range amounts {
		if amount.Sign() <= 0 {
			return ErrTooSmall
		}
		if amount.BitLen() > MaxBits {
			return ErrTooLarge
		}
	}
	return nil
}

func add(a, b *big.Int) *big.Int   { return new(big.Int).Add(a, b) }
func sub(a, b *big.Int) *big.Int   { return new(big.Int).Sub(a, b) }
func mul(a, b *big.Int) *big.Int   { return new(big.Int).Mul(a, b) }
func floor(a, b *big.Int) *big.Int { return new(big.Int).Div(a, b) }
func ceil(a, b *big.Int) *big.Int  { return floor(add(a, sub(b, big.NewInt(1))), b) }
