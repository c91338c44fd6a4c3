package sealing

import (
	"sync"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// maxPreparedKeys bounds the keys whose tables a process keeps, at 2 MB each.
const maxPreparedKeys = 8

var (
	// offsetPoint is the scheme's g′, whose logarithm nobody knows.
	offsetPoint = curve.HashToG1(curve.TagPrefix+"seal/offset", nil)
	offsetTable = sync.OnceValue(func() *curve.Table1 { return curve.NewFixedTable1(offsetPoint) })

	prepared, _ = lru.New[curve.G1, *keyTables](maxPreparedKeys) // It fails only for a size of zero.
)

// keyTables multiply a sealing key pk, and raise e(pk, G₂). They follow from pk
// alone, and are built when first used.
type keyTables struct {
	point     curve.G1
	multiples func() *curve.Table1
	powers    func() *curve.PowerTable
}

func tablesOf(key curve.G1) *keyTables {
	t, ok := prepared.Get(key)
	if !ok {
		t = &keyTables{
			point:     key,
			multiples: sync.OnceValue(func() *curve.Table1 { return curve.NewFixedTable1(key) }),
			powers:    sync.OnceValue(func() *curve.PowerTable { return curve.NewPowerTable(curve.Pair(key, curve.Gen2)) }),
		}
		prepared.Add(key, t)
	}
	return t
}

// base returns P = g′ + x·pk, of which C is a multiple.
func (t *keyTables) base(x curve.Scalar) curve.G1 {
	return curve.Add1(offsetPoint, times(x, t.multiples()))
}

// timesBase returns s·P.
func (t *keyTables) timesBase(s, x curve.Scalar) curve.G1 {
	return curve.Sum1([]curve.Scalar{s, *x.Mul(&x, &s)}, offsetTable(), t.multiples())
}

// shared returns S = e(k·pk, k·G₂).
func (t *keyTables) shared(k curve.Scalar) curve.GT { return t.powers().Exp(*k.Square(&k)) }

func times(s curve.Scalar, table *curve.Table1) curve.G1 { return curve.Sum1([]curve.Scalar{s}, table) }
