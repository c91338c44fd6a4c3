package curve

import (
	"slices"

	"github.com/consensys/gnark-crypto/ecc"
)

// The sums here have up to a few hundred terms, and opening a chunk takes many
// sums of the same points. gnark-crypto's bucket method is made for thousands of
// terms and keeps nothing between calls, so we use Straus's method: a table of
// each point's multiples, and one chain of doublings for the whole sum.

// Sum1 returns the sum of each scalar times its table's point, in variable time.
func Sum1(scalars []Scalar, tables ...*Table1) G1 { return group1.sum(scalars, tables) }

// Sum2 returns the sum of each scalar times its table's point, in variable time.
func Sum2(scalars []Scalar, tables ...*Table2) G2 { return group2.sum(scalars, tables) }

// Combine1 returns the sum of each weight times its point. The lengths must agree.
func Combine1(weights []Scalar, points []G1) G1 { return group1.combine(weights, points) }

// Combine2 returns the sum of each weight times its point. The lengths must agree.
func Combine2(weights []Scalar, points []G2) G2 { return group2.combine(weights, points) }

// Total1 returns the sum of the points.
func Total1(points []G1) G1 { return group1.total(points) }

// Total2 returns the sum of the points.
func Total2(points []G2) G2 { return group2.total(points) }

const (
	// minPairs is how many additions it takes for sharing an inversion to pay.
	minPairs = 16
	// maxTables is where the bucket method takes over.
	maxTables = 128
)

// A workspace holds, for each power of two, the points to be multiplied by it.
type workspace[F any] struct {
	byBit            [maxPartBits][]point[F]
	slopes, products []F
	rise, x          F
}

func (*group[F, J, A, PF, PJ, PA]) total(points []A) A {
	total := PJ(new(J))
	for i := range points {
		total.AddMixed(&points[i])
	}
	return *PA(new(A)).FromJacobian(total)
}

func (g *group[F, J, A, PF, PJ, PA]) combine(weights []Scalar, points []A) A {
	if len(points) > maxTables {
		total, err := PA(new(A)).MultiExp(points, weights, ecc.MultiExpConfig{NbTasks: 1})
		must(err)
		return *total
	}
	tables := make([]*table[F], len(points))
	for i, p := range points {
		tables[i] = g.table(p, 1)
	}
	return g.sum(weights, tables)
}

func (g *group[F, J, A, PF, PJ, PA]) sum(scalars []Scalar, tables []*table[F]) A {
	w, ok := g.spare.Get().(*workspace[F])
	if !ok {
		w = new(workspace[F])
	}
	for i, t := range tables {
		g.spread(w, scalars[i], t)
	}
	for more := true; more; {
		more = g.addPairs(w)
	}
	total, p, begun := PJ(new(J)), PA(new(A)), false
	for bit := maxPartBits - 1; bit >= 0; bit-- {
		if begun {
			total.DoubleAssign()
		}
		for _, next := range w.byBit[bit] {
			*p, begun = A(next), true
			total.AddMixed(p)
		}
		w.byBit[bit] = w.byBit[bit][:0]
	}
	g.spare.Put(w)
	return *p.FromJacobian(total)
}

// spread puts the table's entry for each of s's digits in the workspace.
func (g *group[F, J, A, PF, PJ, PA]) spread(w *workspace[F], s Scalar, t *table[F]) {
	put := func(bit int, p *point[F], negative bool) {
		w.byBit[bit] = append(w.byBit[bit], *p)
		if last := &w.byBit[bit][len(w.byBit[bit])-1]; negative {
			PF(&last.Y).Neg(&last.Y)
		}
	}
	if t.windowBits == 0 {
		digits := signedBytes(s)
		for i, row := range t.rows {
			if digit := digits[i]; digit != 0 {
				put(0, &row[max(digit, -digit)-1], digit < 0)
			}
		}
		return
	}
	parts := split(s, g.parts)
	for i, row := range t.rows {
		parts[i].digits(t.windowBits, func(bit, digit int) { put(bit, &row[max(digit, -digit)/2], digit < 0) })
	}
}

// addPairs adds neighbours in affine form, which costs half as much once they
// share an inversion. It reports whether there were enough of them. The formula
// fails for equal or opposite points, so those are left to the library.
func (g *group[F, J, A, PF, PJ, PA]) addPairs(w *workspace[F]) bool {
	w.slopes = w.slopes[:0]
	for _, points := range &w.byBit {
		for i := 0; i+1 < len(points); i += 2 {
			if p, q := &points[i], &points[i+1]; !PF(&p.X).Equal(&q.X) {
				w.slopes = append(w.slopes, *PF(&w.x).Sub(&q.X, &p.X))
			}
		}
	}
	if len(w.slopes) < minPairs {
		return false
	}
	w.products = slices.Grow(w.products[:0], len(w.slopes))[:len(w.slopes)]
	invert[F, PF](w.slopes, w.products)
	next, x, rise := 0, PF(&w.x), PF(&w.rise)
	for bit, points := range &w.byBit {
		kept := points[:0]
		for ; len(points) >= 2; points = points[2:] {
			p, q := &points[0], &points[1]
			if PF(&p.X).Equal(&q.X) {
				kept = append(kept, points[:2]...)
				continue
			}
			slope := PF(&w.slopes[next]).Mul(&w.slopes[next], rise.Sub(&q.Y, &p.Y))
			x.Sub(x.Sub(x.Square(slope), &p.X), &q.X)
			rise.Sub(rise.Mul(rise.Sub(&p.X, x), slope), &p.Y)
			kept, next = append(kept, point[F]{X: *x, Y: *rise}), next+1
		}
		w.byBit[bit] = append(kept, points...)
	}
	return true
}
