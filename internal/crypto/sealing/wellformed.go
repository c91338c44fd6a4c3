package sealing

import (
	"slices"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// Under scheme 2 the proof covers only A. Whether B and C are the same multiple of
// their bases is for anyone to see, by e(A, G₂) = e(G₁, B) and e(C, G₂) = e(P, B),
// and a whole batch's equations cost little more than one's.

// checkHeaders settles each of scheme 2's headers as well formed or malformed.
func (t *keyTables) checkHeaders(headers []*header) {
	if len(headers) == 0 {
		return
	}
	// Making shares, checking a peer's and checking a proof all start here, often at once.
	headers[0].checking.Lock()
	defer headers[0].checking.Unlock()
	var all suspects
	fixed := [][]byte{curve.Encode1(t.point)}
	for _, h := range headers {
		if h.checked.Load() == nil {
			all, fixed = append(all, suspect{header: h}), append(fixed, h.bytes)
		}
	}
	weights := curve.Coefficients(len(all)+1, "seal/headers", fixed...)
	for i := range all {
		all[i].weight = weights[i]
	}
	all = all.keep(func(s *suspect) (ok bool) {
		s.points, ok = s.header.onCurve()
		s.x = position(s.header.a())
		return ok
	})
	if len(all) == 0 {
		return
	}
	e := equations{key: t.point, mix: weights[len(weights)-1]}
	sums, inSubgroups := all.sum(true)
	if !inSubgroups {
		all = all.keep(func(s *suspect) bool { return s.points.b.IsInSubGroup() && s.points.c.IsInSubGroup() })
		sums, _ = all.sum(false)
	}
	e.sift(all, e.residue(sums))
}

type suspect struct {
	header    *header
	points    points
	x, weight curve.Scalar
}

type suspects []suspect

// keep settles those that fail a test as malformed, and returns the rest.
func (all suspects) keep(test func(*suspect) bool) suspects {
	curve.Parallel(len(all), func(i int) {
		if !test(&all[i]) {
			all[i].header.checked.Store(malformed)
			all[i].header = nil
		}
	})
	return slices.DeleteFunc(all, func(s suspect) bool { return s.header == nil })
}

// weighted holds the weighted sums of A, B, C and x·B.
type weighted struct {
	points
	xb curve.G2
}

// sum can check the subgroups of B and C on its way.
func (all suspects) sum(check bool) (sums weighted, inSubgroups bool) {
	n := len(all)
	weights, timesX := make([]curve.Scalar, n), make([]curve.Scalar, n)
	as, bs, cs := make([]curve.G1, n), make([]curve.G2, n), make([]curve.G1, n)
	for i, s := range all {
		weights[i], as[i], bs[i], cs[i] = s.weight, s.points.a, s.points.b, s.points.c
		timesX[i].Mul(&s.weight, &s.x)
	}
	okB, okC := true, true
	ofB, ofC := func() { sums.b = curve.Combine2(weights, bs) }, func() { sums.c = curve.Combine1(weights, cs) }
	if check {
		ofB, ofC = func() { sums.b, okB = curve.CombineChecked2(weights, bs) }, func() { sums.c, okC = curve.CombineChecked1(weights, cs) }
	}
	tasks := []func(){ofB, ofC}
	curve.Parallel(len(tasks), func(i int) { tasks[i]() })
	if !okB || !okC {
		return sums, false
	}
	tasks = []func(){func() { sums.xb = curve.Combine2(timesX, bs) }, func() { sums.a = curve.Combine1(weights, as) }}
	curve.Parallel(len(tasks), func(i int) { tasks[i]() })
	return sums, true
}

// equations are the two for each header, mixed into one.
type equations struct {
	key curve.G1
	mix curve.Scalar
}

// residue is e(mix·G₁ + g′, ΣB)·e(pk, Σx·B)/e(mix·ΣA + ΣC, G₂), which is one if all are well formed.
func (e equations) residue(sums weighted) curve.GT {
	left := curve.Add1(curve.Mul1(e.mix, sums.a), sums.c)
	return curve.PairAll(
		[]curve.G1{curve.Add1(times(e.mix, curve.GenTable1()), offsetPoint), e.key, *left.Neg(&left)},
		[]curve.G2{sums.b, sums.xb, curve.Gen2})
}

// sift finds the malformed by halving. One half's residue gives the other's, so it
// takes at most one product of pairings for each header, however many are malformed.
func (e equations) sift(all suspects, residue curve.GT) {
	switch {
	case residue.IsOne():
		for _, s := range all {
			s.header.checked.Store(new(s.points))
		}
	case len(all) == 1:
		all[0].header.checked.Store(malformed)
	default:
		halves := []suspects{all[:len(all)/2], all[len(all)/2:]}
		sums, _ := halves[0].sum(false)
		residues := []curve.GT{e.residue(sums), {}}
		residues[1].Conjugate(&residues[0]).Mul(&residues[1], &residue)
		curve.Parallel(len(halves), func(i int) { e.sift(halves[i], residues[i]) })
	}
}
