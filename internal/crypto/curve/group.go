package curve

import (
	"sync"

	"github.com/consensys/gnark-crypto/ecc"
	bls "github.com/consensys/gnark-crypto/ecc/bls12-381"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fp"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fr"
)

// A point is a G1 or a G2 whose coordinates generic code can reach.
type point[F any] struct{ X, Y F }

type field[F any] interface {
	*F
	Sub(*F, *F) *F
	Mul(*F, *F) *F
	Square(*F) *F
	Neg(*F) *F
	Inverse(*F) *F
	Equal(*F) bool
	SetOne() *F
}

type jacobian[J, A any] interface {
	*J
	FromAffine(*A) *J
	AddAssign(*J) *J
	AddMixed(*A) *J
	DoubleAssign() *J
	IsInSubGroup() bool
}

type affine[J, A any] interface {
	*A
	FromJacobian(*J) *A
	IsInfinity() bool
	IsInSubGroup() bool
	MultiExp([]A, []Scalar, ecc.MultiExpConfig) (*A, error)
}

// A group is G1 or G2, with a map that multiplies its points by a power of the
// seed for next to nothing. That cuts a scalar into short parts, which share
// their doublings. It holds only in the subgroup of prime order.
type group[F any, J ~struct{ X, Y, Z F }, A ~struct{ X, Y F }, PF field[F], PJ jacobian[J, A], PA affine[J, A]] struct {
	parts int
	image func(to, from *point[F])
	// spare holds workspaces, since a sum would otherwise leave much garbage.
	spare sync.Pool
}

var (
	group1 = &group[fp.Element, bls.G1Jac, G1, *fp.Element, *bls.G1Jac, *G1]{parts: 2, image: timesSeedSquared}
	group2 = &group[bls.E2, bls.G2Jac, G2, *bls.E2, *bls.G2Jac, *G2]{parts: 4, image: timesSeed()}
)

// seedSquared has the constants of timesSeedSquared, which the generator's image gives away.
var seedSquared = func() G1 {
	scale := Mul1(fr.NewElement(seed), Mul1(fr.NewElement(seed), Gen1))
	scale.X.Div(&scale.X, &Gen1.X)
	scale.Y.Div(&scale.Y, &Gen1.Y)
	return scale
}()

// timesSeedSquared is the map of Gallant, Lambert and Vanstone. It scales each coordinate by a constant.
func timesSeedSquared(to, from *point[fp.Element]) {
	to.X.Mul(&from.X, &seedSquared.X)
	to.Y.Mul(&from.Y, &seedSquared.Y)
}

// timesSeed is the map of Galbraith, Lin and Scott, which conjugates first.
func timesSeed() func(to, from *point[bls.E2]) {
	scale := Mul2(fr.NewElement(seed), Gen2)
	scale.X.Div(&scale.X, new(bls.E2).Conjugate(&Gen2.X))
	scale.Y.Div(&scale.Y, new(bls.E2).Conjugate(&Gen2.Y))
	return func(to, from *point[bls.E2]) {
		to.X.Conjugate(&from.X).Mul(&to.X, &scale.X)
		to.Y.Conjugate(&from.Y).Mul(&to.Y, &scale.Y)
	}
}

// normalize takes points other than the identity to affine form, with one inversion.
func (g *group[F, J, A, PF, PJ, PA]) normalize(points []J) []point[F] {
	out, inverses := make([]point[F], len(points)), make([]F, 2*len(points))
	for i, p := range points {
		coordinates := struct{ X, Y, Z F }(p)
		out[i], inverses[i] = point[F]{X: coordinates.X, Y: coordinates.Y}, coordinates.Z
	}
	invert[F, PF](inverses[:len(points)], inverses[len(points):])
	power := PF(new(F))
	for i := range out {
		PF(&out[i].X).Mul(&out[i].X, power.Square(&inverses[i]))
		PF(&out[i].Y).Mul(&out[i].Y, power.Mul(power, &inverses[i]))
	}
	return out
}

// invert inverts values other than zero in place. It overwrites as many products.
func invert[F any, PF field[F]](values, products []F) {
	all := PF(new(F))
	all.SetOne()
	for i := range values {
		products[i] = *all
		all.Mul(all, &values[i])
	}
	all.Inverse(all)
	for i := len(values) - 1; i >= 0; i-- {
		PF(&products[i]).Mul(&products[i], all)
		all.Mul(all, &values[i])
		values[i] = products[i]
	}
}
