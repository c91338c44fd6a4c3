package protocol

import (
	"fmt"
	"math/big"
	"strconv"
)

// Params configure a protocol. Each reads only those that it has.
type Params struct {
	// TotalPower is the papers' n.
	TotalPower int64
	// MaxFaulty is their f, in power. A negative one means the most that the
	// protocol tolerates.
	MaxFaulty int64
	// Gamma is the share that must have received a pair in one order, over 1/2.
	Gamma float64
	// Kappa is Quick's margin, in power.
	Kappa int64
	// ToleranceMs is how far a stamp may be from its prediction.
	ToleranceMs int64
	// BlockTxs is the size of a Helix block.
	BlockTxs int
}

// quorum is n−f.
func (p Params) quorum() int64 { return p.TotalPower - p.MaxFaulty }

// GammaPower is ⌈γn⌉.
func (p Params) GammaPower() int64 {
	return ceiling(p.gammaTimesTotal())
}

// gammaTimesTotal is exact for the decimal that the user wrote: as floats,
// 0.55 × 100 is over 55.
func (p Params) gammaTimesTotal() *big.Rat {
	gamma, _ := new(big.Rat).SetString(strconv.FormatFloat(p.Gamma, 'f', -1, 64))
	return gamma.Mul(gamma, big.NewRat(p.TotalPower, 1))
}

func ceiling(r *big.Rat) int64 {
	negated := new(big.Int).Neg(r.Num())
	return -negated.Div(negated, r.Denom()).Int64()
}

// Resolve checks the parameters against the protocol's bound, and fills in MaxFaulty.
func (s Spec) Resolve(p Params) (Params, error) {
	if !(p.Gamma > 0.5 && p.Gamma <= 1) {
		return p, fmt.Errorf("--gamma is %v: give a share over 0.5 and at most 1", p.Gamma)
	}
	if p.Kappa < 0 || p.Kappa > p.TotalPower {
		return p, fmt.Errorf("--kappa is %d: give 0 to the total power, %d", p.Kappa, p.TotalPower)
	}
	most, bound := (p.TotalPower-1)/3, "n > 3f"
	if s.HasGamma {
		limit := p.gammaTimesTotal()
		limit.Add(limit, limit).Sub(limit, big.NewRat(p.TotalPower, 1)).Quo(limit, big.NewRat(4, 1))
		most, bound = ceiling(limit)-1, "n > 4f/(2γ−1)"
	}
	switch {
	case p.MaxFaulty < 0, !s.HasMaxFaulty:
		p.MaxFaulty = most
	case p.MaxFaulty > most:
		return p, fmt.Errorf("%s needs %s, so with a total power of %d --max-faulty can be %d at most", s.Name, bound, p.TotalPower, most)
	}
	return p, nil
}

// Quorum is the least power of reports that a round may be decided on.
func (s Spec) Quorum(p Params) int64 {
	if s.needsEveryReport {
		return p.TotalPower
	}
	return p.quorum()
}
