package release

import (
	"sync"

	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/dkg"
)

// PublicShares are a key's shares times the generators. Each is worked out from
// the commitments once, so callers must offer no number beyond the key's last.
// They are safe for concurrent use.
type PublicShares struct {
	dkg.Commitments
	in1, in2 sync.Map
}

// NewPublicShares takes a key's commitments, which must not change afterwards.
func NewPublicShares(commitments dkg.Commitments) *PublicShares {
	return &PublicShares{Commitments: commitments}
}

func (p *PublicShares) sealing(number int) curve.G1 {
	return evalOnce(&p.in1, curve.Eval1, p.Sealing, number)
}

func (p *PublicShares) beacon(number int) curve.G2 {
	return evalOnce(&p.in2, curve.Eval2, p.Beacon, number)
}

func evalOnce[P any](known *sync.Map, eval func([]P, int) P, commitments []P, number int) P {
	stored, _ := known.Load(number)
	point, ok := stored.(P)
	if !ok {
		point = eval(commitments, number)
		known.Store(number, point)
	}
	return point
}
