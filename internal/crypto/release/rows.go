package release

import (
	"slices"

	"github.com/fairorder/fairchain/internal/crypto/beacon"
	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// A row holds one share's points, or the whole secret's.
type row []curve.G1

// count returns how many rows an offer has, or zero if it is malformed.
func (r *Request) count(offer Offer) int {
	size := r.RowBytes()
	if offer.First < 1 || size == 0 || len(offer.Rows)%size != 0 {
		return 0
	}
	return len(offer.Rows) / size
}

func (r *Request) decode(offer Offer) ([]row, bool) {
	if r.count(offer) == 0 {
		return nil, false
	}
	points, ok := decodeRow(offer.Rows)
	return slices.Collect(slices.Chunk(points, r.RowBytes()/curve.G1Bytes)), ok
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

// weigh returns the sum of each weight times its row.
func weigh(weights []curve.Scalar, rows []row) row {
	sum := make(row, len(rows[0]))
	curve.Parallel(len(sum), func(column int) {
		points := make([]curve.G1, len(rows))
		for i := range rows {
			points[i] = rows[i][column]
		}
		sum[column] = curve.Combine1(weights, points)
	})
	return sum
}

// A checker tests whether a row comes from the secrets behind two public points.
type checker func(points row, sealingKey curve.G1, beaconKey curve.G2) bool

// checker folds all chunks into one equation.
func (r *Request) checker() checker {
	twins, base := r.batch.Twins(), beacon.Base(r.round)
	tables, encoded := make([]*curve.Table2, len(twins)), make([][]byte, len(twins))
	for i, twin := range twins {
		tables[i], encoded[i] = curve.NewTable2(twin, r.key.Threshold), curve.Encode2(twin)
	}
	digest := curve.Hash("release/twins", encoded...)
	return func(points row, sealingKey curve.G1, beaconKey curve.G2) bool {
		if r.signs && !curve.SamePairing(points[len(twins)], curve.Gen2, base, beaconKey) {
			return false
		}
		if len(twins) == 0 {
			return true
		}
		parts := [][]byte{curve.Encode1(sealingKey), digest}
		for _, p := range points {
			parts = append(parts, curve.Encode1(p))
		}
		weights := curve.Coefficients(len(twins), "release/chunks", parts...)
		return curve.SamePairing(curve.Combine1(weights, points[:len(twins)]), curve.Gen2, sealingKey, curve.Sum2(weights, tables...))
	}
}
