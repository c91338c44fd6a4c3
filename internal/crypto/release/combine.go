package release

import (
	"slices"

	"github.com/fairorder/fairchain/internal/crypto/beacon"
	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/dkg"
)

// An Offer claims to be what a holder released for its shares, numbered from First.
type Offer struct {
	First int
	Rows  []byte
}

// A row holds one share's points, or the whole secret's.
type row []curve.G1

// Combine returns the request's proof, or false if too few offers are good.
//
// It first trusts the offers and checks only their combination. Only if that
// fails does it check them one by one against the key's commitments.
func (r *Request) Combine(offers []Offer, commitments dkg.Commitments) (proof []byte, ok bool) {
	numbers, rows := r.pick(offers, func(int, row) bool { return true })
	if len(rows) < r.key.Threshold {
		return nil, false
	}
	check := r.checker()
	whole := interpolate(numbers, rows)
	if !check(whole, r.key.Sealing, r.key.Beacon) {
		numbers, rows = r.pick(offers, func(number int, points row) bool {
			return check(points, curve.Eval1(commitments.Sealing, number), curve.Eval2(commitments.Beacon, number))
		})
		if len(rows) < r.key.Threshold {
			return nil, false
		}
		whole = interpolate(numbers, rows)
	}
	if r.signs {
		proof = curve.Encode1(whole[r.batch.Chunks()])
	}
	return append(proof, r.batch.Open(whole[:r.batch.Chunks()])...), true
}

// pick returns up to a threshold of good rows with distinct numbers. It leaves
// an offer at its first bad row, so each liar costs one check.
func (r *Request) pick(offers []Offer, good func(number int, points row) bool) (numbers []int, rows []row) {
	size := r.RowBytes()
	for _, offer := range offers {
		for i := 0; offer.First > 0 && size > 0 && (i+1)*size <= len(offer.Rows) && len(rows) < r.key.Threshold; i++ {
			if slices.Contains(numbers, offer.First+i) {
				continue
			}
			points, ok := decodeRow(offer.Rows[i*size:][:size])
			if !ok || !good(offer.First+i, points) {
				break
			}
			numbers, rows = append(numbers, offer.First+i), append(rows, points)
		}
	}
	return numbers, rows
}

func decodeRow(b []byte) (row, bool) {
	points := make(row, len(b)/curve.G1Bytes)
	bad := make([]bool, len(points))
	curve.Parallel(len(points), func(i int) {
		var err error
		points[i], err = curve.Decode1(b[i*curve.G1Bytes:][:curve.G1Bytes])
		bad[i] = err != nil
	})
	return points, !slices.Contains(bad, true)
}

func interpolate(numbers []int, rows []row) row {
	weights := curve.Lagrange(numbers)
	whole := make(row, len(rows[0]))
	curve.Parallel(len(whole), func(column int) {
		points := make([]curve.G1, len(rows))
		for i := range rows {
			points[i] = rows[i][column]
		}
		whole[column] = curve.Combine1(weights, points)
	})
	return whole
}

// checker returns a test of whether a row comes from the secrets behind two
// public points. It folds all chunks into one equation.
func (r *Request) checker() func(points row, sealingKey curve.G1, beaconKey curve.G2) bool {
	twins, base := r.batch.Twins(), beacon.Base(r.round)
	return func(points row, sealingKey curve.G1, beaconKey curve.G2) bool {
		if r.signs && !curve.SamePairing(points[len(twins)], curve.Gen2, base, beaconKey) {
			return false
		}
		if len(twins) == 0 {
			return true
		}
		parts := [][]byte{curve.Encode1(sealingKey)}
		for i, twin := range twins {
			parts = append(parts, curve.Encode1(points[i]), curve.Encode2(twin))
		}
		weights := curve.Coefficients(len(twins), "release/chunks", parts...)
		return curve.SamePairing(curve.Combine1(weights, points[:len(twins)]), curve.Gen2, sealingKey, curve.Combine2(weights, twins))
	}
}
